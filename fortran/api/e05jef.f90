!> Set an option to ON or OFF.
subroutine e05jef(optstr, cvalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: set_on_or_off
    implicit none
    character(len=*), intent(in) :: optstr, cvalue
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call set_on_or_off(optstr, cvalue, comm, lcomm, error)
    call report("e05jef", error, ifail)
end subroutine e05jef
