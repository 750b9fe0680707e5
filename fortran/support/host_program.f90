! The procedures of nag_compat_host for a Fortran or C program.

subroutine nag_compat_put_record(unit, record)
    use nag_compat_units, only: write_to_unit
    implicit none
    integer, intent(in) :: unit
    character(len=*), intent(in) :: record

    call write_to_unit(unit, record)
end subroutine nag_compat_put_record

subroutine nag_compat_halt(message)
    use, intrinsic :: iso_c_binding, only: c_int
    implicit none
    character(len=*), intent(in) :: message

    ! STOP would add a banner of the compiler's after the closing line that scripts search for.
    interface
        subroutine c_exit(status) bind(c, name="exit")
            import :: c_int
            implicit none
            integer(c_int), value, intent(in) :: status
        end subroutine c_exit
    end interface

    ! The message has been printed, unless the caller has silenced the error unit.
    associate (unused => message)
    end associate
    call c_exit(1_c_int)
end subroutine nag_compat_halt
