! The solves of legacy.f, through nag_library and the long names.
program caller
    use nag_library, only: e04jcp, e05jbk, nag_wp, nagf_glopt_bnd_mcs_init, &
        nagf_glopt_bnd_mcs_option_check, nagf_glopt_bnd_mcs_optset_int, nagf_glopt_bnd_mcs_solve, &
        nagf_machine_precision, nagf_opt_bounds_bobyqa_func
    implicit none
    character(len=*), parameter :: limit = "Function Evaluations Limit"
    real(nag_wp) :: x(2), bl(2), bu(2), list(2, 3), comm(100), f, ruser(1)
    integer :: numpts(2), initpt(2), iuser(1), nf, ifail
    external :: global, local

    x = [-1.2_nag_wp, 1.0_nag_wp]
    bl = -5
    bu = 5
    ifail = 0
    call nagf_opt_bounds_bobyqa_func(local, 2, 5, x, bl, bu, 0.5_nag_wp, 1.0e-6_nag_wp, e04jcp, &
                                     500, f, nf, iuser, ruser, ifail)
    print "(3es26.17e3)", x, f
    call nagf_glopt_bnd_mcs_init(0, comm, 100, ifail)
    call nagf_glopt_bnd_mcs_optset_int(limit, 5000, comm, 100, ifail)
    bl = [-2.0_nag_wp, -1.5_nag_wp]
    bu = [2.5_nag_wp, 3.0_nag_wp]
    call nagf_glopt_bnd_mcs_solve(2, global, 0, 0, bl, bu, 3, list, numpts, initpt, e05jbk, x, f, &
                                  comm, 100, iuser, ruser, ifail)
    print "(3es26.17e3)", x, f
    nf = nagf_glopt_bnd_mcs_option_check(limit, comm, 100, ifail)
    print "(es26.17e3, i3)", nagf_machine_precision(), nf
end program caller

subroutine local(n, x, f, iuser, ruser, inform)
    use nag_library, only: nag_wp
    implicit none
    integer, intent(in) :: n
    real(nag_wp), intent(in) :: x(n)
    real(nag_wp), intent(out) :: f
    integer, intent(inout) :: iuser(*), inform
    real(nag_wp), intent(inout) :: ruser(*)

    f = (100*(x(2) - x(1)*x(1)))*(x(2) - x(1)*x(1)) + (1 - x(1))*(1 - x(1))
end subroutine local

subroutine global(n, x, f, nstate, iuser, ruser, inform)
    use nag_library, only: nag_wp
    implicit none
    integer, intent(in) :: n, nstate
    real(nag_wp), intent(in) :: x(n)
    real(nag_wp), intent(out) :: f
    integer, intent(inout) :: iuser(*), inform
    real(nag_wp), intent(inout) :: ruser(*)

    call local(n, x, f, iuser, ruser, inform)
end subroutine global
