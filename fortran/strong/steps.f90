!> The global phase of the search a step at a time, for a caller that has other strategies and its
!> own local searches.
module nag_compat_strong_steps
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_basket, only: next_candidate
    use nag_compat_mcs_levels, only: find_lowest_level
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_settings
    use nag_compat_mcs_start, only: initialise, move_list
    use nag_compat_mcs_state, only: mcs_search, note_explored, offer, open_search, report_to
    use nag_compat_mcs_sweep, only: close_search, is_static, sweep
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: point_list
    implicit none
    private
    public :: begin_steps, check_boxes, count_local_calls, end_steps, find_list_extent, &
        has_been_static, restart_steps, status_of, sweep_once, take_candidate, take_note

    type, public :: mcs_steps
        private
        type(mcs_search) :: search
        !> The caller's list, once the search has gone on to others.
        type(initial_list) :: first_list
    end type mcs_steps

contains

    !> Sample F on the list, which is taken over, and make the first boxes. The targets must
    !> outlive the search.
    recursive subroutine begin_steps(steps, objective, watcher, basket, settings, lower, upper, &
        list)
        type(mcs_steps), intent(out) :: steps
        !> Gives the values. Its record must have been started.
        class(objective_function), target, intent(inout) :: objective
        !> Gets the reports, if it wants them.
        class(objective_function), target, intent(inout) :: watcher
        !> The caller's minima, for the reports.
        type(point_list), target, intent(inout) :: basket
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        type(initial_list), intent(inout) :: list
        type(mcs_settings) :: own

        own = settings
        own%local_searches = .true.
        call open_search(steps%search, objective, basket, own, lower, upper)
        call report_to(steps%search, watcher)
        call move_list(list, steps%search%list)
        call initialise(steps%search)
    end subroutine begin_steps

    !> Replace the boxes by those of another list, which is taken over.
    recursive subroutine restart_steps(steps, list)
        type(mcs_steps), intent(inout) :: steps
        type(initial_list), intent(inout) :: list

        if (.not. allocated(steps%first_list%points)) then
            call move_list(steps%search%list, steps%first_list)
        end if
        call move_list(list, steps%search%list)
        call initialise(steps%search)
    end subroutine restart_steps

    !> Tell the search of a point that has been evaluated, whoever chose it.
    pure subroutine take_note(steps, x, f)
        type(mcs_steps), intent(inout) :: steps
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f

        call note_explored(steps%search%explored, x)
        call offer(steps%search, f)
    end subroutine take_note

    !> Tell it how many calls the caller's local searches have made, for the reports.
    pure subroutine count_local_calls(steps, calls)
        type(mcs_steps), intent(inout) :: steps
        integer, intent(in) :: calls

        steps%search%progress%local_calls = calls
    end subroutine count_local_calls

    pure subroutine check_boxes(steps, any_left)
        type(mcs_steps), intent(inout) :: steps
        logical, intent(out) :: any_left
        integer :: level

        call find_lowest_level(steps%search%levels, level)
        any_left = level > 0
    end subroutine check_boxes

    recursive subroutine sweep_once(steps, bad_calls)
        type(mcs_steps), intent(inout) :: steps
        !> The calls of F, by every strategy, that gave a bad value.
        integer, value, intent(in) :: bad_calls

        steps%search%bad_calls = bad_calls
        call sweep(steps%search)
    end subroutine sweep_once

    !> The best start for a local search that has not been taken before.
    pure subroutine take_candidate(steps, x, found)
        type(mcs_steps), intent(inout) :: steps
        real(wp), contiguous, intent(out) :: x(:)
        logical, intent(out) :: found
        real(wp) :: f

        call next_candidate(steps%search, x, f, found)
    end subroutine take_candidate

    !> The least and the greatest value of coordinate i on the present list.
    pure subroutine find_list_extent(steps, i, least, greatest)
        type(mcs_steps), intent(in) :: steps
        integer, intent(in) :: i
        real(wp), intent(out) :: least, greatest

        least = steps%search%list%points(1, i)
        greatest = steps%search%list%points(steps%search%list%sizes(i), i)
    end subroutine find_list_extent

    pure logical function has_been_static(steps)
        type(mcs_steps), intent(in) :: steps

        has_been_static = is_static(steps%search)
    end function has_been_static

    pure integer function status_of(steps)
        type(mcs_steps), intent(in) :: steps

        status_of = steps%search%status
    end function status_of

    !> Settle the caller's status in the light of its best point, make the last report, and hand
    !> back the first list.
    recursive subroutine end_steps(steps, record, list, status)
        type(mcs_steps), intent(inout) :: steps
        class(objective_function), target, intent(in) :: record
        type(initial_list), intent(out) :: list
        integer, intent(inout) :: status

        if (allocated(steps%first_list%points)) call move_list(steps%first_list, steps%search%list)
        steps%search%status = status
        call close_search(steps%search, record)
        call move_list(steps%search%list, list)
        status = steps%search%status
    end subroutine end_steps
end module nag_compat_strong_steps
