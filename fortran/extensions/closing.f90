!> The closing check. The method's local searches stop at thresholds that depend on the units of x
!> and F, so a search can come to rest at a point that is no local minimiser. If none of them has
!> vouched for the best point, a descent goes on from there.
module nag_compat_extensions_closing
    use nag_compat_arithmetic, only: bad_value, tamed
    use nag_compat_descent, only: begin_check, descend
    use nag_compat_descent_state, only: descent, descent_no_memory, descent_settings, &
        descent_stopped, noise_level, noise_margin, open_descent
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_basket, only: admit_minimiser
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_running, mcs_static
    use nag_compat_mcs_state, only: check_allocation, evaluate, halt, is_running, mcs_search, &
        out_of_calls
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: replace
    implicit none
    private
    public :: check_result

    !> F through the search, which counts and remembers the calls.
    type, extends(objective_function) :: search_objective
        type(mcs_search), pointer :: search => null()
        !> The count of the search's calls at which it stops.
        integer :: limit = 0
        !> The best value after each of the latest calls, in a ring.
        real(wp), allocatable :: recent(:)
    contains
        procedure :: compute => compute_in_search
    end type search_objective

contains

    !> Check a search that has ended, if it is about to succeed without a target.
    recursive subroutine check_result(search, vouched_value)
        type(mcs_search), target, intent(inout) :: search
        !> A best value that is no lower than this is known to be that of a local minimiser.
        real(wp), intent(in) :: vouched_value
        real(wp), allocatable :: x(:)
        real(wp) :: f, f_before
        logical :: is_gaining
        integer :: calls_before, stat, status

        status = search%status
        if (status /= mcs_static .and. status /= mcs_exhausted) return
        if (search%settings%has_target .or. .not. search%settings%local_searches) return
        f_before = search%objective%best_f
        if (f_before >= vouched_value) return

        search%status = mcs_running
        allocate (x(search%n), stat=stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        calls_before = search%objective%calls
        x(:) = search%objective%best_x
        call descend_from(search, x, is_gaining)
        f = tamed(search%objective%best_f)
        if (f < f_before) call renew_member(search, x, f)
        search%progress%local_calls = search%progress%local_calls &
            + (search%objective%calls - calls_before)
        call halt(search, merge(mcs_call_limit, status, is_gaining))
    end subroutine check_result

    !> `is_gaining` is true if the limit on calls came while F was still falling.
    recursive subroutine descend_from(search, x, is_gaining)
        type(mcs_search), target, intent(inout) :: search
        real(wp), contiguous, intent(in) :: x(:)
        logical, intent(out) :: is_gaining
        type(search_objective), target :: objective
        type(descent), target :: d
        real(wp) :: f
        integer :: stat

        is_gaining = .false.
        f = tamed(search%objective%best_f)
        allocate (objective%recent(10*search%n + 20), stat=stat)
        if (stat == 0) call objective%start_record(search%n, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        objective%search => search
        objective%recent(:) = f
        objective%limit = search%settings%max_calls
        ! A method that has already passed its soft limit leaves enough calls for a verdict.
        if (out_of_calls(search)) objective%limit = search%objective%calls &
            + min(size(objective%recent), huge(0) - search%objective%calls)
        call open_descent(d, objective, descent_settings(), search%lower, search%upper)
        call begin_check(d, x, f)
        call descend(d)
        call check_allocation(search, merge(1, 0, d%status == descent_no_memory))
        ! Along a kink a descent can go on gaining for as long as it is allowed.
        if (d%status /= descent_stopped .or. d%has_met_a_kink) return
        is_gaining = min(maxval(objective%recent), d%f_at_rest) - d%f &
            > max(noise_margin*noise_level(d), crawl(search, d%f))
    end subroutine descend_from

    !> A fall to f that is slight beside the range of F, and beside what local searches have gained.
    !> The range alone would not do, since F may be astronomical on the initial list.
    pure real(wp) function crawl(search, f)
        type(mcs_search), intent(in) :: search
        real(wp), intent(in) :: f
        real(wp), parameter :: share_of_range = 1.0e-5_wp, share_of_gain = 1.0e-2_wp

        crawl = share_of_range*min(search%spread, search%first_value - f)
        associate (m => search%candidates%size)
            if (m > 0) crawl = min(crawl, share_of_gain*(minval(search%candidates%f(:m)) - f))
        end associate
    end function crawl

    recursive subroutine compute_in_search(self, x, f)
        class(search_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        f = bad_value
        self%stopped = self%search%objective%calls >= self%limit
        if (self%stopped) return
        self%search%point(:) = x
        call evaluate(self%search, f)
        self%recent(mod(self%calls, size(self%recent)) + 1) = tamed(self%search%objective%best_f)
        self%stopped = .not. is_running(self%search)
    end subroutine compute_in_search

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
