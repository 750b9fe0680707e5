!> Initialise COMM for E05JBF, with every option at its default.
subroutine e05jaf(n_r, comm, lcomm, ifail)
    use nag_compat_comm, only: create_comm
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n_r, lcomm
    real(wp), intent(out) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call create_comm(n_r, comm, lcomm, error)
    call report("e05jaf", error, ifail)
end subroutine e05jaf
