!> The program's floating-point traps, which are off while a solver does its own arithmetic if the
!> compiler speculates. The source raises no exception on an ordinary problem, and gfortran keeps
!> it so. But ifx and flang may divide before they test, or compare the unused part of a register.
module nag_compat_traps
    use, intrinsic :: iso_c_binding, only: c_bool, c_int64_t
    implicit none
    private
    public :: resume_traps, suspend_traps

    type, bind(c), public :: program_traps
        !> Room for C's fenv_t.
        integer(c_int64_t) :: environment(8) = 0
        logical(c_bool) :: are_suspended = .false.
    end type program_traps

    ! These are in C, since a Fortran procedure cannot change its caller's halting modes.
    interface
        subroutine suspend_traps(traps) bind(c, name="nag_compat_suspend_traps")
            import :: program_traps
            implicit none
            type(program_traps), intent(inout) :: traps
        end subroutine suspend_traps

        subroutine resume_traps(traps) bind(c, name="nag_compat_resume_traps")
            import :: program_traps
            implicit none
            type(program_traps), intent(in) :: traps
        end subroutine resume_traps
    end interface
end module nag_compat_traps
