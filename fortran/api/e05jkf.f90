!> Get an integer option. A default that depends on n is 0 until n is known.
subroutine e05jkf(optstr, ivalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: open_to_get
    use nag_compat_option_table, only: keyword, takes_integer
    use nag_compat_options, only: option_set, integer_option
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(out) :: ivalue
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(keyword) :: key
    type(failure) :: error

    ivalue = 0
    call open_to_get(optstr, takes_integer, comm, lcomm, options, key, error)
    if (error%code == 0) ivalue = integer_option(options, key%option)
    call report("e05jkf", error, ifail)
end subroutine e05jkf
