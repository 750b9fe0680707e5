!> Sweeps through the levels, the reports on them, and the end of a search.
module nag_compat_mcs_sweep
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: long
    use nag_compat_mcs_levels, only: find_lowest_level, next_level
    use nag_compat_mcs_safeguards, only: has_run_away, scout
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_no_good_value, &
        mcs_no_memory, mcs_static, mcs_stopped, mcs_target_met, mcs_unbounded, meets_target
    use nag_compat_mcs_split, only: visit_leader
    use nag_compat_mcs_state, only: halt, is_running, mcs_search, out_of_calls
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: close_search, is_static, make_last_report, settle_status, sweep

contains

    !> Visit the leader of each level, from the lowest up. The boxes that reach the splits limit
    !> leave their bases as candidates. It ends the search if no box or no call is left.
    !>
    !> Each visit is reported only when the next is about to start. So the report on the last can
    !> say that it is the last, and can include what the local searches have done since.
    recursive subroutine sweep(search)
        type(mcs_search), intent(inout) :: search
        integer :: level

        if (.not. is_running(search)) return
        if (search%progress%sweep < huge(0)) search%progress%sweep = search%progress%sweep + 1
        if (4*int(search%bad_calls, long) > search%objective%calls) call scout(search)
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
        if (record%calls > 0) call make_last_report(search)
    end subroutine close_search

    recursive subroutine make_last_report(search)
        type(mcs_search), intent(inout) :: search

        search%progress%last = .true.
        if (associated(search%watcher)) call report(search)
    end subroutine make_last_report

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
