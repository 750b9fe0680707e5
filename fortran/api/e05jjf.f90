!> Get an ON or OFF option, in upper case.
subroutine e05jjf(optstr, cvalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: get_on_or_off
    implicit none
    character(len=*), intent(in) :: optstr
    character(len=*), intent(out) :: cvalue
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call get_on_or_off(optstr, cvalue, comm, lcomm, error)
    call report("e05jjf", error, ifail)
end subroutine e05jjf
