!> Multilevel coordinate search as one strategy among the others. Nothing else here drives it.
module nag_compat_strong_boxes
    use nag_compat_arithmetic, only: bad_value
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_lists, only: initial_list, random_list
    use nag_compat_mcs_settings, only: mcs_running
    use nag_compat_objective, only: objective_function
    use nag_compat_solver_state, only: check_allocation, halt
    use nag_compat_strong_steps, only: begin_steps, check_boxes, count_local_calls, end_steps, &
        find_list_extent, has_been_static, mcs_steps, restart_steps, status_of, sweep_once, &
        take_candidate, take_note
    use nag_compat_strong_terrain, only: announce, has_ended, point_at, sample, terrain
    implicit none
    private
    public :: begin_boxes, catch_up, end_boxes, is_static, sweep_boxes

    !> What the sweeps call. It takes its values, and its count of calls, from the terrain.
    type, extends(objective_function) :: go_between
        type(terrain), pointer :: t => null()
    contains
        procedure :: compute => value_from_terrain
        procedure :: expect => pass_notice_on
    end type go_between

    type, public :: box_search
        private
        type(go_between) :: objective
        type(mcs_steps) :: steps
        !> How many of the known points the sweeps have been told of.
        integer :: told = 0
    end type box_search

contains

    !> Sample F on the caller's list, which is taken over until the end.
    recursive subroutine begin_boxes(b, t, list)
        type(box_search), target, intent(out) :: b
        type(terrain), target, intent(inout) :: t
        type(initial_list), intent(inout) :: list
        integer :: stat

        b%objective%t => t
        b%objective%wants_notice = t%objective%wants_notice
        call b%objective%start_record(t%n, stat)
        call check_allocation(t, stat)
        call begin_steps(b%steps, b%objective, t%objective, t%basket, t%settings, t%lower, &
            t%upper, list)
        call catch_up(b, t)
        if (t%known%size > 0) t%first_value = t%known%f(t%best)
    end subroutine begin_boxes

    !> One sweep, from a new random list if no box is left. k names the best new candidate for a
    !> local search, or is 0.
    recursive subroutine sweep_boxes(b, t, k)
        type(box_search), target, intent(inout) :: b
        type(terrain), target, intent(inout) :: t
        integer, intent(out) :: k
        integer, parameter :: longest = 3
        type(initial_list) :: list
        logical :: any_left, found
        integer :: stat

        k = 0
        call check_boxes(b%steps, any_left)
        if (.not. any_left) then
            call random_list(list, t%low, t%high, huge(1.0_wp), longest, t%stream, stat)
            call check_allocation(t, stat)
            if (stat /= 0) return
            call restart_steps(b%steps, list)
        end if
        call sweep_once(b%steps, t%bad_calls)
        call catch_up(b, t)
        call take_candidate(b%steps, t%point, found)
        if (found) k = point_at(t, t%point)
    end subroutine sweep_boxes

    !> Tell the sweeps of the points that are new, and the terrain of what the sweeps know.
    pure subroutine catch_up(b, t)
        type(box_search), intent(inout) :: b
        type(terrain), intent(inout) :: t
        integer :: i, k

        if (status_of(b%steps) /= mcs_running) call halt(t, status_of(b%steps))
        do k = b%told + 1, t%known%size
            call take_note(b%steps, t%known%x(:, k), t%known%f(k))
        end do
        b%told = t%known%size
        b%objective%calls = t%objective%calls
        call count_local_calls(b%steps, t%local_calls)
        if (has_ended(t)) return
        do i = 1, t%n
            call find_list_extent(b%steps, i, t%listed(1, i), t%listed(2, i))
        end do
    end subroutine catch_up

    !> Whether the best value has stood for Static Limit sweeps.
    pure logical function is_static(b)
        type(box_search), intent(in) :: b

        is_static = has_been_static(b%steps)
    end function is_static

    !> Settle the status, make the last report, and give the caller's list back.
    recursive subroutine end_boxes(b, t, list)
        type(box_search), target, intent(inout) :: b
        type(terrain), target, intent(inout) :: t
        type(initial_list), intent(out) :: list
        integer :: status

        call catch_up(b, t)
        status = t%status
        call end_steps(b%steps, t%objective, list, status)
        t%status = status
    end subroutine end_boxes

    recursive subroutine value_from_terrain(self, x, f)
        class(go_between), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer :: k

        f = bad_value
        self%stopped = has_ended(self%t)
        if (self%stopped) return
        self%t%point(:) = x
        call sample(self%t, k)
        ! This call is about to be added.
        self%calls = self%t%objective%calls - 1
        self%stopped = has_ended(self%t)
        if (.not. self%stopped) f = self%t%known%f(k)
    end subroutine value_from_terrain

    recursive subroutine pass_notice_on(self, x)
        class(go_between), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)

        call announce(self%t, x)
    end subroutine pass_notice_on
end module nag_compat_strong_boxes
