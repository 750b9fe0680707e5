!> The closing check. The method's local searches stop at thresholds that depend on the units of x
!> and F, so a search can come to rest at a point that is no local minimiser. Unless its last model
!> leaves no doubt, a descent goes on from there. The method's result stands, bit for bit, until
!> that has found a better one.
module nag_compat_extensions_closing
    use nag_compat_arithmetic, only: bad_value, capped_quotient, tamed
    use nag_compat_descent, only: begin_check, descend
    use nag_compat_descent_state, only: by_ranks, descent, descent_converged, descent_settings, &
        descent_stalled, noise_level, open_descent
    use nag_compat_descent_verdict, only: findings_of, margin, negligible_spread
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_basket, only: admit_minimiser
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_static, mcs_stopped, &
        mcs_unbounded
    use nag_compat_mcs_state, only: announce, evaluate, mcs_search
    use nag_compat_mcs_sweep, only: settle_status
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: replace
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_no_memory, &
        solver_running
    implicit none
    private
    public :: check_result

    !> F through the search, which counts and remembers the calls.
    type, extends(objective_function) :: search_objective
        type(mcs_search), pointer :: search => null()
        !> The count of the search's calls at which it stops.
        integer :: limit = 0
    contains
        procedure :: compute => compute_in_search
        procedure :: expect => pass_notice_on
    end type search_objective

contains

    !> Check a search that has ended, if it is about to succeed without a target.
    recursive subroutine check_result(search, confirmed_value, has_overturned)
        type(mcs_search), target, intent(inout) :: search
        !> A best value that is no lower than this is known to be that of a local minimiser.
        real(wp), intent(in) :: confirmed_value
        !> Whether the search would have succeeded, and now does not.
        logical, intent(out) :: has_overturned
        real(wp), allocatable :: x(:)
        type(search_objective), target :: objective
        type(descent), target :: d
        real(wp) :: f
        integer :: calls_before, stat, status

        has_overturned = .false.
        status = search%status
        if (status /= mcs_static .and. status /= mcs_exhausted) return
        if (search%settings%has_target .or. .not. search%settings%local_searches) return
        f = search%objective%best_f
        if (f >= confirmed_value) return
        search%status = solver_running
        allocate (x(search%n), stat=stat)
        if (stat == 0) call objective%start_record(search%n, stat)
        call check_allocation(search, stat)
        has_overturned = stat /= 0
        if (stat /= 0) return

        x(:) = search%objective%best_x
        calls_before = search%objective%calls
        objective%search => search
        objective%wants_notice = search%objective%wants_notice
        ! A method that has come near its soft limit, or passed it, still leaves calls for a test.
        objective%limit = max(search%settings%max_calls, &
            calls_before + min(10*search%n + 20, huge(0) - calls_before))
        call open_descent(d, objective, descent_settings(), search%lower, search%upper)
        call begin_check(d, x, tamed(f), search%first_value)
        call descend(d)
        search%progress%local_calls = search%progress%local_calls &
            + (search%objective%calls - calls_before)
        search%objective%found = findings_of(d)
        if (d%status == solver_no_memory) call halt(search, solver_no_memory)
        if (.not. is_running(search)) then
            continue
        else if (has_gained(d, x, f)) then
            call renew_member(search, x, d%f)
            if (d%status == descent_stalled) call halt(search, mcs_unbounded)
            call halt(search, merge(status, mcs_call_limit, d%status == descent_converged))
            call settle_status(search, search%objective)
        else
            search%objective%best_x(:) = x
            search%objective%best_f = f
            search%status = status
        end if
        has_overturned = all(search%status /= [status, mcs_stopped])
    end subroutine check_result

    !> Whether the descent from x, where F is f, has found a point that is better in more than its
    !> last digits.
    pure logical function has_gained(d, x, f)
        type(descent), intent(in) :: d
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        real(wp), parameter :: least_move = 1.0e-6_wp
        real(wp) :: move, negligible
        integer :: i

        move = 0
        do i = 1, d%n
            move = max(move, capped_quotient(abs(d%x(i) - x(i)), &
                min(d%upper(i) - d%lower(i), max(abs(x(i)), d%scales(i)))))
        end do
        negligible = max(d%resolution, margin*noise_level(d))
        if (d%method == by_ranks) negligible = max(negligible, margin*negligible_spread(d))
        has_gained = f - d%f > negligible .and. move > least_move
    end function has_gained

    recursive subroutine compute_in_search(self, x, f)
        class(search_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        f = bad_value
        self%stopped = self%search%objective%calls >= self%limit
        if (self%stopped) return
        self%search%point(:) = x
        call evaluate(self%search, f)
        self%stopped = .not. is_running(self%search)
    end subroutine compute_in_search

    recursive subroutine pass_notice_on(self, x)
        class(search_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)

        self%search%point(:) = x
        call announce(self%search)
    end subroutine pass_notice_on

    !> The best point takes the place of the member x from which it was reached.
    recursive subroutine renew_member(search, x, f)
        type(mcs_search), intent(inout) :: search
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(in) :: f
        integer :: k

        do k = 1, search%basket%size
            if (any(search%basket%x(:, k) /= x)) cycle
            call replace(search%basket, k, search%objective%best_x, f)
            return
        end do
        x(:) = search%objective%best_x
        call admit_minimiser(search, x, f)
    end subroutine renew_member
end module nag_compat_extensions_closing
