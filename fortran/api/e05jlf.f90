!> Get a real option.
subroutine e05jlf(optstr, rvalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: open_to_get
    use nag_compat_option_table, only: keyword, takes_real
    use nag_compat_options, only: option_set, real_option
    implicit none
    character(len=*), intent(in) :: optstr
    real(wp), intent(out) :: rvalue
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(keyword) :: key
    type(failure) :: error

    rvalue = 0
    call open_to_get(optstr, takes_real, comm, lcomm, options, key, error)
    if (error%code == 0) rvalue = real_option(options, key%option)
    call report("e05jlf", error, ifail)
end subroutine e05jlf
