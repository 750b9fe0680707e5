!> Multilevel coordinate search: global minimisation within bounds, without derivatives.
!>
!> The method is that of W. Huyer and A. Neumaier, "Global optimization by multilevel coordinate
!> search", Journal of Global Optimization 14 (1999) 331-355. It turns on exact comparisons, so the
!> difference between < and <=, and the order of ties, are part of the result throughout.
module nag_compat_mcs
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_basket, only: search_from_candidates
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_settings, mcs_static
    use nag_compat_mcs_start, only: initialise, move_list
    use nag_compat_mcs_state, only: halt, is_running, mcs_extension, mcs_search, open_search, &
        report_to
    use nag_compat_mcs_sweep, only: is_static, make_last_report, settle_status, sweep
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: point_list
    implicit none
    private
    public :: mcs_minimise

contains

    !> Minimise F over lower <= x <= upper, where lower < upper. The arguments are not checked.
    recursive subroutine mcs_minimise(objective, settings, lower, upper, list, status, extension)
        !> Its record must have been started, and holds the result.
        class(objective_function), target, intent(inout) :: objective
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        !> On exit, the list that was used.
        type(initial_list), intent(inout) :: list
        integer, intent(out) :: status
        class(mcs_extension), target, optional, intent(inout) :: extension
        type(mcs_search), target :: search
        type(point_list), target :: basket

        call open_search(search, objective, basket, settings, lower, upper)
        if (present(extension)) search%extension => extension
        call report_to(search, objective)
        call move_list(list, search%list)
        call initialise(search)
        do while (is_running(search))
            call sweep(search)
            call search_from_candidates(search)
            if (is_static(search)) call halt(search, mcs_static)
        end do
        call settle_status(search, objective)
        if (associated(search%extension)) call search%extension%conclude(search)
        if (objective%calls > 0) call make_last_report(search)
        call move_list(search%list, list)
        status = search%status
    end subroutine mcs_minimise
end module nag_compat_mcs
