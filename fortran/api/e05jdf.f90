!> Set one option from a string that holds its keyword and value.
subroutine e05jdf(optstr, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: set_from_string
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call set_from_string(optstr, comm, lcomm, error)
    call report("e05jdf", error, ifail)
end subroutine e05jdf
