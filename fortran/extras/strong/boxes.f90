!> Multilevel coordinate search as one strategy among the others. Nothing else here drives it.
module nag_compat_strong_boxes
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_basket, only: next_candidate
    use nag_compat_mcs_levels, only: find_lowest_level
    use nag_compat_mcs_lists, only: initial_list, list_is_ready, random_list
    use nag_compat_mcs_settings, only: mcs_settings
    use nag_compat_mcs_start, only: initialise, move_list
    use nag_compat_mcs_state, only: mcs_search, note_explored, offer, open_search, report_to
    use nag_compat_mcs_sweep, only: close_search, sweep
    use nag_compat_solver_state, only: check_allocation, halt, is_running
    use nag_compat_strong_objective, only: archive_objective, attach
    use nag_compat_strong_state, only: point_at, sample, strong_state
    implicit none
    private
    public :: begin_boxes, catch_up, end_boxes, sample_start, sweep_boxes

    type, public :: box_search
        type(mcs_search) :: search
        type(archive_objective), private :: objective
        !> The caller's list, once the search has gone on to others.
        type(initial_list), private :: first_list
        logical, private :: has_begun = .false.
        !> How many of the known points the sweeps have been told of.
        integer, private :: told = 0
    end type box_search

contains

    !> The caller's list is taken over until the end.
    subroutine begin_boxes(b, s, list)
        type(box_search), target, intent(out) :: b
        type(strong_state), target, intent(inout) :: s
        type(initial_list), intent(inout) :: list
        type(mcs_settings) :: settings

        call attach(b%objective, s)
        settings = s%settings
        settings%local_searches = .true.
        call open_search(b%search, b%objective, s%basket, settings, s%lower, s%upper)
        call report_to(b%search, s%objective)
        call move_list(list, b%search%list)
        call catch_up(b, s)
    end subroutine begin_boxes

    !> Evaluate F at the start of the caller's list. The rest of it can wait for the first sweep,
    !> unless its start has yet to be chosen.
    recursive subroutine sample_start(b, s)
        type(box_search), target, intent(inout) :: b
        type(strong_state), target, intent(inout) :: s
        integer :: i, k

        if (b%search%list%stage /= list_is_ready) then
            call sample_list(b, s)
            return
        end if
        do i = 1, s%n
            s%point(i) = b%search%list%points(b%search%list%start(i), i)
        end do
        call sample(s, k)
    end subroutine sample_start

    !> Evaluate F on the caller's list or, when no box is left, on a random one.
    recursive subroutine sample_list(b, s)
        type(box_search), target, intent(inout) :: b
        type(strong_state), target, intent(inout) :: s
        integer, parameter :: longest = 3
        integer :: stat

        if (b%has_begun) then
            if (.not. allocated(b%first_list%points)) call move_list(b%search%list, b%first_list)
            call random_list(b%search%list, s%low, s%high, huge(1.0_wp), longest, s%stream, stat)
            call check_allocation(b%search, stat)
        end if
        b%has_begun = .true.
        call initialise(b%search)
        call catch_up(b, s)
    end subroutine sample_list

    !> One sweep. k names the best new candidate for a local search, or is 0.
    recursive subroutine sweep_boxes(b, s, k)
        type(box_search), target, intent(inout) :: b
        type(strong_state), target, intent(inout) :: s
        integer, intent(out) :: k
        real(wp) :: f
        logical :: found
        integer :: level

        k = 0
        level = 0
        if (b%has_begun) call find_lowest_level(b%search%levels, level)
        if (level == 0) call sample_list(b, s)
        if (.not. is_running(s)) return
        b%search%bad_calls = s%bad_calls
        call sweep(b%search)
        call catch_up(b, s)
        call next_candidate(b%search, s%point, f, found)
        if (found) k = point_at(s, s%point)
    end subroutine sweep_boxes

    !> Tell the sweeps of the points that are new, and the others of the list's extent.
    pure subroutine catch_up(b, s)
        type(box_search), intent(inout) :: b
        type(strong_state), intent(inout) :: s
        integer :: i, k

        if (.not. is_running(b%search)) call halt(s, b%search%status)
        do k = b%told + 1, s%known%size
            call note_explored(b%search%explored, s%known%x(:, k))
            call offer(b%search, s%known%f(k))
        end do
        b%told = s%known%size
        b%objective%calls = s%objective%calls
        b%search%progress%local_calls = s%local_calls
        if (.not. is_running(s) .or. b%search%list%stage /= list_is_ready) return
        do i = 1, s%n
            s%listed(1, i) = b%search%list%points(1, i)
            s%listed(2, i) = b%search%list%points(b%search%list%sizes(i), i)
        end do
    end subroutine catch_up

    !> Settle the status, make the last report, and give the caller's list back.
    recursive subroutine end_boxes(b, s, list)
        type(box_search), target, intent(inout) :: b
        type(strong_state), target, intent(inout) :: s
        type(initial_list), intent(out) :: list

        call catch_up(b, s)
        if (allocated(b%first_list%points)) call move_list(b%first_list, b%search%list)
        b%search%status = s%status
        call close_search(b%search, s%objective)
        call move_list(b%search%list, list)
        s%status = b%search%status
    end subroutine end_boxes
end module nag_compat_strong_boxes
