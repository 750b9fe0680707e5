!> Calls of F: the limit on their number, requests to stop, and bad values.
!>
!> A value is bad if it is not finite, or so much larger than the usual ones that it can only be a
!> signal of failure. The model gets a moderate stand-in for it, which steers the search away.
module nag_compat_bobyqa_evaluation
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_bobyqa_settings, only: bobyqa_call_limit, bobyqa_running, bobyqa_stopped
    use nag_compat_bobyqa_state, only: bobyqa_state
    use nag_compat_bobyqa_units, only: adapt_value_unit, unit_near
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: admit_first_values, call_at_trial, call_at_x, evaluate_trial, is_bad

    !> The ratio to the usual size above which a value is bad. Powell's arithmetic overflows near
    !> here, so the penalties that it can take keep their effect on the iterates.
    real(wp), parameter :: bad_ratio = 2.0_wp**340

contains

    !> f = F(x) in the caller's units, or huge(f) if that is not finite or the solve has ended.
    recursive subroutine call_at_x(s, objective, f)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        real(wp), intent(out) :: f

        if (s%calls >= s%settings%max_calls) then
            s%status = bobyqa_call_limit
        else
            call objective%evaluate(s%x, f)
            s%calls = s%calls + 1
            if (objective%stopped) s%status = bobyqa_stopped
        end if
        if (s%status /= bobyqa_running) then
            f = huge(f)
        else if (.not. ieee_is_finite(f)) then
            f = huge(f)
        else if (f < s%lowest_f .or. .not. s%has_lowest) then
            s%has_lowest = .true.
            s%lowest_f = f
            s%lowest_x(:) = s%x
        end if
    end subroutine call_at_x

    !> The same at the trial point. Rounding never takes x outside the bounds, or off one.
    recursive subroutine call_at_trial(s, objective, f)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        real(wp), intent(out) :: f
        integer :: i

        do i = 1, s%n
            s%x(i) = min(max(s%lower(i), s%origin(i) + s%length_unit*s%trial(i)), s%upper(i))
            if (s%trial(i) == s%low(i)) s%x(i) = s%lower(i)
            if (s%trial(i) == s%high(i)) s%x(i) = s%upper(i)
        end do
        call call_at_x(s, objective, f)
    end subroutine call_at_trial

    !> The value that the model is to take at the trial point. It may change the unit of F.
    recursive subroutine evaluate_trial(s, objective, value, bad)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        real(wp), intent(out) :: value
        logical, intent(out) :: bad
        real(wp) :: f

        call call_at_trial(s, objective, f)
        bad = is_bad(f, s%usual_size)
        if (.not. bad) then
            s%usual_size = max(s%usual_size, abs(f))
            call adapt_value_unit(s, f)
            value = f/s%value_unit
        else
            s%bad_calls = s%bad_calls + 1
            value = maxval(s%values, mask=.not. s%stand_in)
        end if
    end subroutine evaluate_trial

    !> Choose the unit of F from the first m values, and convert them to it. `usable` is false if
    !> they are all bad.
    subroutine admit_first_values(s, usable)
        type(bobyqa_state), intent(inout) :: s
        logical, intent(out) :: usable
        real(wp) :: least, largest, stand_in

        least = huge(least)
        if (any(s%values /= 0)) least = minval(abs(s%values), mask=s%values /= 0)
        s%stand_in(:) = is_bad(s%values, max(1.0_wp, least))
        s%bad_calls = s%bad_calls + count(s%stand_in)
        usable = .not. all(s%stand_in)
        if (.not. usable) return

        largest = maxval(abs(s%values), mask=.not. s%stand_in)
        s%usual_size = max(1.0_wp, largest)
        s%value_unit = unit_near(largest)
        where (s%stand_in) s%values = s%values(s%best)
        s%values(:) = s%values/s%value_unit
        stand_in = maxval(s%values)
        if (stand_in == s%values(s%best)) stand_in = stand_in + 1
        where (s%stand_in) s%values = stand_in
    end subroutine admit_first_values

    elemental logical function is_bad(f, usual_size)
        !> A result of `call_at_x`.
        real(wp), intent(in) :: f
        !> At least 1.
        real(wp), intent(in) :: usual_size

        is_bad = f == huge(f) .or. max(f, 1.0_wp)/bad_ratio > usual_size
    end function is_bad
end module nag_compat_bobyqa_evaluation
