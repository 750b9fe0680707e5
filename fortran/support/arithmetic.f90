!> Arithmetic that cannot overflow, bad values of F, and parabolas.
module nag_compat_arithmetic
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: capped_product, capped_quotient, clipped, golden_cut, height, is_bad, &
        minimiser, negated, parabola_through, reach, same_sign, stand_in_above, tamed

    !> What the method sees for a value of F that is not finite, or is so large that it can only be
    !> a signal of failure. It is compared like any other value, but takes no part in arithmetic.
    real(wp), parameter, public :: bad_value = 1.0e270_wp
    !> What a capped operation gives in place of infinity. A few such numbers can still be added.
    real(wp), parameter, public :: cap = 1.0e300_wp
    real(wp), parameter, public :: larger_golden_part = (sqrt(5.0_wp) - 1)/2
    real(wp), parameter, public :: smaller_golden_part = (3 - sqrt(5.0_wp))/2

    !> P(t) = f1 + slope (t - t1) + curvature (t - t1)(t - t2).
    type, public :: parabola
        real(wp) :: t1, t2, f1, slope, curvature
    end type parabola

contains

    !> The method's value for any result of F.
    elemental real(wp) function tamed(f)
        real(wp), intent(in) :: f

        tamed = bad_value
        if (ieee_is_finite(f)) tamed = clipped(f, -bad_value, bad_value)
    end function tamed

    elemental logical function is_bad(f)
        real(wp), intent(in) :: f

        is_bad = f >= bad_value
    end function is_bad

    !> What to interpolate in place of a bad value, given the range of the good ones. It is high
    !> enough to repel the search, and low enough not to swamp them.
    pure real(wp) function stand_in_above(least, greatest) result(stand_in)
        real(wp), intent(in) :: least, greatest

        stand_in = greatest + (greatest - least)
        if (stand_in <= greatest) stand_in = greatest + abs(greatest)
        if (stand_in <= greatest) stand_in = 1
    end function stand_in_above

    elemental real(wp) function clipped(t, low, high)
        real(wp), intent(in) :: t, low, high

        clipped = min(max(t, low), high)
    end function clipped

    !> Whether both are positive, or both negative.
    elemental logical function same_sign(a, b)
        real(wp), intent(in) :: a, b

        same_sign = min(a, b) > 0 .or. max(a, b) < 0
    end function same_sign

    !> a/b, with `cap` for an overflow and 0 for 0/0.
    elemental real(wp) function capped_quotient(a, b) result(quotient)
        real(wp), value, intent(in) :: a, b

        if (abs(a) < min(abs(b), 1.0_wp)*cap) then
            quotient = a/b
        else if (a == 0) then
            quotient = 0
        else
            quotient = sign(cap, a)*sign(1.0_wp, b)
        end if
    end function capped_quotient

    !> a*b, with `cap` for an overflow.
    elemental real(wp) function capped_product(a, b) result(ab)
        real(wp), value, intent(in) :: a, b

        if (max(abs(a), abs(b)) < sqrt(cap)) then
            ab = a*b
        else if (abs(a) <= cap/max(abs(b), 1.0_wp)) then
            ab = a*b
        else
            ab = sign(cap, a)*sign(1.0_wp, b)
        end if
    end function capped_product

    !> The golden section of the interval from a to b. The better end gets the larger part, and a
    !> gets it on a tie.
    pure real(wp) function golden_cut(a, b, f_a, f_b)
        real(wp), intent(in) :: a, b, f_a, f_b

        golden_cut = a + merge(larger_golden_part, smaller_golden_part, f_a <= f_b)*(b - a)
    end function golden_cut

    !> How far to go from x towards y: all the way, unless y is far larger. NAG calls it subint.
    pure real(wp) function reach(x, y)
        real(wp), intent(in) :: x, y

        reach = y
        if (1000*abs(x) < 1) then
            if (abs(y) > 1000) reach = sign(1.0_wp, y)
        else if (abs(y) > 1000*abs(x)) then
            reach = sign(10*abs(x), y)
        end if
    end function reach

    pure type(parabola) function parabola_through(t, f) result(p)
        real(wp), intent(in) :: t(3), f(3)

        p%t1 = t(1)
        p%t2 = t(2)
        p%f1 = f(1)
        p%slope = capped_quotient(f(2) - f(1), t(2) - t(1))
        p%curvature = capped_quotient(capped_quotient(f(3) - f(2), t(3) - t(2)) - p%slope, &
            t(3) - t(1))
    end function parabola_through

    pure type(parabola) function negated(p)
        type(parabola), intent(in) :: p

        negated = parabola(p%t1, p%t2, -p%f1, -p%slope, -p%curvature)
    end function negated

    pure real(wp) function height(p, t)
        type(parabola), intent(in) :: p
        real(wp), intent(in) :: t

        height = (p%f1 + capped_product(p%slope, t - p%t1)) &
            + capped_product(capped_product(p%curvature, t - p%t1), t - p%t2)
    end function height

    !> Where a parabola is least on [low, high]. Of two equal ends it is the upper.
    pure real(wp) function minimiser(p, low, high) result(t)
        type(parabola), intent(in) :: p
        real(wp), intent(in) :: low, high

        if (p%curvature > 0) then
            t = (p%t1 + p%t2)/2 - capped_quotient(p%slope, p%curvature)/2
            if (low <= t .and. t <= high) return
        end if
        if (p%curvature == 0) then
            t = merge(low, high, p%slope > 0)
        else
            t = merge(low, high, height(p, low) < height(p, high))
        end if
    end function minimiser
end module nag_compat_arithmetic
