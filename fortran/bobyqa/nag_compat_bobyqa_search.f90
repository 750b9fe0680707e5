!> A whole solve. Without bad values of F it is one run of Powell's iteration.
!>
!> A run can jam against a region of bad values, far from any minimiser. So one that ends beside
!> such values is not believed, and others follow: from the lowest point for as long as that
!> advances, and then from points scattered around it.
module nag_compat_bobyqa_search
    use nag_compat_bobyqa_evaluation, only: call_at_x, is_bad
    use nag_compat_bobyqa_iteration, only: iterate
    use nag_compat_bobyqa_settings, only: bobyqa_blocked, bobyqa_converged, bobyqa_damaged, &
        bobyqa_no_decrease, bobyqa_no_finite_value, bobyqa_no_memory, bobyqa_running, &
        bobyqa_settings, bobyqa_unresolved
    use nag_compat_bobyqa_start, only: start
    use nag_compat_bobyqa_state, only: allocate_state, bobyqa_state
    use nag_compat_kinds, only: unit_roundoff, wp
    use nag_compat_objective, only: objective_function
    use nag_compat_random, only: draw_uniform, random_stream
    implicit none
    private
    public :: search

    integer, parameter :: max_runs = 40
    !> The search is given up after this many runs in a row that leave the lowest point in place.
    integer, parameter :: max_idle_runs = 8
    !> Points are taken as the same, and bad values as beside them, within this many times rho.
    real(wp), parameter :: nearby = 30

contains

    !> The arguments are those of `bobyqa`.
    recursive subroutine search(objective, settings, lower, upper, x, f, status)
        class(objective_function), intent(inout) :: objective
        type(bobyqa_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(out) :: f
        integer, intent(out) :: status
        type(bobyqa_state), target :: s
        integer :: stat

        x(:) = max(lower, min(x, upper))
        f = huge(f)
        status = bobyqa_no_memory
        call allocate_state(s, settings, size(x), stat)
        if (stat /= 0) return
        s%lower(:) = max(lower, -huge(f))
        s%upper(:) = min(upper, huge(f))
        s%lowest_x(:) = x

        call run_until_settled(s, objective, x)
        x(:) = s%lowest_x
        f = s%lowest_f
        status = s%status
        if (status /= bobyqa_converged) return
        if (any(is_unresolved(x, lower, upper, settings%rho_begin))) status = bobyqa_unresolved
    end subroutine search

    recursive subroutine run_until_settled(s, objective, previous)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        !> Workspace, for the lowest point before a run.
        real(wp), intent(out) :: previous(s%n)
        type(random_stream) :: stream
        real(wp) :: rho, previous_f
        logical :: usable, found
        integer :: run, idle_runs

        rho = s%settings%rho_begin
        idle_runs = 0
        s%x(:) = s%lowest_x
        do run = 1, max_runs
            previous = s%lowest_x
            previous_f = s%lowest_f
            call start(s, objective, rho, usable)
            if (usable) then
                call iterate(s, objective, rho)
                if (is_settled(s, previous_f)) return
                s%status = bobyqa_running
            else if (run > 1) then
                ! The start was good, but has been moved away from a bound by up to rho.
                rho = max(0.1_wp*rho, s%settings%rho_end)
            end if
            if (s%status /= bobyqa_running) return

            idle_runs = idle_runs + 1
            if (usable .and. (run == 1 .or. .not. is_near_lowest(s, previous))) idle_runs = 0
            if (idle_runs == max_idle_runs) exit
            s%x(:) = s%lowest_x
            found = .true.
            if (idle_runs > 0) call scatter(s, objective, stream, idle_runs, found)
            if (s%status /= bobyqa_running) return
            if (.not. found) exit
        end do
        s%status = merge(bobyqa_blocked, bobyqa_no_finite_value, s%has_lowest)
    end subroutine run_until_settled

    !> Whether the status of the run that has just ended can stand for the whole solve.
    pure logical function is_settled(s, previous_f)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(in) :: previous_f

        select case (s%status)
        case (bobyqa_converged, bobyqa_no_decrease, bobyqa_damaged)
            is_settled = (s%lowest_f < previous_f .or. is_near_lowest(s, s%x)) &
                .and. .not. (s%obstructed_rho > 0 .and. s%obstructed_rho/nearby <= s%rho*s%length_unit)
        case default
            is_settled = .true.
        end select
    end function is_settled

    pure logical function is_near_lowest(s, x)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(in) :: x(s%n)

        is_near_lowest = all(abs(x/nearby - s%lowest_x/nearby) <= s%rho*s%length_unit)
    end function is_near_lowest

    !> Set s%x to a point with a good value other than the lowest. Points are drawn from boxes
    !> around the lowest point, which double until they fill the bounds and then begin again.
    recursive subroutine scatter(s, objective, stream, first_level, found)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(random_stream), intent(inout) :: stream
        !> The first box reaches 2^first_level times rho_begin to each side.
        integer, intent(in) :: first_level
        logical, intent(out) :: found
        integer, parameter :: draws_per_level = 3, max_level = 20
        real(wp) :: known_f, f
        logical :: fills_bounds
        integer :: round, level, draw

        known_f = s%lowest_f
        level = first_level
        do round = 1, 100*min(s%n, 100)
            do draw = 1, draws_per_level
                call draw_point(s, stream, level, fills_bounds)
                call call_at_x(s, objective, f)
                found = f /= known_f .and. .not. is_bad(f, s%usual_size)
                if (found .or. s%status /= bobyqa_running) return
            end do
            level = merge(1, level + 1, fills_bounds .or. level >= max_level)
        end do
    end subroutine scatter

    pure subroutine draw_point(s, stream, level, fills_bounds)
        type(bobyqa_state), intent(inout) :: s
        type(random_stream), intent(inout) :: stream
        integer, intent(in) :: level
        logical, intent(out) :: fills_bounds
        real(wp) :: reach, left, right, u
        integer :: i

        ! In halves, so that nothing overflows.
        reach = scale(min(s%settings%rho_begin, scale(huge(u), -level)), level - 1)
        fills_bounds = .true.
        do i = 1, s%n
            left = max(0.5_wp*s%lower(i), 0.5_wp*s%lowest_x(i) - reach)
            right = min(0.5_wp*s%upper(i), 0.5_wp*s%lowest_x(i) + reach)
            if (left > 0.5_wp*s%lower(i) .or. right < 0.5_wp*s%upper(i)) fills_bounds = .false.
            call draw_uniform(stream, u)
            s%x(i) = max(s%lower(i), min(2*min(left + u*(right - left), right), s%upper(i)))
        end do
    end subroutine draw_point

    !> Whether x is off its bounds, and so large that F looks constant over steps of rho.
    elemental logical function is_unresolved(x, lower, upper, rho)
        real(wp), intent(in) :: x, lower, upper, rho

        is_unresolved = lower < x .and. x < upper .and. rho < (0.5_wp*unit_roundoff)*abs(x)
    end function is_unresolved
end module nag_compat_bobyqa_search
