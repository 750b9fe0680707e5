!> A three-point stencil along an axis of the frame, and the parabola through it.
module nag_compat_descent_stencil
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, is_bad
    use nag_compat_descent_frame, only: displace, frame, room_along
    use nag_compat_descent_state, only: descent, evaluate, evaluate_batch, noise_level
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: attainable_fall, evaluate_stencil, is_free, is_parabola, is_responsive, lower_side, &
        measure_misfit, place_stencil, point_on, read_stencil, response

    !> F at two multiples of a step, and the parabola through them and the origin.
    type, public :: stencil
        !> A multiple of the axis. It is 0 if there is no such stencil.
        real(wp) :: step = 0
        !> In steps: 1 and -1 or, beside a bound, 1 and 2 or -1 and -2.
        real(wp) :: t(2) = 0
        !> How far the bounds are, in steps: backwards and forwards.
        real(wp) :: room(2) = 0
        real(wp) :: rises(2) = 0, slope = 0, curvature = 0
        logical :: is_bad = .false.
        !> Whether F has been seen to be far from a parabola, on this stencil or a longer one.
        logical :: is_bent = .false.
        !> How far F is from the parabola at a third point, if that has been tried, and whether that
        !> is too far.
        real(wp) :: misfit = 0
        logical :: mispredicts = .false.
        !> Whether the step-size search ended here without meeting its goal.
        logical :: missed_goal = .false.
        !> Whether it is one-sided because F is bad on the other side.
        logical :: is_walled = .false.
    end type stencil

    !> A good step is about this many times shorter than the way to the bottom.
    real(wp), parameter, public :: steps_to_bottom = 8
    !> The multiple of the noise above which F responds.
    real(wp), parameter :: signal = 16
    !> The misfit that is allowed, as a share of the change. exp(t) has it over steps of about 1.
    real(wp), parameter, public :: allowed_misfit = 0.03_wp

contains

    !> Choose the two points for a step along axis j, which is shortened if the bounds require it.
    pure type(stencil) function place_stencil(d, j, step) result(r)
        type(descent), intent(in) :: d
        integer, intent(in) :: j
        real(wp), intent(in) :: step
        real(wp) :: room(2)

        room = room_along(d%frame, j, d%lower, d%upper)
        r%step = min(max(step, shortest_step(d, j)), max(minval(room), maxval(room)/2))
        if (r%step == 0) return
        r%room = capped_quotient(room, r%step)
        if (r%step <= minval(room)) then
            r%t = [1, -1]
        else
            r%t = merge(1, -1, room(2) > room(1))*[1, 2]
        end if
    end function place_stencil

    !> The least multiple of axis j that moves some variable by well over its rounding.
    pure real(wp) function shortest_step(d, j) result(step)
        type(descent), intent(in) :: d
        integer, intent(in) :: j
        integer :: i

        step = cap
        do i = 1, d%n
            step = min(step, &
                capped_quotient(16*spacing(d%frame%origin(i)), abs(d%frame%axes(i, j))))
        end do
    end function shortest_step

    !> The point t steps along axis j.
    pure subroutine point_on(fr, j, r, t, x)
        type(frame), intent(in) :: fr
        integer, intent(in) :: j
        type(stencil), intent(in) :: r
        real(wp), intent(in) :: t
        real(wp), contiguous, intent(out) :: x(:)

        x(:) = capped_product(t*r%step, fr%axes(:, j))
        call displace(fr, x)
    end subroutine point_on

    recursive subroutine evaluate_stencil(d, j, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(stencil), intent(inout) :: r
        integer :: k

        do k = 1, 2
            call point_on(d%frame, j, r, r%t(k), d%batch(:, k))
        end do
        call evaluate_batch(d, 2)
        call read_stencil(d, r, d%values(:2))
    end subroutine evaluate_stencil

    !> Complete a stencil from the values at its two points.
    pure subroutine read_stencil(d, r, values)
        type(descent), intent(in) :: d
        type(stencil), intent(inout) :: r
        real(wp), intent(in) :: values(2)

        r%is_bad = any(is_bad(values))
        r%rises = values - d%f_origin
        if (r%is_bad .or. r%step == 0) return
        r%curvature = 2*(r%rises(2)/r%t(2) - r%rises(1)/r%t(1))/(r%t(2) - r%t(1))
        r%slope = r%rises(1)/r%t(1) - r%curvature*r%t(1)/2
        ! A step that is far too long loses the slope in the rounding of the rises.
        if (abs(r%slope) <= signal*epsilon(r%slope)*maxval(abs(r%rises))) r%slope = 0
    end subroutine read_stencil

    recursive subroutine measure_misfit(d, j, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(stencil), intent(inout) :: r
        real(wp) :: f, t

        t = r%t(lower_side(r))/2
        call point_on(d%frame, j, r, t, d%point)
        call evaluate(d, f)
        r%misfit = abs((f - d%f_origin) - t*(r%slope + r%curvature*t/2))
        ! An F that has not changed at all is on a plateau, whatever the parabola predicts.
        if (f == d%f_origin) r%misfit = max(r%misfit, minval(abs(r%rises)))
    end subroutine measure_misfit

    pure logical function is_parabola(r)
        type(stencil), intent(in) :: r

        is_parabola = r%misfit <= allowed_misfit*(abs(r%slope) + abs(r%curvature))
    end function is_parabola

    !> How much F changes over a stencil. A slope counts for less, since BOBYQA's ball suits axes of
    !> equal curvature.
    elemental real(wp) function response(r)
        type(stencil), intent(in) :: r

        response = max(abs(r%curvature), abs(r%slope)/steps_to_bottom)
    end function response

    elemental logical function is_responsive(d, r)
        type(descent), intent(in) :: d
        type(stencil), intent(in) :: r

        is_responsive = .not. r%is_bad &
            .and. response(r) >= signal*max(noise_level(d), 8*epsilon(d%f)*abs(d%f_origin))
    end function is_responsive

    !> Whether F responds along the axis, and no bound stands in the way down.
    elemental logical function is_free(d, r)
        type(descent), intent(in) :: d
        type(stencil), intent(in) :: r

        is_free = is_responsive(d, r) .and. r%room(merge(1, 2, r%slope > 0)) > 0
    end function is_free

    !> The fall that the parabola promises within a few steps, and within the bounds.
    elemental real(wp) function attainable_fall(r) result(fall)
        type(stencil), intent(in) :: r
        real(wp) :: t

        t = min(steps_to_bottom, r%room(merge(1, 2, r%slope > 0)))
        if (r%curvature > 0) t = min(t, capped_quotient(abs(r%slope), r%curvature))
        fall = t*(abs(r%slope) - max(r%curvature, 0.0_wp)*t/2)
    end function attainable_fall

    !> The first point of a stencil or, if they are on both sides, the lower.
    pure integer function lower_side(r) result(side)
        type(stencil), intent(in) :: r

        side = merge(2, 1, r%t(2) == -r%t(1) .and. r%rises(2) < r%rises(1))
    end function lower_side
end module nag_compat_descent_stencil
