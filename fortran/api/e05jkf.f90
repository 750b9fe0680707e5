!> Get an integer option. A default that depends on n is 0 until n is known.
subroutine e05jkf(optstr, ivalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: get_integer
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(out) :: ivalue
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call get_integer(optstr, ivalue, comm, lcomm, error)
    call report("e05jkf", error, ifail)
end subroutine e05jkf
