!> Brent's search for a minimum in one variable (Algorithms for Minimization without Derivatives,
!> 1973, chapter 5). The caller asks for the next point, and gives its value back.
module nag_compat_companions_brent
    use nag_compat_arithmetic, only: bad_value, smaller_golden_part
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: accept, choose_point, has_converged, new_search, starting_point

    !> The share of the way to an open end that one step covers.
    real(wp), parameter :: stride = 0.9_wp

    type, public :: brent_search
        !> The tolerance at x is relative*|x| + absolute.
        real(wp) :: relative, absolute
        !> The interval that holds the minimum. An end is open until a point has taken its place.
        real(wp) :: a, b
        logical :: a_open = .true., b_open = .true.
        !> The best point, the second best, and the one that was second best before that.
        real(wp) :: x, w, v, fx, fw, fv
        !> The last step, and the one before it.
        real(wp) :: step = 0, earlier_step = 0
        integer :: points = 1
    end type brent_search

contains

    !> The first is Brent's. In case F is bad there, the later ones fill the interval evenly.
    pure real(wp) function starting_point(a, b, attempt)
        real(wp), intent(in) :: a, b
        integer, intent(in) :: attempt

        starting_point = a + modulo(attempt*smaller_golden_part, 1.0_wp)*(b - a)
    end function starting_point

    pure type(brent_search) function new_search(relative, absolute, a, b, x, f) result(s)
        real(wp), intent(in) :: relative, absolute, a, b, x, f

        s = brent_search(relative, absolute, a, b, x=x, w=x, v=x, fx=f, fw=f, fv=f)
    end function new_search

    !> The least step. It always changes x.
    pure real(wp) function tolerance(s)
        type(brent_search), intent(in) :: s

        tolerance = max(s%relative*abs(s%x) + s%absolute, spacing(s%x))
    end function tolerance

    pure logical function has_converged(s)
        type(brent_search), intent(in) :: s

        has_converged = max(s%x - s%a, s%b - s%x) <= 2*tolerance(s)
    end function has_converged

    !> Golden sections need some 40 points to reach a minimum at an end, more than callers allow.
    !> So while three or more points fall towards an open end, the search strides towards it.
    pure subroutine choose_point(s, u)
        type(brent_search), intent(inout) :: s
        real(wp), intent(out) :: u
        real(wp) :: tol, to_open_end, to_far_end, step
        logical :: found

        tol = tolerance(s)
        to_open_end = 0
        if (s%points >= 3 .and. s%a_open) to_open_end = s%a - s%x
        if (s%points >= 3 .and. s%b_open) to_open_end = s%b - s%x
        to_far_end = merge(s%b, s%a, s%b - s%x > s%x - s%a) - s%x
        call parabolic_step(s, tol, step, found)

        if (abs(to_open_end) > 2*tol) then
            s%earlier_step = to_open_end
            step = stride*to_open_end
        else if (found) then
            s%earlier_step = s%step
            if (min(s%x + step - s%a, s%b - s%x - step) < 2*tol) step = sign(tol, to_far_end)
        else
            s%earlier_step = to_far_end
            step = smaller_golden_part*to_far_end
        end if
        s%step = step
        u = s%x + sign(max(abs(step), tol), step)
    end subroutine choose_point

    !> The step p/q to the vertex of the parabola through x, w and v. It must stay in the interval
    !> and be less than half of the step before last, which an overflow's NaN is not.
    pure subroutine parabolic_step(s, tol, step, found)
        type(brent_search), intent(in) :: s
        real(wp), intent(in) :: tol
        real(wp), intent(out) :: step
        logical, intent(out) :: found
        real(wp) :: p, q, by_w, by_v

        step = 0
        found = abs(s%earlier_step) > tol .and. max(-s%fx, s%fw, s%fv) < bad_value
        if (.not. found) return
        by_w = (s%x - s%w)*(s%fx - s%fv)
        by_v = (s%x - s%v)*(s%fx - s%fw)
        p = (s%x - s%w)*by_w - (s%x - s%v)*by_v
        q = 2*(by_v - by_w)
        if (q < 0) p = -p
        q = abs(q)
        found = abs(p) < abs(q*s%earlier_step)/2 .and. p > q*(s%a - s%x) .and. p < q*(s%b - s%x)
        if (found) step = p/q
    end subroutine parabolic_step

    !> Narrow the interval to the side of the better of u and x, and rank u among the points.
    pure subroutine accept(s, u, fu)
        type(brent_search), intent(inout) :: s
        real(wp), intent(in) :: u, fu
        logical :: improves

        s%points = s%points + 1
        improves = fu <= s%fx
        if (improves .eqv. u < s%x) then
            s%b = max(u, s%x)
            s%b_open = .false.
        else
            s%a = min(u, s%x)
            s%a_open = .false.
        end if

        if (improves .or. fu <= s%fw .or. s%w == s%x) then
            s%v = s%w
            s%fv = s%fw
            s%w = merge(s%x, u, improves)
            s%fw = merge(s%fx, fu, improves)
        else if (fu <= s%fv .or. s%v == s%x .or. s%v == s%w) then
            s%v = u
            s%fv = fu
        end if
        if (improves) then
            s%x = u
            s%fx = fu
        end if
    end subroutine accept
end module nag_compat_companions_brent
