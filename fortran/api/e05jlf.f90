!> Get a real option.
subroutine e05jlf(optstr, rvalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: get_real
    implicit none
    character(len=*), intent(in) :: optstr
    real(wp), intent(out) :: rvalue
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call get_real(optstr, rvalue, comm, lcomm, error)
    call report("e05jlf", error, ifail)
end subroutine e05jlf
