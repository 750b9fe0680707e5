!> The choices between turns: the method, the scale of each variable, and when to measure again.
module nag_compat_descent_turns
    use nag_compat_arithmetic, only: bad_value, cap, capped_quotient, is_bad, same_sign
    use nag_compat_descent_frame, only: align_axes, extent
    use nag_compat_descent_secants, only: run_secants
    use nag_compat_descent_stage, only: run_stage
    use nag_compat_descent_state, only: descent, recentre
    use nag_compat_exponential, only: log_ratio
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: begin_turn, has_no_bottom, plan_next_turn, run_method

contains

    pure subroutine begin_turn(d)
        type(descent), intent(inout) :: d

        call recentre(d)
        d%earlier(:) = d%previous
        d%previous(:) = d%x
    end subroutine begin_turn

    !> Quasi-Newton steps go on until they fail, and return if BOBYQA then does no better.
    recursive subroutine run_method(d, at_rest)
        type(descent), target, intent(inout) :: d
        logical, intent(out) :: at_rest
        real(wp) :: f_before
        logical :: failed
        integer :: calls_before

        f_before = d%f
        calls_before = d%objective%calls
        if (d%by_secants .and. .not. is_bad(d%f)) then
            call run_secants(d, at_rest, failed)
            d%secant_rate = rate()
            d%by_secants = .not. failed
            if ((at_rest .or. failed) .and. may_be_in_a_ripple(d)) then
                call widen(d)
                at_rest = .false.
            end if
        else
            call run_stage(d, at_rest)
            if (.not. is_bad(f_before)) d%by_secants = d%secant_rate > rate()
        end if
        d%turns = min(d%turns, huge(0) - 1) + 1

    contains

        pure real(wp) function rate()
            rate = (f_before - d%f)/max(d%objective%calls - calls_before, 1)
        end function rate
    end subroutine run_method

    !> Whether F curves far more sharply here, along some variable, than it did over its unit.
    pure logical function may_be_in_a_ripple(d)
        type(descent), intent(in) :: d
        real(wp), parameter :: shrinkage = 4
        integer :: i

        may_be_in_a_ripple = .false.
        if (d%has_widened .or. d%units_level == 0) return
        do i = 1, d%n
            if (capped_quotient(extent(d%frame, i), d%units(i)) &
                < sqrt(capped_quotient(d%level, d%units_level))/shrinkage) then
                may_be_in_a_ripple = .true.
            end if
        end do
    end function may_be_in_a_ripple

    !> Give BOBYQA one turn in the measured units, whose steps pass over ripples.
    pure subroutine widen(d)
        type(descent), intent(inout) :: d

        d%by_secants = .false.
        d%has_widened = .true.
        call align_axes(d%frame, d%units)
        d%level = d%units_level
    end subroutine widen

    !> Units are measured again at rest, after a long way or many decades, and now and then in a
    !> slow descent.
    pure subroutine plan_next_turn(d, at_rest, has_leapt)
        type(descent), intent(inout) :: d
        logical, intent(in) :: at_rest, has_leapt
        real(wp), parameter :: long_way = 1.0e4_wp, many_decades = 7
        integer, parameter :: slow = 8
        integer :: i

        d%at_rest = at_rest
        if (at_rest) d%f_at_rest = d%f
        d%restless = merge(0, min(d%restless, huge(0) - 1) + 1, at_rest)
        d%needs_units = at_rest .or. has_leapt .or. is_bad(d%f_origin) &
            .or. mod(d%restless, slow) == 0
        call recentre(d)
        do i = 1, d%n
            associate (x => d%x(i), before => d%measured_at(i))
                if (abs(x/2 - before/2)/long_way > max(d%units(i), d%yardsticks(i))) then
                    d%needs_units = .true.
                else if (same_sign(x, before)) then
                    if (abs(log_ratio(x, before)) > many_decades) d%needs_units = .true.
                end if
            end associate
        end do
        if (d%restless >= 2) call straighten(d)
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
