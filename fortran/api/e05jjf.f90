!> Get an ON or OFF option, in upper case.
subroutine e05jjf(optstr, cvalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: open_to_get
    use nag_compat_option_table, only: keyword, takes_switch
    use nag_compat_options, only: option_set, switch_option
    implicit none
    character(len=*), intent(in) :: optstr
    character(len=*), intent(out) :: cvalue
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(keyword) :: key
    type(failure) :: error

    cvalue = ""
    call open_to_get(optstr, takes_switch, comm, lcomm, options, key, error)
    if (error%code == 0) cvalue = merge("ON ", "OFF", switch_option(options, key%option))
    call report("e05jjf", error, ifail)
end subroutine e05jjf
