!> The units of length and of F.
!>
!> The method forms cubes of F and fourth powers of lengths, which would soon leave the range of
!> a real. So it works in units that follow the problem. They are powers of two, and every formula
!> is homogeneous, so a change of unit changes no iterate.
module nag_compat_bobyqa_units
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_bobyqa_state, only: bobyqa_state
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: adapt_length_unit, adapt_value_unit, offset, unit_near

    !> The offset of any bound that is too far away to matter. Its square is finite.
    real(wp), parameter :: far = 2.0_wp**500
    !> A unit changes when what it measures is off by more than this factor.
    real(wp), parameter :: drift = 2.0_wp**32

contains

    !> A power of two of about this magnitude, with a reciprocal that is also a normal number.
    pure real(wp) function unit_near(magnitude)
        real(wp), intent(in) :: magnitude

        unit_near = scale(1.0_wp, max(-1000, min(exponent(magnitude), 1000)))
    end function unit_near

    !> (to - from)/unit, but no more than `far` in modulus, and without overflow.
    pure real(wp) function offset(from, to, unit)
        real(wp), intent(in) :: from, to, unit
        real(wp) :: half, limit

        half = 0.5_wp*to - 0.5_wp*from
        limit = (0.5_wp*far)*min(unit, far)
        if (abs(half) > limit .and. unit < far) half = sign(limit, half)
        offset = 2*(half/unit)
    end function offset

    !> Keep the trust-region radius near 1. No step may be pending.
    subroutine adapt_length_unit(s)
        type(bobyqa_state), intent(inout) :: s
        real(wp) :: factor
        integer :: i

        if (s%delta > drift .and. s%length_unit < 2.0_wp**960) then
            factor = 1/drift
        else if (s%delta < 1/drift .and. s%length_unit > 2.0_wp**(-960)) then
            factor = drift
        else
            return
        end if
        s%length_unit = s%length_unit/factor
        do i = 1, s%n
            s%low(i) = rescaled_bound(s%low(i), s%lower(i))
            s%high(i) = rescaled_bound(s%high(i), s%upper(i))
        end do
        s%delta = s%delta*factor
        s%rho = s%rho*factor
        s%points = s%points*factor
        s%point_rows = s%point_rows*factor
        s%centre(:) = s%centre*factor
        s%along_centre(:) = s%along_centre*factor**2
        s%distances(:) = s%distances*factor**2
        s%gradient(:) = s%gradient/factor
        s%hessian = s%hessian/factor**2
        s%weights(:) = s%weights/factor**4
        s%z = s%z/factor**2
        s%xi = s%xi/factor
        s%upsilon = s%upsilon*factor**2

    contains

        pure real(wp) function rescaled_bound(old, bound)
            real(wp), intent(in) :: old, bound

            if (abs(old) < far) then
                rescaled_bound = max(-far, min(old*factor, far))
            else
                rescaled_bound = offset(s%origin(i), bound, s%length_unit)
            end if
        end function rescaled_bound
    end subroutine adapt_length_unit

    !> Keep the model near 1 in size, given a new value f in the caller's units.
    subroutine adapt_value_unit(s, f)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: f
        real(wp) :: magnitude, unit
        integer :: shift

        if (abs(f)/drift > s%value_unit) then
            unit = unit_near(f)
        else if (abs(f) < s%value_unit/drift**2) then
            magnitude = model_size(s)
            if (.not. ieee_is_finite(magnitude)) return
            if (magnitude >= 1/drift) return
            magnitude = max(magnitude*s%value_unit, abs(f))
            if (magnitude == 0) return
            unit = unit_near(magnitude)
        else
            return
        end if
        shift = exponent(s%value_unit) - exponent(unit)
        s%value_unit = unit
        s%values(:) = scale(s%values, shift)
        s%gradient(:) = scale(s%gradient, shift)
        s%hessian = scale(s%hessian, shift)
        s%weights(:) = scale(s%weights, shift)
        s%errors = scale(s%errors, shift)
        s%predicted = scale(s%predicted, shift)
    end subroutine adapt_value_unit

    !> The largest of the values, and of the model's terms at the distance delta.
    pure real(wp) function model_size(s)
        type(bobyqa_state), intent(in) :: s

        model_size = max(maxval(abs(s%values)), maxval(s%errors), &
            maxval(abs(s%gradient))*s%delta, maxval(abs(s%hessian))*s%delta**2, &
            maxval(abs(s%weights))*(s%delta**2)**2)
    end function model_size
end module nag_compat_bobyqa_units
