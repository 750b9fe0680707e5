!> Set a real option.
subroutine e05jgf(optstr, rvalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: set_number
    use nag_compat_option_table, only: takes_real
    implicit none
    character(len=*), intent(in) :: optstr
    real(wp), intent(in) :: rvalue
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call set_number(optstr, takes_real, rvalue, comm, lcomm, error)
    call report("e05jgf", error, ifail)
end subroutine e05jgf
