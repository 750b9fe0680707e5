!> The move of a line search that minimises the quartic through its five samples.
module nag_compat_mcs_quartic
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_samples, only: guarded, is_usable, line_samples
    implicit none
    private
    public :: quartic_move

    !> phi(3) + size*(c(1) u + c(2) u**2 + c(3) u**3 + c(4) u**4), where u = (t - t(3))/span. The
    !> largest coefficient is 1 in size, so nothing overflows whatever the units of t and F.
    type :: quartic
        real(wp) :: c(4), size, span
    end type quartic

    !> A smaller leading coefficient only puts two of the turning points further out of reach.
    real(wp), parameter :: least_leading = 1.0e-60_wp
    !> No guarded point is as far as this from the middle sample, in units of the span.
    real(wp), parameter :: beyond_guard = 12
    integer, parameter :: max_root_steps = 100

contains

    !> `found` is false unless the quartic rises at both ends. t has yet to be guarded.
    pure subroutine quartic_move(s, t, found)
        type(line_samples), intent(in) :: s
        real(wp), intent(out) :: t
        logical, intent(out) :: found
        type(quartic) :: q
        real(wp) :: peak, dip, left, right, rise_left, rise_right, highest
        logical :: two_minima

        t = s%t(3)
        call fit_quartic(s, q, found)
        if (.not. found) return
        call find_inflections(q, peak, dip, two_minima)
        if (.not. two_minima) then
            t = s%t(3) + q%span*turning_point(q, -beyond_guard, beyond_guard)
            return
        end if

        peak = clipped(peak, -beyond_guard, beyond_guard)
        dip = clipped(dip, -beyond_guard, beyond_guard)
        left = guarded(s, s%t(3) + q%span*turning_point(q, -beyond_guard, peak))
        right = guarded(s, s%t(3) + q%span*turning_point(q, dip, beyond_guard))
        rise_left = rise(q, (left - s%t(3))/q%span)
        rise_right = rise(q, (right - s%t(3))/q%span)
        highest = maxval(s%phi(:5)) - s%phi(3)
        if (right > s%t(5) .and. rise_right < highest) then
            t = right
        else if (left < s%t(1) .and. rise_left < highest) then
            t = left
        else
            t = merge(left, right, rise_left < rise_right)
        end if
    end subroutine quartic_move

    pure subroutine fit_quartic(s, q, found)
        type(line_samples), intent(in) :: s
        type(quartic), intent(out) :: q
        logical, intent(out) :: found
        real(wp) :: d(5), u(5), c(0:4)
        integer :: order, j, k

        ! A power of two, so that the change of unit is exact.
        q%span = scale(1.0_wp, exponent(s%t(5) - s%t(1)))
        d = s%phi(:5)
        do order = 1, 4
            do j = 5, order + 1, -1
                d(j) = capped_quotient(d(j) - d(j - 1), (s%t(j) - s%t(j - order))/q%span)
            end do
        end do
        found = is_usable(d(5)) .and. all(abs(d) < cap)
        if (.not. found) return

        ! Horner's rule on Newton's form, with polynomials in u for numbers.
        u = (s%t(:5) - s%t(3))/q%span
        c = 0
        do j = 5, 1, -1
            do k = 4, 1, -1
                c(k) = c(k - 1) - u(j)*c(k)
            end do
            c(0) = d(j) - u(j)*c(0)
        end do
        q%size = maxval(abs(c(1:)))
        q%c = c(1:)/q%size
        q%c(4) = max(q%c(4), least_leading)
    end subroutine fit_quartic

    !> Where the derivative has its local maximum and minimum, if it changes sign between them.
    pure subroutine find_inflections(q, peak, dip, two_minima)
        type(quartic), intent(in) :: q
        real(wp), intent(out) :: peak, dip
        logical, intent(out) :: two_minima
        real(wp) :: discriminant, w

        peak = 0
        dip = 0
        discriminant = 9*q%c(3)**2 - 24*(q%c(4)*q%c(2))
        two_minima = discriminant > 0
        if (.not. two_minima) return
        w = -(3*q%c(3) + sign(sqrt(discriminant), q%c(3)))/2
        peak = min(w/(6*q%c(4)), q%c(2)/w)
        dip = max(w/(6*q%c(4)), q%c(2)/w)
        two_minima = derivative(q, peak) >= 0 .and. derivative(q, dip) <= 0
    end subroutine find_inflections

    !> The one zero of the derivative in [first, last], or the end beyond which it lies. Newton's
    !> method finds it, with bisection for any step that leaves the bracket.
    pure real(wp) function turning_point(q, first, last) result(u)
        type(quartic), intent(in) :: q
        real(wp), intent(in) :: first, last
        real(wp) :: low, high, residual, next
        integer :: step

        low = first
        high = last
        u = low
        if (derivative(q, low) >= 0) return
        u = high
        if (derivative(q, high) <= 0) return
        u = clipped(0.0_wp, low, high)
        do step = 1, max_root_steps
            residual = derivative(q, u)
            if (residual < 0) low = u
            if (residual > 0) high = u
            next = u - capped_quotient(residual, 2*q%c(2) + u*(6*q%c(3) + u*(12*q%c(4))))
            if (abs(next - u) <= 2*epsilon(u)*abs(u)) return
            if (.not. (low < next .and. next < high)) next = (low + high)/2
            if (next == low .or. next == high) return
            u = next
        end do
    end function turning_point

    !> The quartic at u, less its value at the middle sample.
    pure real(wp) function rise(q, u)
        type(quartic), intent(in) :: q
        real(wp), intent(in) :: u

        rise = capped_product(q%size, u*(q%c(1) + u*(q%c(2) + u*(q%c(3) + u*q%c(4)))))
    end function rise

    pure real(wp) function derivative(q, u)
        type(quartic), intent(in) :: q
        real(wp), intent(in) :: u

        derivative = q%c(1) + u*(2*q%c(2) + u*(3*q%c(3) + u*(4*q%c(4))))
    end function derivative
end module nag_compat_mcs_quartic
