!> Sweeps through the levels, the reports on them, and the end of a search.
module nag_compat_mcs_sweep
    use nag_compat_arithmetic, only: bad_value, clipped, is_bad
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_levels, only: find_lowest_level, next_level
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_no_good_value, &
        mcs_no_memory, mcs_static, mcs_stopped, mcs_target_met, mcs_unbounded, meets_target
    use nag_compat_mcs_split, only: add_candidate, visit_leader
    use nag_compat_mcs_state, only: evaluate, halt, is_running, mcs_search, offer, out_of_calls
    use nag_compat_objective, only: objective_function
    use nag_compat_random, only: draw_uniform
    implicit none
    private
    public :: close_search, is_static, settle_status, sweep

    !> For each variable, the random points that a sweep may try, and the good ones that it wants.
    integer(long), parameter :: most_scouts = 30, good_scouts = 2
    !> How many times further than on the initial list x and F must go, to be running away.
    real(wp), parameter :: runaway_growth = 1.0e4_wp

contains

    !> Visit the leader of each level, from the lowest up. The boxes that reach the splits limit
    !> leave their bases as candidates. It ends the search if no box or no call is left.
    !>
    !> Each visit is reported only when the next is about to start. So the report on the last can
    !> say that it is the last, and can include what the local searches have done since.
    recursive subroutine sweep(search, bad_calls)
        type(mcs_search), intent(inout) :: search
        !> The calls of F so far that gave a bad value.
        integer, value, intent(in) :: bad_calls
        integer :: level

        if (.not. is_running(search)) return
        if (search%progress%sweep < huge(0)) search%progress%sweep = search%progress%sweep + 1
        if (4*int(bad_calls, long) > search%objective%calls) call scout(search)
        call find_lowest_level(search%levels, level)
        if (level == 0) call halt(search, mcs_exhausted)
        do while (level > 0)
            if (out_of_calls(search)) call halt(search, mcs_call_limit)
            if (is_running(search) .and. search%unreported_sweep > 0) call report_visit(search)
            if (.not. is_running(search)) return
            call visit_leader(search, level)
            if (associated(search%watcher)) search%unreported_sweep = search%progress%sweep
            level = next_level(search%levels, level)
        end do
    end subroutine sweep

    !> Where many values are bad the boxes get little lead, and local searches end against walls.
    !> So try some points at random. Any that is the best so far becomes a candidate.
    recursive subroutine scout(search)
        type(mcs_search), intent(inout) :: search
        real(wp) :: u, f
        integer(long) :: attempt, good
        integer :: i

        good = 0
        do attempt = 1, most_scouts*search%n
            if (out_of_calls(search) .or. .not. is_running(search)) return
            do i = 1, search%n
                call draw_uniform(search%stream, u)
                search%point(i) = spread_over(search%lower(i), search%upper(i), &
                    search%settings%infinity, u)
            end do
            call evaluate(search, f)
            if (is_bad(f)) cycle
            if (f < search%best_value) call add_candidate(search, f)
            call offer(search, f)
            good = good + 1
            if (good == good_scouts*search%n) return
        end do
    end subroutine scout

    !> Map 0 <= u < 1 to a range: evenly if it is finite, and otherwise with a long tail.
    pure real(wp) function spread_over(low, high, infinity, u) result(x)
        real(wp), intent(in) :: low, high, infinity, u
        real(wp) :: near, v

        if (low > -infinity .and. high < infinity) then
            x = low + u*(high - low)
        else
            near = clipped(0.0_wp, low, high)
            v = 2*u - 1
            if (near == low .or. near == high) v = merge(u, -u, near == low)
            x = near + max(abs(near), 1.0_wp)*(v/max(1 - abs(v), epsilon(v)))
        end if
    end function spread_over

    !> Whether the best value has stood for long enough. A search does not rest on a bad value.
    pure logical function is_static(search)
        type(mcs_search), intent(in) :: search

        is_static = search%progress%sweep - search%best_sweep >= search%settings%static_limit &
            .and. .not. (search%settings%has_target .or. is_bad(search%best_value))
    end function is_static

    !> Settle the status of a search that has ended, and make the last report.
    recursive subroutine close_search(search, record)
        type(mcs_search), intent(inout) :: search
        !> Holds the best point.
        class(objective_function), target, intent(in) :: record

        call settle_status(search, record)
        if (.not. associated(search%watcher) .or. record%calls == 0) return
        search%progress%last = .true.
        call report(search)
    end subroutine close_search

    !> A search that has come to rest or run out of calls may yet have met its target, or failed.
    pure subroutine settle_status(search, record)
        type(mcs_search), intent(inout) :: search
        class(objective_function), intent(in) :: record

        if (all(search%status /= [mcs_static, mcs_exhausted, mcs_call_limit])) return
        if (is_bad(record%best_f)) then
            search%status = mcs_no_good_value
        else if (meets_target(search%settings, record%best_f)) then
            search%status = mcs_target_met
        else if (search%status /= mcs_call_limit .and. has_run_away(search, record)) then
            search%status = mcs_unbounded
        end if
    end subroutine settle_status

    !> Whether F or the best point is at infinity, or on its way: both have gone far beyond what the
    !> list saw, towards an infinite bound, and no sample further out shows that F rises again.
    pure logical function has_run_away(search, record)
        type(mcs_search), intent(in) :: search
        class(objective_function), intent(in) :: record
        integer :: i

        associate (x => record%best_x, f => record%best_f, infinity => search%settings%infinity)
            has_run_away = f <= -bad_value .or. any(abs(x) >= infinity)
            if (has_run_away .or. .not. allocated(search%explored)) return
            if (search%first_value - f <= runaway_growth*search%spread) return
            do i = 1, search%n
                if (merge(search%upper(i), -search%lower(i), x(i) > 0) < infinity) cycle
                if (all(x(i) /= search%explored(:, i))) cycle
                associate (listed => search%list%points(:search%list%sizes(i), i))
                    if (abs(x(i)) > runaway_growth*maxval(abs(listed))) has_run_away = .true.
                end associate
            end do
        end associate
    end function has_run_away

    recursive subroutine report_visit(search)
        type(mcs_search), intent(inout) :: search
        integer :: current

        current = search%progress%sweep
        search%progress%sweep = search%unreported_sweep
        call report(search)
        search%progress%sweep = current
        search%unreported_sweep = 0
    end subroutine report_visit

    !> A watcher that stops the search, or cannot be told, hears no more.
    recursive subroutine report(search)
        type(mcs_search), intent(inout) :: search
        integer :: level, stat

        call find_lowest_level(search%levels, level)
        if (level == 0) level = merge(search%settings%splits_limit, 1, search%tree%size > 0)
        search%progress%lowest_level = level
        call search%watcher%report(search%progress, search%list, search%basket, stat)
        search%progress%first = .false.
        if (search%watcher%stopped .and. search%status /= mcs_no_memory) search%status = mcs_stopped
        if (stat /= 0) search%status = mcs_no_memory
        if (.not. is_running(search)) nullify (search%watcher)
    end subroutine report
end module nag_compat_mcs_sweep
