! What nag_compat.optimize calls. With `notice`, OBJFUN also hears of points before they are
! needed, in calls with NSTATE = -1. `kind` and `noise` are the findings about the best point.

!> E05JBF on given bounds, in silence. With IINIT = 3 the list starts from x, which is within them.
!> The strong search goes past its limit on calls until it has a verdict, but not past `most_calls`.
recursive subroutine nag_compat_search(n, objfun, iinit, x, bl, bu, sdlist, monit, comm, &
    most_calls, notice, iuser, ruser, ifail, kind, noise)
    use nag_compat_arithmetic, only: reach
    use nag_compat_e05jbf_checks, only: init_given
    use nag_compat_e05jbf_driver, only: e05jbf_monit, e05jbf_objfun, solve_e05jbf
    use nag_compat_failure, only: fail_for_memory, failure
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: findings
    use nag_compat_strong_search, only: strong_request
    implicit none
    integer, intent(in) :: n, iinit, sdlist, most_calls, notice
    procedure(e05jbf_objfun) :: objfun
    procedure(e05jbf_monit) :: monit
    real(wp), intent(inout) :: x(n), bl(n), bu(n), comm(100), ruser(*)
    integer, intent(inout) :: iuser(*)
    integer, intent(out) :: ifail, kind
    real(wp), intent(out) :: noise
    real(wp), allocatable :: list(:, :)
    integer, allocatable :: numpts(:), initpt(:)
    type(failure) :: error
    type(findings) :: found
    real(wp) :: obj
    integer :: stat

    allocate (list(n, sdlist), numpts(n), initpt(n), stat=stat)
    if (stat == 0) then
        if (iinit == init_given) call make_list()
        call solve_e05jbf(n, objfun, 0, iinit, bl, bu, sdlist, list, numpts, initpt, monit, x, &
            obj, comm, size(comm), iuser, ruser, error, wants_notice=notice /= 0, found=found, &
            request=strong_request(most_calls, is_start_good=iinit == init_given))
    else
        call fail_for_memory(error)
    end if
    ifail = error%code
    kind = found%kind
    noise = found%noise

contains

    !> x between the bounds, or moderate stand-ins for them. If x is at one, the midpoint is added.
    subroutine make_list()
        real(wp) :: low, high
        integer :: i

        numpts(:) = 3
        do i = 1, n
            low = reach(x(i), bl(i))
            high = reach(x(i), bu(i))
            initpt(i) = 2
            if (x(i) - low <= tiny(x)) initpt(i) = 1
            if (high - x(i) <= tiny(x)) initpt(i) = 3
            list(i, 1) = low
            list(i, 2) = low/2 + high/2
            list(i, 3) = high
            list(i, initpt(i)) = x(i)
        end do
    end subroutine make_list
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
