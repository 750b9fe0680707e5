! What nag_compat.optimize calls. With `notice`, OBJFUN also hears of points before they are
! needed, in calls with NSTATE = -1. `kind` and `noise` are the findings about the best point.

!> E05JBF on given bounds, in silence.
recursive subroutine nag_compat_search(n, objfun, iinit, bl, bu, sdlist, monit, comm, notice, &
    iuser, ruser, ifail, kind, noise)
    use nag_compat_e05jbf_driver, only: e05jbf_monit, e05jbf_objfun, solve_e05jbf
    use nag_compat_failure, only: fail_for_memory, failure
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: findings
    implicit none
    integer, intent(in) :: n, iinit, sdlist, notice
    procedure(e05jbf_objfun) :: objfun
    procedure(e05jbf_monit) :: monit
    real(wp), intent(inout) :: bl(n), bu(n), comm(100), ruser(*)
    integer, intent(inout) :: iuser(*)
    integer, intent(out) :: ifail, kind
    real(wp), intent(out) :: noise
    real(wp), allocatable :: list(:, :), x(:)
    integer, allocatable :: numpts(:), initpt(:)
    type(failure) :: error
    type(findings) :: found
    real(wp) :: obj
    integer :: stat

    allocate (list(n, sdlist), x(n), numpts(n), initpt(n), stat=stat)
    if (stat == 0) then
        call solve_e05jbf(n, objfun, 0, iinit, bl, bu, sdlist, list, numpts, initpt, monit, x, &
            obj, comm, size(comm), iuser, ruser, error, wants_notice=notice /= 0, found=found)
    else
        call fail_for_memory(error)
    end if
    ifail = error%code
    kind = found%kind
    noise = found%noise
end subroutine nag_compat_search

recursive subroutine nag_compat_descend(n, objfun, x, bl, bu, rhobeg, rhoend, npt, notice, iuser, &
    ruser, status, kind, noise)
    use nag_compat_descent_driver, only: local_choices, solve_locally
    use nag_compat_e05jbf_driver, only: e05jbf_objfun
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: findings
    implicit none
    integer, intent(in) :: n, npt, notice
    procedure(e05jbf_objfun) :: objfun
    real(wp), intent(in) :: x(n), bl(n), bu(n), rhobeg(n), rhoend
    integer, intent(inout) :: iuser(*)
    real(wp), intent(inout) :: ruser(*)
    integer, intent(out) :: status, kind
    real(wp), intent(out) :: noise
    type(findings) :: found

    call solve_locally(objfun, x, bl, bu, rhobeg, local_choices(rhoend, npt, notice /= 0), iuser, &
        ruser, status, found)
    kind = found%kind
    noise = found%noise
end subroutine nag_compat_descend
