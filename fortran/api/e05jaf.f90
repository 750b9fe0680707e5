!> Initialise COMM for E05JBF, with every option at its default or as NAG_COMPAT_OPTIONS gives it.
subroutine e05jaf(n_r, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: initialise_comm
    implicit none
    integer, intent(in) :: n_r, lcomm
    real(wp), intent(out) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call initialise_comm(n_r, comm, lcomm, error)
    call report("e05jaf", error, ifail)
end subroutine e05jaf
