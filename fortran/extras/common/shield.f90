!> Keeps a search's own arithmetic from the program's floating-point flags and traps, while F still
!> runs with them. The search brackets its work like this, in one procedure, since a processor may
!> restore the modes when a procedure returns:
!>
!>     call ieee_get_status(objective%program_status)
!>     call ieee_set_status(without_traps())
!>     ...
!>     call ieee_set_status(objective%program_status)
module nag_compat_shield
    use, intrinsic :: ieee_exceptions, only: ieee_all, ieee_get_status, ieee_set_halting_mode, &
        ieee_set_status, ieee_status_type, ieee_support_halting
    use, intrinsic :: iso_fortran_env, only: int32
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: without_traps

    type, abstract, extends(objective_function), public :: shielded_objective
        !> The flags and modes as the program, and then F, have left them.
        type(ieee_status_type) :: program_status
    contains
        procedure :: compute => compute_in_program_status
        procedure(compute_value), deferred :: compute_for_program
    end type shielded_objective

    abstract interface
        !> Set f = F(x), or set `self%stopped`.
        recursive subroutine compute_value(self, x, f)
            import :: shielded_objective, wp
            implicit none
            class(shielded_objective), intent(inout) :: self
            real(wp), contiguous, intent(in) :: x(:)
            real(wp), intent(out) :: f
        end subroutine compute_value
    end interface

contains

    !> The present status, but with no exception that halts.
    function without_traps() result(quiet)
        type(ieee_status_type) :: quiet
        ! gfortran takes only this kind, even where the default is wider.
        logical(int32), parameter :: off = .false.
        type(ieee_status_type) :: on_entry
        integer :: k

        call ieee_get_status(on_entry)
        do k = 1, size(ieee_all)
            if (ieee_support_halting(ieee_all(k))) call ieee_set_halting_mode(ieee_all(k), off)
        end do
        call ieee_get_status(quiet)
        call ieee_set_status(on_entry)
    end function without_traps

    recursive subroutine compute_in_program_status(self, x, f)
        class(shielded_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        type(ieee_status_type) :: own

        call ieee_get_status(own)
        call ieee_set_status(self%program_status)
        call self%compute_for_program(x, f)
        call ieee_get_status(self%program_status)
        call ieee_set_status(own)
    end subroutine compute_in_program_status
end module nag_compat_shield
