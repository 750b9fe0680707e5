!> Calls of F: the limit on their number, requests to stop, and bad values.
!>
!> A value is bad if it is not finite, or so much larger than the usual ones that it can only be a
!> signal of failure. The model gets a stand-in for it: its own prediction if that is a rise, and
!> otherwise a slight rise. Larger stand-ins spoil the model, and jam the search more often.
module nag_compat_bobyqa_evaluation
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_bobyqa_settings, only: bobyqa_call_limit, bobyqa_damaged, &
        bobyqa_running, bobyqa_stopped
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

    !> The value that the model is to take at the trial point, given s%predicted. The unit of F
    !> may change.
    recursive subroutine evaluate_trial(s, objective, value)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        real(wp), intent(out) :: value
        real(wp) :: f, previous_f

        previous_f = s%lowest_f
        call call_at_trial(s, objective, f)
        if (is_bad(f, s%usual_size)) then
            value = s%values(s%best) + max(s%predicted, -0.1_wp*s%predicted)
            ! A lone bad value where the model expects a rise is no obstacle.
            call note_bad_value(s, obstructs=s%predicted < 0 .or. s%calls - s%last_bad_call <= 4)
            return
        end if
        s%usual_size = max(s%usual_size, abs(f))
        call adapt_value_unit(s, f)
        value = f/s%value_unit

        ! A fall off such a cliff shows that all the values so far were bad. The run is void.
        if (f /= 0 .and. is_bad(previous_f, max(1.0_wp, abs(f)))) then
            call note_bad_value(s, obstructs=.true.)
            s%status = bobyqa_damaged
        end if
    end subroutine evaluate_trial

    pure subroutine note_bad_value(s, obstructs)
        type(bobyqa_state), intent(inout) :: s
        logical, value :: obstructs

        s%last_bad_call = s%calls
        if (obstructs) s%obstructed_rho = s%rho*s%length_unit
    end subroutine note_bad_value

    !> Choose the unit of F from the first m values, and convert them to it. Bad ones get the
    !> largest good value. `usable` is false if they are all bad.
    subroutine admit_first_values(s, usable)
        type(bobyqa_state), intent(inout) :: s
        logical, intent(out) :: usable
        real(wp) :: yardstick, least, worst
        integer :: k

        yardstick = first_usual_size(s%values)
        least = s%values(s%best)
        usable = .not. is_bad(least, yardstick)
        if (.not. usable) return
        worst = least
        do k = 1, s%m
            if (.not. is_bad(s%values(k), yardstick)) worst = max(worst, s%values(k))
        end do
        if (any(s%values > worst)) call note_bad_value(s, obstructs=.true.)
        s%usual_size = max(abs(least), abs(worst))
        s%value_unit = unit_near(s%usual_size)
        s%values(:) = min(s%values, worst)/s%value_unit
    end subroutine admit_first_values

    !> The size against which the first values are judged: that of the least one but zero. It
    !> counts as at least 1, since a value may be near zero by chance. If F is constant where it is
    !> finite, that says nothing of its scale, and a huge constant is taken as a signal of failure.
    pure real(wp) function first_usual_size(values) result(usual)
        real(wp), intent(in) :: values(:)
        real(wp) :: least

        usual = 1
        least = minval(values)
        if (all(values == least .or. values == huge(least))) return
        usual = max(usual, abs(minval(values, mask=values /= 0)))
    end function first_usual_size

    elemental logical function is_bad(f, usual_size)
        !> A result of `call_at_x`.
        real(wp), intent(in) :: f
        !> 0 if it is not known.
        real(wp), intent(in) :: usual_size

        is_bad = f == huge(f) .or. (usual_size > 0 .and. f/bad_ratio > usual_size)
    end function is_bad
end module nag_compat_bobyqa_evaluation
