!> The trust-region step: a small Q(centre + d), subject to |d| <= delta and the bounds.
!>
!> Conjugate gradients run until they reach the sphere |d| = delta, and then d is turned on the
!> sphere. A variable that reaches a bound is held there for the rest of the step. Throughout,
!> s%step is d, s%slope is the gradient of Q at centre + d, s%direction is zero in the held
!> variables, and s%image is the Hessian times s%direction.
module nag_compat_bobyqa_trust_step
    use nag_compat_bobyqa_registers, only: clear, peak
    use nag_compat_bobyqa_state, only: bobyqa_state, clearance, hessian_product, hessian_products, &
        n_rows, set_trial
    use nag_compat_bobyqa_target, only: lanes
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: trust_region_step

    !> The most angles that one search tries.
    integer, parameter :: max_angles = 20
    !> Each rotation but the last adds 1% to the decrease, so no round comes near this many.
    integer, parameter :: max_rotations = 10000

    type :: step_progress
        !> The number of free variables.
        integer :: free
        !> Q(centre) - Q(centre + d)
        real(wp) :: decrease = 0
        !> delta^2, less the squares of the held components of d.
        real(wp) :: radius_squared
        real(wp) :: least_curvature = -1
        !> Whether any free variable is near enough to a bound to reach it.
        logical :: near_bounds = .false.
        logical :: on_sphere = .false.
        logical :: finished = .false.
    end type step_progress

    !> A variable and one of its bounds, as in s%held. Variable 0 is none.
    type :: bound
        integer :: variable = 0
        integer :: side = 0
    end type bound

    !> Q on the arc cos(angle) d + sin(angle) v, where v is the direction: its slopes along d and
    !> -v, and its curvatures.
    type :: arc
        real(wp) :: slope_d, descent_v
        real(wp) :: curvature_vv, curvature_dv, curvature_dd
    end type arc

contains

    !> Set the trial point and the step, and leave the gradient of Q there in s%slope.
    subroutine trust_region_step(s, curvature)
        type(bobyqa_state), intent(inout) :: s
        !> The least positive curvature met; -1 if there was none, and 0 if d is on the sphere.
        real(wp), intent(out) :: curvature
        type(step_progress) :: progress
        integer :: i, round

        !$omp simd
        do i = 1, n_rows(s)
            s%step(i) = 0
            s%slope(i) = s%gradient(i)
            s%held(i) = 0
        end do
        progress%free = s%n
        do i = 1, s%n
            if (clearance(s, i) > 16*s%delta) cycle
            if (s%centre(i) <= s%low(i) .and. s%gradient(i) >= 0) then
                call hold(s, progress, bound(i, -1))
            else if (s%centre(i) >= s%high(i) .and. s%gradient(i) <= 0) then
                call hold(s, progress, bound(i, 1))
            else
                progress%near_bounds = .true.
            end if
        end do
        progress%radius_squared = s%delta**2

        ! A round ends when a variable becomes held.
        do round = 0, s%n
            if (.not. progress%on_sphere) call conjugate_gradients(s, progress)
            if (progress%on_sphere) call rotations(s, progress)
            if (progress%finished) exit
        end do
        curvature = merge(0.0_wp, progress%least_curvature, progress%on_sphere)
        call set_trial(s)
    end subroutine trust_region_step

    !> One round inside the sphere.
    subroutine conjugate_gradients(s, progress)
        type(bobyqa_state), intent(inout) :: s
        type(step_progress), intent(inout) :: progress
        real(wp) :: slope_squared, previous, ratio, gain
        type(bound) :: blocking
        integer :: steps, i

        ratio = 0
        slope_squared = free_slope_squared(s)
        do steps = 1, progress%free
            if (slope_squared*progress%radius_squared <= negligible(progress)) exit
            !$omp simd
            do i = 1, n_rows(s)
                s%direction(i) = ratio*s%direction(i) - s%slope(i)
            end do
            call zero_held(s, progress)
            call line_step(s, progress, slope_squared, gain, blocking)
            if (blocking%variable /= 0) then
                call hold(s, progress, blocking)
                progress%radius_squared = progress%radius_squared - s%step(blocking%variable)**2
                progress%on_sphere = progress%radius_squared <= 0
                return
            end if
            if (progress%on_sphere) return
            if (.not. gain > 0.01_wp*progress%decrease) exit
            previous = slope_squared
            slope_squared = free_slope_squared(s)
            ratio = slope_squared/previous
        end do
        progress%finished = .true.
    end subroutine conjugate_gradients

    !> Go along the direction as far as the least Q, the sphere or a bound, whichever is nearest.
    subroutine line_step(s, progress, slope_squared, gain, blocking)
        type(bobyqa_state), intent(inout) :: s
        type(step_progress), intent(inout) :: progress
        real(wp), intent(in) :: slope_squared
        real(wp), intent(out) :: gain
        type(bound), intent(out) :: blocking
        real(wp) :: squared, along, room, curvature, to_sphere, length
        integer :: i

        gain = 0
        call hessian_product(s, s%direction, s%image)
        squared = 0
        along = 0
        curvature = 0
        room = progress%radius_squared
        do i = 1, s%n
            squared = squared + s%direction(i)**2
            along = along + s%direction(i)*s%step(i)
            curvature = curvature + s%direction(i)*s%image(i)
            room = room - free_part(s, i, s%step(i))**2
        end do
        if (squared == 0) return
        progress%on_sphere = room <= 0
        if (progress%on_sphere) return

        to_sphere = sqrt(squared*room + along**2)
        if (along < 0) then
            to_sphere = (to_sphere - along)/squared
        else
            to_sphere = room/(to_sphere + along)
        end if
        length = to_sphere
        if (curvature > 0) length = min(length, slope_squared/curvature)
        if (progress%near_bounds) call stop_at_bounds(s, length, blocking)
        progress%on_sphere = blocking%variable == 0 .and. length >= to_sphere
        if (.not. length > 0) return

        if (blocking%variable == 0) call note_curvature(progress, curvature/squared)
        gain = max(length*(slope_squared - (0.5_wp*length)*curvature), 0.0_wp)
        progress%decrease = progress%decrease + gain
        !$omp simd
        do i = 1, n_rows(s)
            s%step(i) = s%step(i) + length*s%direction(i)
            s%slope(i) = s%slope(i) + length*s%image(i)
        end do
    end subroutine line_step

    !> Shorten a step along the direction so that it crosses no bound.
    pure subroutine stop_at_bounds(s, length, blocking)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(inout) :: length
        type(bound), intent(out) :: blocking
        real(wp) :: position, reach, gap
        integer :: i

        do i = 1, s%n
            if (s%direction(i) == 0) cycle
            ! A distant bound is passed over without a division, which could overflow. The first
            ! test settles most variables without a branch on the sign of the direction.
            position = s%centre(i) + s%step(i)
            reach = (2*abs(length))*abs(s%direction(i))
            if (min(s%high(i) - position, position - s%low(i)) > reach) cycle
            gap = merge(s%high(i), s%low(i), s%direction(i) > 0) - position
            if (gap*sign(1.0_wp, s%direction(i)) > reach) cycle
            if (gap/s%direction(i) < length) then
                length = gap/s%direction(i)
                blocking = bound(i, merge(1, -1, s%direction(i) > 0))
            end if
        end do
    end subroutine stop_at_bounds

    pure subroutine note_curvature(progress, curvature)
        type(step_progress), intent(inout) :: progress
        real(wp), intent(in) :: curvature

        if (.not. curvature > 0) return
        if (progress%least_curvature < 0 .or. curvature < progress%least_curvature) then
            progress%least_curvature = curvature
        end if
    end subroutine note_curvature

    !> One round on the sphere. The free part of d turns in the plane that it spans with the free
    !> part of the gradient. Its length, and its image s%step_image, are formed once in a round.
    subroutine rotations(s, progress)
        type(bobyqa_state), intent(inout) :: s
        type(step_progress), intent(inout) :: progress
        real(wp) :: squared, step_squared, slope_squared, area, limit, tangent, gain
        type(arc) :: path
        type(bound) :: limiting
        logical :: at_limit
        integer :: rotation, i

        progress%finished = progress%free < 2
        if (progress%finished) return
        step_squared = 0
        do rotation = 1, max_rotations
            call measure_slopes(s, squared, path%slope_d, slope_squared)
            if (rotation == 1) step_squared = squared
            area = slope_squared*step_squared - path%slope_d**2
            if (.not. area > negligible(progress)) exit
            limiting = bound()
            if (progress%near_bounds) limiting = touched_bound(s)
            if (limiting%variable /= 0) then
                call hold(s, progress, limiting)
                return
            end if

            path%descent_v = sqrt(area)
            !$omp simd
            do i = 1, n_rows(s)
                s%direction(i) = (path%slope_d*s%step(i) - step_squared*s%slope(i))/path%descent_v
            end do
            call zero_held(s, progress)
            limit = 1
            if (progress%near_bounds) call limit_angle(s, limit, limiting)
            call form_images(s, new_round=rotation == 1)
            call measure_curvatures(s, path)
            call search_arc(path, limit, tangent, gain, at_limit)
            if (.not. gain > 0) exit
            call rotate(s, tangent)
            progress%decrease = progress%decrease + gain
            if (at_limit .and. limiting%variable /= 0) then
                call hold(s, progress, limiting)
                return
            end if
            if (.not. gain > 0.01_wp*progress%decrease) exit
        end do
        progress%finished = .true.
    end subroutine rotations

    !> <d, d>, <d, slope> and <slope, slope> over the free variables.
    pure subroutine measure_slopes(s, step_squared, along, slope_squared)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(out) :: step_squared, along, slope_squared
        integer :: i

        step_squared = 0
        along = 0
        slope_squared = 0
        do i = 1, s%n
            step_squared = step_squared + free_part(s, i, s%step(i))**2
            along = along + free_part(s, i, s%step(i))*s%slope(i)
            slope_squared = slope_squared + free_part(s, i, s%slope(i))**2
        end do
    end subroutine measure_slopes

    !> Set s%image, and in a new round s%step_image too.
    subroutine form_images(s, new_round)
        type(bobyqa_state), intent(inout) :: s
        logical, intent(in) :: new_round
        integer :: i

        if (.not. new_round) then
            call hessian_product(s, s%direction, s%image)
            return
        end if
        ! mu is not in use before the step is known, so it can hold the free part of d.
        !$omp simd
        do i = 1, n_rows(s)
            s%mu(i) = free_part(s, i, s%step(i))
        end do
        call hessian_products(s, s%mu, s%step_image, s%direction, s%image)
    end subroutine form_images

    !> The first bound that a free variable has reached, if any.
    pure type(bound) function touched_bound(s) result(touched)
        type(bobyqa_state), intent(in) :: s
        integer :: i

        touched = bound()
        do i = 1, s%n
            if (s%held(i) /= 0) cycle
            if ((s%centre(i) + s%step(i)) - s%low(i) <= 0) then
                touched = bound(i, -1)
            else if ((s%high(i) - s%centre(i)) - s%step(i) <= 0) then
                touched = bound(i, 1)
            end if
            if (touched%variable /= 0) return
        end do
    end function touched_bound

    !> Reduce `limit`, the tangent of half the angle, so that the arc stays within the bounds.
    pure subroutine limit_angle(s, limit, limiting)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(inout) :: limit
        type(bound), intent(out) :: limiting
        real(wp) :: amplitude, excess, slack, rate
        integer :: i, side

        do i = 1, s%n
            if (s%held(i) /= 0) cycle
            amplitude = s%step(i)**2 + s%direction(i)**2
            do side = -1, 1, 2
                excess = amplitude - (merge(s%low(i), s%high(i), side < 0) - s%centre(i))**2
                if (.not. excess > 0) cycle
                rate = sqrt(excess) + side*s%direction(i)
                slack = merge((s%centre(i) + s%step(i)) - s%low(i), &
                    (s%high(i) - s%centre(i)) - s%step(i), side < 0)
                if (limit*rate > slack) then
                    limit = slack/rate
                    limiting = bound(i, side)
                end if
            end do
        end do
    end subroutine limit_angle

    pure subroutine measure_curvatures(s, path)
        type(bobyqa_state), intent(in) :: s
        type(arc), intent(inout) :: path
        integer :: i

        path%curvature_vv = 0
        path%curvature_dv = 0
        path%curvature_dd = 0
        do i = 1, s%n
            path%curvature_vv = path%curvature_vv + s%direction(i)*s%image(i)
            path%curvature_dv = path%curvature_dv + free_part(s, i, s%step(i))*s%image(i)
            path%curvature_dd = path%curvature_dd + free_part(s, i, s%step(i))*s%step_image(i)
        end do
    end subroutine measure_curvatures

    !> Take the best of some equally spaced tangents up to `limit`, and refine it by a parabola.
    pure subroutine search_arc(path, limit, tangent, gain, at_limit)
        type(arc), intent(in) :: path
        real(wp), intent(in) :: limit
        real(wp), intent(out) :: tangent, gain
        logical, intent(out) :: at_limit
        real(wp) :: gains(0:max_angles + lanes), bend
        integer :: angles, best

        angles = max(3, min(int(17*limit + 3.1_wp), max_angles))
        gains(0) = 0
        call sample_arc(path, limit, angles, gains(1:))
        gain = peak(max_angles, gains(1:))
        do best = 0, angles - 1
            if (gains(best) == gain) exit
        end do
        at_limit = best == angles
        tangent = (limit*best)/angles
        if (best == 0 .or. at_limit) return

        bend = ((gain + gain) - gains(best - 1)) - gains(best + 1)
        if (.not. bend > 0) return
        tangent = (limit*(best + 0.5_wp*((gains(best + 1) - gains(best - 1))/bend)))/angles
        gain = arc_gain(path, tangent, sine_of(tangent))
    end subroutine search_arc

    !> The gains at the tangents k limit/angles, for k = 1 to `angles`, and zeros after them.
    pure subroutine sample_arc(path, limit, angles, gains)
        type(arc), intent(in) :: path
        real(wp), intent(in) :: limit
        integer, intent(in) :: angles
        real(wp), intent(out) :: gains(max_angles + lanes)
        integer :: k
        real(wp), parameter :: counts(*) = [(k, k = 1, max_angles)]
        ! No bound limits most arcs, and then the divisions can be done by the compiler.
        real(wp), parameter :: tangents(*) = counts/max_angles
        real(wp), parameter :: sines(*) = (tangents + tangents)/(1 + tangents**2)
        real(wp) :: t

        call clear(lanes, gains(max_angles + 1:))
        if (limit == 1) then
            !$omp simd
            do k = 1, max_angles
                gains(k) = arc_gain(path, tangents(k), sines(k))
            end do
        else
            !$omp simd private(t)
            do k = 1, max_angles
                t = (limit*counts(k))/angles
                gains(k) = arc_gain(path, t, sine_of(t))
            end do
            gains(angles + 1:max_angles) = 0
        end if
    end subroutine sample_arc

    !> The decrease of Q at the angle with this sine, whose half has the tangent t.
    pure real(wp) function arc_gain(path, t, sine)
        type(arc), intent(in) :: path
        real(wp), value :: t, sine
        real(wp) :: curvature

        curvature = path%curvature_vv &
            + t*((t*path%curvature_dd - path%curvature_dv) - path%curvature_dv)
        arc_gain = sine*((t*path%slope_d + path%descent_v) - (0.5_wp*sine)*curvature)
    end function arc_gain

    !> The sine of the angle whose half has the tangent t.
    pure real(wp) function sine_of(t)
        real(wp), value :: t

        sine_of = (t + t)/(1 + t**2)
    end function sine_of

    pure subroutine rotate(s, tangent)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: tangent
        real(wp) :: cosine, sine
        integer :: i

        cosine = (1 - tangent**2)/(1 + tangent**2)
        sine = sine_of(tangent)
        !$omp simd
        do i = 1, n_rows(s)
            s%slope(i) = (s%slope(i) + (cosine - 1)*s%step_image(i)) + sine*s%image(i)
            s%step_image(i) = cosine*s%step_image(i) + sine*s%image(i)
            s%step(i) = merge(cosine, 1.0_wp, s%held(i) == 0)*s%step(i) + sine*s%direction(i)
        end do
    end subroutine rotate

    pure subroutine zero_held(s, progress)
        type(bobyqa_state), intent(inout) :: s
        type(step_progress), intent(in) :: progress
        integer :: i

        if (progress%free == s%n) return
        !$omp simd
        do i = 1, n_rows(s)
            s%direction(i) = free_part(s, i, s%direction(i))
        end do
    end subroutine zero_held

    pure subroutine hold(s, progress, reached)
        type(bobyqa_state), intent(inout) :: s
        type(step_progress), intent(inout) :: progress
        type(bound), intent(in) :: reached

        s%held(reached%variable) = reached%side
        progress%free = progress%free - 1
    end subroutine hold

    !> The square of a further decrease that is not worth pursuing.
    pure real(wp) function negligible(progress)
        type(step_progress), intent(in) :: progress

        negligible = (1.0e-4_wp*progress%decrease)*progress%decrease
    end function negligible

    pure real(wp) function free_slope_squared(s) result(total)
        type(bobyqa_state), intent(in) :: s
        integer :: i

        total = 0
        do i = 1, s%n
            total = total + free_part(s, i, s%slope(i))**2
        end do
    end function free_slope_squared

    !> The component if variable i is free, and else zero.
    pure real(wp) function free_part(s, i, component)
        type(bobyqa_state), intent(in) :: s
        integer, intent(in) :: i
        real(wp), value :: component

        free_part = merge(component, 0.0_wp, s%held(i) == 0)
    end function free_part
end module nag_compat_bobyqa_trust_step
