!> The strong search: multilevel coordinate search, sharing the calls of F with other strategies.
!>
!> The schedule depends on n and on the values found, never on the limit on calls. No point is
!> evaluated twice.
module nag_compat_strong_search
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_settings, mcs_static, &
        mcs_target_met
    use nag_compat_objective, only: objective_function
    use nag_compat_strong_basket, only: admit_best
    use nag_compat_strong_boxes, only: begin_boxes, catch_up, end_boxes, is_static
    use nag_compat_strong_minima, only: best_is_a_minimum, confirm_best, explore, is_leading, &
        resuming_step, set_steps
    use nag_compat_strong_strategies, only: by_finishing, by_leader, by_restart, is_gaining, &
        make_opening, next_strategy, open_portfolio, portfolio, pursue
    use nag_compat_strong_terrain, only: fit_window, halt, has_ended, open_terrain, terrain
    implicit none
    private
    public :: strong_minimise

    !> After so many turns in a row without a new point, there is taken to be none left.
    integer, parameter :: most_idle_turns = 200
    !> Calls for each variable in which a minimum must stand unbeaten: to be confirmed, beyond half
    !> those that it took to find; to be a success at the limit on calls; and, times min(n, 5), to
    !> end the search.
    real(wp), parameter :: calls_to_confirm = 20, calls_for_success = 100, calls_to_end = 500
    !> The factor on the last, if the caller has chosen the limit.
    integer, parameter :: patience = 20

contains

    !> Minimise F over lower <= x <= upper, where lower < upper. The arguments are those of
    !> `mcs_minimise`, and are not checked.
    recursive subroutine strong_minimise(objective, settings, lower, upper, list, status)
        !> Its record must have been started, and holds the result.
        class(objective_function), target, intent(inout) :: objective
        !> `max_calls` is never exceeded, and the settings for local searches are not used.
        !> `static_limit` should be huge(0) unless the user has chosen one: the default of the plain
        !> method would end this search too early.
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        !> On exit, the list that was used first.
        type(initial_list), intent(inout) :: list
        integer, intent(out) :: status
        type(terrain), target :: t
        type(portfolio), target :: p

        call open_terrain(t, objective, settings, lower, upper, list)
        if (.not. has_ended(t)) call open_portfolio(p, t)
        if (.not. has_ended(t)) then
            call begin_boxes(p%boxes, t, list)
            call take_turns(p, t)
            call conclude(p, t)
            call end_boxes(p%boxes, t, list)
        end if
        status = t%status
    end subroutine strong_minimise

    recursive subroutine take_turns(p, t)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer :: calls_before, idle_turns

        idle_turns = 0
        if (has_ended(t)) return
        call fit_window(t)
        call make_opening(p, t)
        call catch_up(p%boxes, t)
        do while (.not. has_ended(t))
            calls_before = t%known%size
            call fit_window(t)
            if (needs_descent(p, t)) then
                call set_steps(p%minima, t, resuming_step)
                call explore(p%minima, t, t%best)
            else if (needs_confirming(p, t)) then
                call confirm_best(p%minima, t)
            else if (has_stood_long(p, t)) then
                call halt(t, mcs_static)
            else if (is_consolidating(t)) then
                call pursue(p, t, tidying_strategy(p, t))
            else
                call pursue(p, t, next_strategy(p, t))
            end if
            call catch_up(p%boxes, t)
            idle_turns = merge(idle_turns + 1, 0, t%known%size == calls_before)
            if (idle_turns > most_idle_turns) call halt(t, mcs_exhausted)
        end do
    end subroutine take_turns

    !> E05JBF's default limit on calls.
    pure real(wp) function default_calls(t)
        type(terrain), intent(in) :: t

        default_calls = 100*real(t%n, wp)**2
    end function default_calls

    !> Whether the calls up to a horizon are about enough to finish a search and confirm it.
    pure logical function is_nearing(t, horizon)
        type(terrain), intent(in) :: t
        real(wp), intent(in) :: horizon

        is_nearing = t%known%size <= horizon &
            .and. horizon - t%known%size <= 15*real(t%n, wp) + 3*real(t%n, wp)**2
    end function is_nearing

    !> The calls just before the default limit, and before its double, quadruple and so on, go to
    !> making minima of what has been found. A run that ends there has no loose ends.
    pure logical function is_consolidating(t)
        type(terrain), intent(in) :: t
        real(wp) :: horizon

        horizon = default_calls(t)
        do while (horizon < t%known%size)
            horizon = 2*horizon
        end do
        is_consolidating = is_nearing(t, horizon)
    end function is_consolidating

    !> The strategy that leaves the fewest searches unfinished.
    pure integer function tidying_strategy(p, t) result(strategy)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        strategy = merge(by_finishing, by_restart, p%minima%shelf%size > 0)
        if (is_leading(p%minima, t)) strategy = by_leader
    end function tidying_strategy

    !> A new best point gets a local search at once, unless its finder is still improving it.
    pure logical function needs_descent(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        needs_descent = .not. (is_bad(t%known%f(t%best)) .or. best_is_a_minimum(p%minima, t) &
            .or. is_leading(p%minima, t))
        if (needs_descent) needs_descent = is_consolidating(t) .or. .not. is_gaining(p, t)
    end function needs_descent

    !> A fresh start is worth its calls only when a minimum has stood for a while.
    pure logical function needs_confirming(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        needs_confirming = best_is_a_minimum(p%minima, t) .and. .not. p%minima%confirmed &
            .and. .not. is_leading(p%minima, t)
        if (.not. needs_confirming) return
        needs_confirming = is_consolidating(t) .or. is_nearing(t, default_calls(t)/2) &
            .or. is_static(p%boxes) &
            .or. calls_unbeaten(p, t) >= p%minima%found_at/2 + calls_to_confirm*t%n
    end function needs_confirming

    !> Whether a search without a target has come to its natural end, or to the Static Limit.
    pure logical function has_stood_long(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        has_stood_long = is_confirmed(p, t) .and. .not. t%settings%has_target
        if (.not. has_stood_long) return
        has_stood_long = is_static(p%boxes) &
            .or. calls_unbeaten(p, t) >= calls_to_end*t%n*min(t%n, 5) &
            *merge(patience, 1, t%settings%is_patient)
    end function has_stood_long

    pure logical function is_confirmed(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        is_confirmed = p%minima%confirmed .and. best_is_a_minimum(p%minima, t)
    end function is_confirmed

    pure integer function calls_unbeaten(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        calls_unbeaten = t%known%size - p%minima%found_at
    end function calls_unbeaten

    !> Complete the basket, and decide whether a search that has spent its calls has succeeded.
    pure subroutine conclude(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(inout) :: t

        associate (status => t%status)
            if (t%known%size == 0) return
            if (best_is_a_minimum(p%minima, t) .or. status == mcs_target_met) call admit_best(t)
            if (status /= mcs_call_limit .or. t%settings%has_target) return
            if (.not. is_confirmed(p, t)) return
            if (t%known%size >= default_calls(t)/2) status = mcs_static
            if (calls_unbeaten(p, t) >= calls_for_success*t%n) status = mcs_static
        end associate
    end subroutine conclude
end module nag_compat_strong_search
