!> The choices between turns: the method, the scale of each variable, and when to measure again.
module nag_compat_descent_turns
    use nag_compat_arithmetic, only: bad_value, cap, capped_quotient, is_bad, same_sign
    use nag_compat_descent_frame, only: extent
    use nag_compat_descent_model_run, only: run_model
    use nag_compat_descent_noise, only: measure_noise
    use nag_compat_descent_quasi_newton, only: run_quasi_newton
    use nag_compat_descent_rank_search, only: turn_to_ranks
    use nag_compat_descent_state, only: by_model, by_quasi_newton, descent, recentre
    use nag_compat_descent_verdict, only: evidence, is_noisy, negligible_fall
    use nag_compat_exponential, only: log_ratio
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: begin_turn, has_no_bottom, plan_next_turn, run_smooth_method

contains

    pure subroutine begin_turn(d)
        type(descent), intent(inout) :: d

        if (.not. d%is_evolving) call recentre(d)
        d%earlier(:) = d%previous
        d%previous(:) = d%x
    end subroutine begin_turn

    !> Quasi-Newton steps are for an F that has shown itself smooth. They go on until they fail, and
    !> return if BOBYQA then does no better. Where neither gains what a model has promised, F is
    !> rough after all.
    recursive subroutine run_smooth_method(d, seen)
        type(descent), target, intent(inout) :: d
        !> What the restart before it found, if there was one.
        type(evidence), intent(in) :: seen
        real(wp) :: f_before
        logical :: at_rest, failed, was_at_rest
        integer :: calls_before

        f_before = d%f
        was_at_rest = d%at_rest
        calls_before = d%objective%calls
        if (d%method == by_quasi_newton) call require_smoothness(d)
        if (d%method == by_quasi_newton) then
            call run_quasi_newton(d, at_rest, failed)
            d%quasi_newton_rate = rate()
            if (failed) d%method = by_model
            at_rest = at_rest .or. failed
        else
            call run_model(d, at_rest)
            if (d%settings%points == 0 .and. .not. is_bad(f_before)) then
                if (d%quasi_newton_rate > rate()) d%method = by_quasi_newton
            end if
        end if
        at_rest = at_rest .or. d%objective%calls == calls_before
        if (d%turns > 0) at_rest = at_rest .or. f_before - d%f <= negligible_fall(d)
        ! Towards a flat or pointed minimum at 0, every turn is like the one before.
        d%at_rest = at_rest .or. (abs(f_before) < d%settings%tolerance*(d%f_far - d%f) &
            .and. all(abs(d%previous) < d%settings%tolerance*d%first_steps))
        d%turns = min(d%turns, huge(0) - 1) + 1
        if (.not. (was_at_rest .and. d%at_rest)) return
        if (d%f_tested - d%f <= seen%negligible) call turn_to_ranks(d)

    contains

        pure real(wp) function rate()
            rate = (f_before - d%f)/max(d%objective%calls - calls_before, 1)
        end function rate
    end subroutine run_smooth_method

    !> Differences over short steps mean something only if the noise is far below F's changes.
    recursive subroutine require_smoothness(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: share = 1.0e-6_wp

        if (.not. d%knows_noise) then
            call measure_noise(d)
            call recentre(d)
        end if
        if (.not. is_noisy(d)) return
        if (d%found%noise > share*max(d%level, d%f_tested - d%f)) d%method = by_model
    end subroutine require_smoothness

    !> There is a restart at rest, after a long way or many decades, and now and then in a
    !> slow descent.
    pure subroutine plan_next_turn(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: long_way = 1.0e4_wp, many_decades = 7
        integer, parameter :: slow = 8
        integer :: i

        d%turns_since_rest = merge(0, min(d%turns_since_rest, huge(0) - 1) + 1, d%at_rest)
        d%needs_restart = d%at_rest .or. is_bad(d%f_origin) .or. mod(d%turns_since_rest, slow) == 0
        call recentre(d)
        do i = 1, d%n
            associate (x => d%x(i), before => d%measured_at(i))
                if (abs(x/2 - before/2)/long_way > max(d%intervals(i), d%scales(i))) then
                    d%needs_restart = .true.
                else if (same_sign(x, before)) then
                    if (abs(log_ratio(x, before)) > many_decades) d%needs_restart = .true.
                end if
            end associate
        end do
        if (d%turns_since_rest >= 2) call straighten(d)
    end subroutine plan_next_turn

    !> Put each variable on the scale, linear or logarithmic, that makes the path straightest. On a
    !> straight path the ratio of the latest move to the one before is the same for them all.
    pure subroutine straighten(d)
        type(descent), intent(inout) :: d
        integer, parameter :: linear = 1, logarithmic = 2
        real(wp) :: shared
        integer :: i

        associate (ratios => d%batch(:, :2), x => d%x, y => d%previous, z => d%earlier)
            do i = 1, d%n
                ratios(i, :) = capped_quotient(x(i)/2 - y(i)/2, y(i)/2 - z(i)/2)
                if (.not. (same_sign(x(i), y(i)) .and. same_sign(y(i), z(i)))) cycle
                ratios(i, logarithmic) = capped_quotient(log_ratio(x(i), y(i)), &
                    log_ratio(y(i), z(i)))
            end do
            shared = most_shared(ratios)
            if (shared == 0) return
            do i = 1, d%n
                d%frame%logarithmic(i) = extent(d%frame, i) < abs(x(i)) &
                    .and. abs(ratios(i, logarithmic) - shared) < abs(ratios(i, linear) - shared)
            end do
        end associate
    end subroutine straighten

    !> The positive element that the rows come nearest to sharing, or 0 if there is none.
    pure real(wp) function most_shared(ratios) result(shared)
        real(wp), intent(in) :: ratios(:, :)
        real(wp) :: least, misfit
        integer :: i, j, k

        shared = 0
        least = cap
        do k = 1, size(ratios, 2)
            do j = 1, size(ratios, 1)
                if (ratios(j, k) <= 0) cycle
                misfit = 0
                do i = 1, size(ratios, 1)
                    misfit = misfit + min(1.0_wp, &
                        capped_quotient(minval(abs(ratios(i, :) - ratios(j, k))), ratios(j, k)))
                end do
                if (misfit >= least) cycle
                least = misfit
                shared = ratios(j, k)
            end do
        end do
    end function most_shared

    !> Whether F or x has run to the end of the numbers.
    pure logical function has_no_bottom(d)
        type(descent), intent(in) :: d
        real(wp), parameter :: edge = 1.0e280_wp

        has_no_bottom = d%f <= -bad_value &
            .or. any(abs(d%x) > edge .and. abs(d%x)/2 > abs(d%previous))
    end function has_no_bottom
end module nag_compat_descent_turns
