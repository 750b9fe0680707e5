!> What the library needs from the program that hosts it: a place for output, and a way to stop.
!>
!> The two procedures are chosen at link time. `host_program.f90` serves Fortran and C
!> programs; the Python extension links its own pair, which use sys.stdout and an exception.
module nag_compat_host
    implicit none
    private
    public :: nag_compat_halt, nag_compat_put_record

    interface
        !> Write one record on a unit that is not negative.
        subroutine nag_compat_put_record(unit, record)
            implicit none
            integer, intent(in) :: unit
            character(len=*), intent(in) :: record
        end subroutine nag_compat_put_record

        !> End the program after a hard failure. In Python it returns, and NagError is raised.
        subroutine nag_compat_halt(message)
            implicit none
            character(len=*), intent(in) :: message
        end subroutine nag_compat_halt
    end interface
end module nag_compat_host
