!> When the best point gets a local search, when it is confirmed, and when the search has succeeded.
!> Nothing here reads the limit on calls.
module nag_compat_strong_schedule
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_strong_boxes, only: is_static
    use nag_compat_strong_minima, only: best_is_a_minimum, is_confirmed, is_leading
    use nag_compat_strong_strategies, only: by_finishing, by_leader, by_restart, is_gaining, &
        portfolio
    use nag_compat_strong_terrain, only: terrain
    implicit none
    private
    public :: has_stood_long, is_consolidating, needs_confirming, needs_descent, &
        succeeds_at_limit, tidying_strategy

    !> Calls for each variable in which a minimum must stand unbeaten: to be confirmed, beyond half
    !> those that it took to find; to be a success at the limit on calls; and, times min(n, 5), to
    !> end the search.
    real(wp), parameter :: calls_to_confirm = 20, calls_for_success = 100, calls_to_end = 500
    !> The factor on the last, if the caller has chosen the limit.
    integer, parameter :: patience = 20

contains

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
            .or. is_leading(p%minima, t) .or. is_gaining(p, t) .or. is_consolidating(t))
    end function needs_descent

    !> A fresh start is worth its calls only when a minimum has stood for a while, or calls are
    !> short.
    pure logical function needs_confirming(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        if (is_bad(t%known%f(t%best)) .or. is_confirmed(p%minima, t) &
            .or. is_leading(p%minima, t)) then
            needs_confirming = .false.
        else if (best_is_a_minimum(p%minima, t)) then
            needs_confirming = is_consolidating(t) .or. is_nearing(t, default_calls(t)/2) &
                .or. is_static(p%boxes) &
                .or. calls_unbeaten(p, t) >= 0.5_wp*p%minima%found_at + 20.0_wp*t%n
        else
            needs_confirming = is_consolidating(t)
        end if
    end function needs_confirming

    !> Whether a search without a target has come to its natural end, or to the Static Limit.
    pure logical function has_stood_long(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        has_stood_long = is_confirmed(p%minima, t) .and. .not. t%settings%has_target
        if (.not. has_stood_long) return
        has_stood_long = is_static(p%boxes) &
            .or. calls_unbeaten(p, t) >= calls_to_end*t%n*min(t%n, 5) &
            *merge(patience, 1, t%is_patient)
    end function has_stood_long

    pure integer function calls_unbeaten(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        calls_unbeaten = t%known%size - p%minima%found_at
    end function calls_unbeaten

    !> Whether a search that has spent its calls has a minimum, and has looked long enough for
    !> others.
    pure logical function succeeds_at_limit(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        succeeds_at_limit = .not. t%settings%has_target .and. is_confirmed(p%minima, t) &
            .and. (t%known%size >= default_calls(t)/2 &
            .or. calls_unbeaten(p, t) >= calls_for_success*t%n)
    end function succeeds_at_limit
end module nag_compat_strong_schedule
