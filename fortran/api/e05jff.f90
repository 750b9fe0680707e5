!> Set an integer option.
subroutine e05jff(optstr, ivalue, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: set_number
    use nag_compat_option_table, only: takes_integer
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(in) :: ivalue
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call set_number(optstr, takes_integer, real(ivalue, wp), comm, lcomm, error)
    call report("e05jff", error, ifail)
end subroutine e05jff
