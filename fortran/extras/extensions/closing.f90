!> The closing check. The method's local searches stop at thresholds that depend on the units of x
!> and F, so a search can come to rest at a point that is no local minimiser. If that is in doubt,
!> a descent goes on from there, under the five rules of docs/e05jbf.md. It sees F only through the
!> tether and the shield, and the method's result stands, bit for bit, unless the gain matters.
module nag_compat_extensions_closing
    use, intrinsic :: ieee_exceptions, only: ieee_get_status, ieee_set_status
    use nag_compat_arithmetic, only: bad_value, tamed
    use nag_compat_descent, only: begin_check
    use nag_compat_descent_state, only: descent, descent_stopped
    use nag_compat_descent_verdict, only: findings_of
    use nag_compat_extensions_doubt, only: doubt, is_in_doubt, negligible_fall
    use nag_compat_extensions_tether, only: descend_on_tether, high, is_still_falling, low, &
        matters, open_tether, tether, widen
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_safeguards, only: has_run_away
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_static, mcs_unbounded
    use nag_compat_mcs_state, only: announce, evaluate, mcs_search, out_of_calls
    use nag_compat_points, only: append, replace
    use nag_compat_shield, only: shielded_objective, without_traps
    use nag_compat_solver_state, only: is_running, solver_running
    implicit none
    private
    public :: check_result

    !> F through the search, which counts and remembers the calls, as far as its limit.
    type, extends(shielded_objective) :: search_objective
        type(mcs_search), pointer :: search => null()
        logical :: has_met_limit = .false.
    contains
        procedure :: compute_for_program => compute_in_search
        procedure :: expect => pass_notice_on
    end type search_objective

contains

    !> Check a search that has ended, if it is about to succeed without a target.
    recursive subroutine check_result(search, seen, has_overturned)
        type(mcs_search), target, intent(inout) :: search
        type(doubt), intent(in) :: seen
        !> Whether the search would have succeeded, and now does not.
        logical, intent(out) :: has_overturned
        type(search_objective), target :: objective
        integer :: status

        has_overturned = .false.
        status = search%status
        if (status /= mcs_static .and. status /= mcs_exhausted) return
        if (search%settings%has_target .or. .not. search%settings%local_searches) return
        if (out_of_calls(search)) return
        objective%search => search
        objective%wants_notice = search%objective%wants_notice

        call ieee_get_status(objective%program_status)
        call ieee_set_status(without_traps())
        if (is_in_doubt(seen, search)) call go_on(objective, negligible_fall(seen, search), status)
        call ieee_set_status(objective%program_status)

        has_overturned = status == mcs_call_limit .or. status == mcs_unbounded
        search%status = status
    end subroutine check_result

    !> Descend from the best point. Neither a request to stop nor a lack of memory is a failure.
    recursive subroutine go_on(objective, negligible, status)
        type(search_objective), target, intent(inout) :: objective
        real(wp), intent(in) :: negligible
        !> The method's, which changes only if F is still falling at the end.
        integer, intent(inout) :: status
        type(mcs_search), pointer :: search
        type(tether), target :: t
        type(descent), target :: d
        real(wp), allocatable :: x(:), explored(:, :)
        real(wp) :: f
        integer :: calls_before, stat

        search => objective%search
        allocate (x(search%n), explored(search%n, 2), stat=stat)
        if (stat == 0) call objective%start_record(search%n, stat)
        if (stat /= 0) return
        explored(:, low) = search%explored(1, :)
        explored(:, high) = search%explored(2, :)
        if (any(explored(:, low) == explored(:, high))) return
        x(:) = search%objective%best_x
        f = search%objective%best_f
        call open_tether(t, d, objective, x, search%lower, search%upper, explored)
        if (.not. is_running(d)) return

        calls_before = search%objective%calls
        search%status = solver_running
        t%negligible = negligible
        t%mark = f
        t%sure_calls = search%settings%max_calls - calls_before
        t%is_impatient = .true.
        call choose_home(t, search, x, f, d%point)
        call begin_check(d, x, f, search%first_value)
        call descend_on_tether(t, d)
        search%progress%local_calls = search%progress%local_calls &
            + (search%objective%calls - calls_before)
        search%objective%stopped = .false.
        search%objective%found = findings_of(d)

        if (.not. matters(t, f, tamed(search%objective%best_f))) then
            search%objective%best_x(:) = x
            search%objective%best_f = f
            return
        end if
        call renew_basket(search)
        if (.not. is_running(search)) return
        if (has_run_away(search, search%objective) .and. d%status /= descent_stopped) then
            status = mcs_unbounded
        else if (objective%has_met_limit .and. is_still_falling(t)) then
            status = mcs_call_limit
        end if
    end subroutine go_on

    !> Home spans the method's start and its result x. Where x is the furthest that the method has
    !> been, one call just inside shows whether F still falls, and so whether to step outside.
    recursive subroutine choose_home(t, search, x, f, point)
        type(tether), intent(inout) :: t
        type(mcs_search), target, intent(in) :: search
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        real(wp), contiguous, intent(out) :: point(:)
        real(wp), parameter :: share = 2.0_wp**(-10)
        real(wp) :: start, f_inside
        integer :: i, side

        do i = 1, size(x)
            start = search%list%points(search%list%start(i), i)
            t%home(i, low) = min(x(i), start)
            t%home(i, high) = max(x(i), start)
        end do
        do i = 1, size(x)
            side = merge(low, high, x(i) == t%reach(i, low))
            if (x(i) /= t%reach(i, side) .or. x(i) == t%bounds(i, side)) cycle
            point = x
            point(i) = x(i) + share*(t%reach(i, low + high - side) - x(i))
            call t%evaluate(point, f_inside)
            if (t%stopped) return
            if (.not. matters(t, tamed(f_inside), f)) cycle
            t%home(i, side) = point(i)
            call widen(t, x)
        end do
    end subroutine choose_home

    recursive subroutine compute_in_search(self, x, f)
        class(search_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        f = bad_value
        self%has_met_limit = out_of_calls(self%search)
        if (.not. self%has_met_limit) then
            self%search%point(:) = x
            call evaluate(self%search, f)
        end if
        self%stopped = self%has_met_limit .or. .not. is_running(self%search)
    end subroutine compute_in_search

    recursive subroutine pass_notice_on(self, x)
        class(search_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)

        self%search%point(:) = x
        call announce(self%search)
    end subroutine pass_notice_on

    !> The best point takes the place of the lowest minimiser, from whose valley it was reached.
    pure subroutine renew_basket(search)
        type(mcs_search), intent(inout) :: search
        integer :: stat

        associate (basket => search%basket, x => search%objective%best_x, &
            f => tamed(search%objective%best_f))
            if (basket%size > 0) then
                call replace(basket, minloc(basket%f(:basket%size), dim=1), x, f)
            else
                call append(basket, x, f, stat)
            end if
        end associate
    end subroutine renew_basket
end module nag_compat_extensions_closing
