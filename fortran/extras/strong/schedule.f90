!> When the best point gets a local search, when it is confirmed, and when the search has succeeded.
!> Nothing here reads the limit on calls.
module nag_compat_strong_schedule
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_sweep, only: is_static
    use nag_compat_strong_minima, only: best_is_a_minimum, is_confirmed, is_leading
    use nag_compat_strong_state, only: strong_state
    use nag_compat_strong_strategies, only: by_finishing, by_leader, by_restart, is_gaining, &
        portfolio
    implicit none
    private
    public :: has_stood_long, is_consolidating, needs_confirming, needs_descent, &
        succeeds_at_limit, tidying_strategy

    !> Calls for each variable in which a minimum must stand unbeaten: to be confirmed, beyond half
    !> those that it took to find; to be a success at the limit on calls; and, times min(n, 5), to
    !> end the search.
    real(wp), parameter :: calls_to_confirm = 45, calls_for_success = 100, calls_to_end = 500
    !> The factor on the last, if the caller has chosen the limit.
    integer, parameter :: patience = 20
    !> The calls that are set aside, over n + n**2/5: to finish a search, to confirm a minimum, and
    !> to confirm a smooth one by half the default limit.
    real(wp), parameter :: to_finish = 15, to_confirm = 55, to_confirm_early = 35

contains

    !> E05JBF's default limit on calls.
    pure real(wp) function default_calls(s)
        type(strong_state), intent(in) :: s

        default_calls = 100*real(s%n, wp)**2
    end function default_calls

    !> Whether a horizon is within so many times n + n**2/5 calls.
    pure logical function is_nearing(s, horizon, reserve)
        type(strong_state), intent(in) :: s
        real(wp), intent(in) :: horizon, reserve

        is_nearing = s%known%size <= horizon &
            .and. horizon - s%known%size <= reserve*s%n*(1 + s%n/5.0_wp)
    end function is_nearing

    !> The next of the default limit, its double, its quadruple and so on.
    pure real(wp) function next_horizon(s) result(horizon)
        type(strong_state), intent(in) :: s

        horizon = default_calls(s)
        do while (horizon < s%known%size)
            horizon = 2*horizon
        end do
    end function next_horizon

    !> The calls just before a horizon go to making minima of what has been found. A run that ends
    !> there has no loose ends.
    pure logical function is_consolidating(s)
        type(strong_state), intent(in) :: s

        is_consolidating = is_nearing(s, next_horizon(s), to_finish)
    end function is_consolidating

    !> The strategy that leaves the fewest searches unfinished.
    pure integer function tidying_strategy(p, s) result(strategy)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        strategy = merge(by_finishing, by_restart, p%minima%shelf%size > 0)
        if (is_leading(p%minima, s)) strategy = by_leader
    end function tidying_strategy

    !> A new best point gets a local search at once, unless its finder is still improving it.
    pure logical function needs_descent(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        needs_descent = .not. (is_bad(s%known%f(s%best)) .or. best_is_a_minimum(p%minima, s) &
            .or. is_leading(p%minima, s) .or. is_gaining(p, s) .or. is_consolidating(s))
    end function needs_descent

    !> The convergence test is worth its calls only when a minimum has stood for a while, or calls
    !> are short.
    pure logical function needs_confirming(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        if (is_bad(s%known%f(s%best)) .or. is_confirmed(p%minima, s) &
            .or. is_leading(p%minima, s)) then
            needs_confirming = .false.
        else if (best_is_a_minimum(p%minima, s)) then
            needs_confirming = is_nearing(s, next_horizon(s), to_confirm) &
                .or. (is_nearing(s, default_calls(s)/2, to_confirm_early) &
                .and. .not. p%minima%is_on_rough) .or. is_static(p%boxes%search) &
                .or. calls_unbeaten(p, s) >= p%minima%found_at/2 + calls_to_confirm*s%n
        else
            needs_confirming = is_consolidating(s)
        end if
    end function needs_confirming

    !> Whether a search without a target has come to its natural end, or to the Static Limit.
    pure logical function has_stood_long(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        has_stood_long = is_confirmed(p%minima, s) .and. .not. s%settings%has_target
        if (.not. has_stood_long) return
        has_stood_long = is_static(p%boxes%search) &
            .or. calls_unbeaten(p, s) >= calls_to_end*s%n*min(s%n, 5) &
            *merge(patience, 1, s%is_patient)
    end function has_stood_long

    pure integer function calls_unbeaten(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        calls_unbeaten = s%known%size - p%minima%found_at
    end function calls_unbeaten

    !> Whether a search that has spent its calls has a minimum, and has looked long enough for
    !> others.
    pure logical function succeeds_at_limit(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        succeeds_at_limit = .not. s%settings%has_target .and. is_confirmed(p%minima, s) &
            .and. (s%known%size >= default_calls(s)/2 &
            .or. calls_unbeaten(p, s) >= calls_for_success*s%n)
    end function succeeds_at_limit
end module nag_compat_strong_schedule
