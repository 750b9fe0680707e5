!> What stands in for extras/entry/extras.f90 in a build with -Dextras=false.
module nag_compat_extras
    use nag_compat_kinds, only: wp
    use nag_compat_mcs, only: mcs_minimise
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_no_extras, mcs_settings
    use nag_compat_objective, only: objective_function
    use nag_compat_options, only: is_set, opt_closing_check, opt_local_bobyqa, &
        opt_reuse_evaluations, opt_strong_search, option_set, switch_option
    implicit none
    private
    public :: run_search

contains

    !> The method alone. An extra that the program has switched on is refused.
    recursive subroutine run_search(user, options, settings, lower, upper, list, status, &
        is_overturned)
        class(objective_function), target, intent(inout) :: user
        type(option_set), intent(in) :: options
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        type(initial_list), intent(inout) :: list
        integer, intent(out) :: status
        logical, intent(out) :: is_overturned
        integer, parameter :: extras(*) = [opt_closing_check, opt_local_bobyqa, &
            opt_reuse_evaluations, opt_strong_search]
        integer :: k

        is_overturned = .false.
        status = mcs_no_extras
        do k = 1, size(extras)
            if (is_set(options, extras(k)) .and. switch_option(options, extras(k))) return
        end do
        call mcs_minimise(user, settings, lower, upper, list, status)
    end subroutine run_search
end module nag_compat_extras
