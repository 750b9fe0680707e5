!> A whole solve. Without bad values of F it is one run of Powell's iteration.
!>
!> Bad values mislead the model, and a run can jam against them far from any minimiser. So a run
!> that has met any is believed only if it ends clear of them and confirms the lowest point. Until
!> then others follow: from the lowest point while that advances, and else from points around it.
module nag_compat_bobyqa_search
    use nag_compat_bobyqa_evaluation, only: call_at_x, is_bad
    use nag_compat_bobyqa_iteration, only: iterate
    use nag_compat_bobyqa_settings, only: bobyqa_blocked, bobyqa_call_limit, &
        bobyqa_converged, bobyqa_no_finite_value, bobyqa_no_memory, bobyqa_running, &
        bobyqa_settings, bobyqa_stopped, bobyqa_unresolved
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
    !> A confirming run starts from this many times rho_end.
    real(wp), parameter :: confirming_ratio = 1000
    !> No further run can follow these.
    integer, parameter :: final_statuses(*) = [bobyqa_call_limit, bobyqa_stopped, bobyqa_no_memory]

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
        logical :: usable, advanced, plausible, confirming, found
        integer :: run, idle_runs

        rho = s%settings%rho_begin
        idle_runs = 0
        confirming = .false.
        s%x(:) = s%lowest_x
        do run = 1, max_runs
            previous = s%lowest_x
            previous_f = s%lowest_f
            call start(s, objective, rho, usable)
            if (usable) call iterate(s, objective, rho)
            if (any(s%status == final_statuses)) return
            if (run == 1 .and. usable .and. .not. met_bad_values(s)) return

            advanced = usable .and. (run == 1 .or. .not. is_near_lowest(s, previous))
            plausible = usable .and. .not. is_obstructed(s) &
                .and. (s%lowest_f < previous_f .or. is_near_lowest(s, s%x))
            if (plausible .and. .not. met_bad_values(s)) return
            if (plausible .and. confirming .and. .not. advanced) return

            s%status = bobyqa_running
            confirming = plausible
            idle_runs = merge(0, idle_runs + 1, advanced)
            if (idle_runs >= max_idle_runs .and. .not. confirming) exit
            rho = s%settings%rho_begin
            ! A short run is enough to confirm a point. It also keeps near a good start that a long
            ! one would move away from a bound and into bad values.
            if (plausible .or. (run > 1 .and. .not. usable)) then
                rho = confirming_ratio*min(s%settings%rho_end, rho/confirming_ratio)
                rho = max(rho, s%settings%rho_end)
            end if
            s%x(:) = s%lowest_x
            if (idle_runs == 0 .or. confirming) cycle
            call scatter(s, objective, stream, idle_runs, found)
            if (s%status /= bobyqa_running) return
            if (.not. found) exit
        end do
        s%status = merge(bobyqa_blocked, bobyqa_no_finite_value, s%has_lowest)
    end subroutine run_until_settled

    pure logical function met_bad_values(s)
        type(bobyqa_state), intent(in) :: s

        met_bad_values = s%last_bad_call > 0
    end function met_bad_values

    !> Whether bad values stood in the way near the end of the run.
    pure logical function is_obstructed(s)
        type(bobyqa_state), intent(in) :: s

        is_obstructed = s%obstructed_rho > 0 .and. s%obstructed_rho/nearby <= s%rho*s%length_unit
    end function is_obstructed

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
