!> All that the port knows of our own methods. drivers/no_extras.f90 can take its place.
module nag_compat_extras
    use nag_compat_extensions, only: any_chosen, extension_set
    use nag_compat_kinds, only: wp
    use nag_compat_mcs, only: mcs_minimise
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_settings
    use nag_compat_objective, only: objective_function
    use nag_compat_options, only: is_set, opt_closing_check, opt_evaluations_limit, &
        opt_local_bobyqa, opt_local_limit, opt_local_tolerance, opt_reuse_evaluations, &
        opt_static_limit, opt_strong_search, option_set, switch_option
    use nag_compat_strong_search, only: strong_minimise, strong_request
    implicit none
    private
    public :: run_search

contains

    !> The strong search, the method with extensions, or the method alone, as the options say.
    recursive subroutine run_search(user, options, settings, lower, upper, list, status, &
        is_overturned, request)
        class(objective_function), target, intent(inout) :: user
        type(option_set), intent(in) :: options
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        type(initial_list), intent(inout) :: list
        integer, intent(out) :: status
        !> Whether the closing check has turned the method's success into a failure.
        logical, intent(out) :: is_overturned
        type(strong_request), optional, intent(in) :: request
        type(extension_set), target :: extensions
        type(mcs_settings) :: strong

        extensions%reuse_evaluations = switch_option(options, opt_reuse_evaluations)
        extensions%local_bobyqa = switch_option(options, opt_local_bobyqa)
        extensions%closing_check = switch_option(options, opt_closing_check)
        extensions%has_local_limit = is_set(options, opt_local_limit)
        extensions%has_local_tolerance = is_set(options, opt_local_tolerance)
        if (switch_option(options, opt_strong_search)) then
            strong = settings
            ! The default Static Limit suits only the plain method.
            if (.not. is_set(options, opt_static_limit)) strong%static_limit = huge(0)
            call strong_minimise(user, strong, lower, upper, list, status, &
                is_patient=is_set(options, opt_evaluations_limit), request=request)
        else if (any_chosen(extensions)) then
            call mcs_minimise(user, settings, lower, upper, list, status, extensions)
        else
            call mcs_minimise(user, settings, lower, upper, list, status)
        end if
        is_overturned = extensions%has_overturned
    end subroutine run_search
end module nag_compat_extras
