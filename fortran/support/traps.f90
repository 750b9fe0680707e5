!> The program's floating-point traps, which are off while a solver does its own arithmetic if the
!> compiler speculates. The source raises no exception on an ordinary problem, and gfortran keeps
!> it so. But ifx and flang may divide before they test, or compare the unused part of a register.
module nag_compat_traps
    use, intrinsic :: iso_c_binding, only: c_int
    implicit none
    private
    public :: resume_traps, suspend_traps

    !> The kind of a set of traps. The empty set is 0.
    integer, parameter, public :: trap_set = c_int

    ! These are in C, since a Fortran procedure cannot change its caller's halting modes.
    interface
        subroutine suspend_traps(suspended) bind(c, name="nag_compat_suspend_traps")
            import :: c_int
            implicit none
            integer(c_int), intent(out) :: suspended
        end subroutine suspend_traps

        subroutine resume_traps(suspended) bind(c, name="nag_compat_resume_traps")
            import :: c_int
            implicit none
            integer(c_int), intent(in) :: suspended
        end subroutine resume_traps
    end interface
end module nag_compat_traps
