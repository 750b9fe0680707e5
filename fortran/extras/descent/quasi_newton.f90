!> Quasi-Newton steps, with gradients by differences.
!>
!> The frame is the method's matrix: the BFGS update, in product form, turns and stretches the axes
!> so that the Hessian is taken to be `level` times the identity. This learns a smooth valley in
!> fewer calls than BOBYQA's models do, and most of them come in batches.
module nag_compat_descent_quasi_newton
    use nag_compat_algebra, only: dot
    use nag_compat_arithmetic, only: bad_value, cap, capped_product, capped_quotient, clipped, &
        is_bad, same_sign
    use nag_compat_descent_bounded_step, only: allocate_bounded_step, bounded_step, find_step
    use nag_compat_descent_frame, only: farthest, move_origin, shear_axes, stretch_axis, to_point
    use nag_compat_descent_gradient, only: measure_gradient
    use nag_compat_descent_state, only: descent, evaluate, noise_level, review
    use nag_compat_descent_verdict, only: negligible_fall
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, is_running
    implicit none
    private
    public :: run_quasi_newton

    type :: quasi_newton
        !> The gradient of F/level, the latest step, and two vectors of workspace.
        real(wp), allocatable :: g(:), s(:), y(:), v(:)
        type(bounded_step) :: bounds
        !> The greatest multiple of s that the bounds allow.
        real(wp) :: longest = 1
        !> Fading maxima of the falls of F, and of the lengths of the steps.
        real(wp) :: recent = 0, radius = 1
        !> Whether F has yet to be evaluated at the frame's origin.
        logical :: is_unseen = .false.
    end type quasi_newton

    !> No element of a gradient is larger than this.
    real(wp), parameter :: steepest = 1.0e30_wp

contains

    !> Take a turn's steps. They have `failed` if F does not fall where its gradient says it must.
    recursive subroutine run_quasi_newton(d, at_rest, failed)
        type(descent), intent(inout) :: d
        logical, intent(out) :: at_rest, failed
        !> A step promises only part of the fall that remains.
        real(wp), parameter :: steps_to_go = 16
        type(quasi_newton) :: q
        real(wp) :: f_before, promise
        integer :: iteration, stat

        at_rest = .false.
        failed = .false.
        allocate (q%g(d%n), q%s(d%n), q%y(d%n), q%v(d%n), stat=stat)
        if (stat == 0) call allocate_bounded_step(q%bounds, d%n, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        q%g(:) = 1
        call renew_gradient(d, q)
        promise = cap
        do iteration = 1, 2*d%n + 10
            call choose_step(d, q, promise)
            at_rest = promise <= negligible_fall(d)/steps_to_go
            if (iteration > 3) call review(d, capped_product(10.0_wp, max(promise, q%recent)))
            if (at_rest .or. .not. is_running(d)) exit
            f_before = d%f_origin
            call search_line(d, q, failed)
            if (failed) exit
            call renew_gradient(d, q)
            q%recent = max(0.7_wp*q%recent, f_before - d%f_origin)
            call update_axes(d, q)
        end do
        if (failed) at_rest = promise <= negligible_fall(d)
        ! No difference at all says only that the steps were too short for the digits of F.
        if (at_rest) failed = all(q%g == 0) .and. d%f /= 0
        at_rest = at_rest .and. .not. failed
        call fit_axes_to_steps(d, q)
    end subroutine run_quasi_newton

    !> The change in the gradient is left in `q%y`.
    recursive subroutine renew_gradient(d, q)
        type(descent), intent(inout) :: d
        type(quasi_newton), intent(inout) :: q
        !> The update soon corrects a curvature that is too small, but is slow with a large one.
        real(wp), parameter :: first_curvature = 3.0e-4_wp

        q%y(:) = q%g
        call measure_gradient(d, sqrt(dot(q%y, q%y)), q%is_unseen, q%g, q%v)
        if (d%level == 0) d%level = max(first_curvature*maxval(abs(q%g)), noise_level(d))
        q%g(:) = clipped(capped_quotient(q%g, d%level), -steepest, steepest)
        q%y(:) = q%g - q%y
    end subroutine renew_gradient

    !> Newton's step may be far too long until the curvature is known. It is first shortened, to
    !> promise a few times the recent falls, so that only the bounds within that reach bend it.
    pure subroutine choose_step(d, q, promise)
        type(descent), intent(in) :: d
        type(quasi_newton), intent(inout) :: q
        real(wp), intent(out) :: promise
        real(wp), parameter :: first_length = 2, ambition = 5
        real(wp) :: damping

        damping = maxval(abs(q%g))/first_length
        if (q%recent > 0) then
            damping = capped_quotient(dot(q%g, q%g), ambition*capped_quotient(q%recent, d%level))
        end if
        damping = max(1.0_wp, damping)
        q%v(:) = q%g/damping
        call find_step(q%bounds, d%frame, d%lower, d%upper, q%v, q%s, q%longest)
        promise = capped_product(d%level, &
            -dot(q%g, q%s) - capped_product(damping, dot(q%s, q%s))/2)
    end subroutine choose_step

    !> Replace the axes A by A (I + s v^T), which makes the curvature along s that of the secant.
    pure subroutine update_axes(d, q)
        type(descent), intent(inout) :: d
        type(quasi_newton), intent(inout) :: q
        real(wp), parameter :: least_curvature = 1.0e-4_wp, least_cosine = 1.0e-10_wp, &
            least_length = 1.0e-30_wp
        real(wp) :: curvature, length, share

        length = sqrt(dot(q%s, q%s))
        if (length < least_length) return
        q%s(:) = q%s/length
        q%y(:) = q%y/length
        curvature = dot(q%s, q%y)
        if (curvature <= 0) return
        if (curvature < least_curvature) then
            share = (1 - least_curvature)/(1 - curvature)
            q%y(:) = share*q%y + (1 - share)*q%s
            curvature = least_curvature
        end if
        if (curvature <= least_cosine*sqrt(dot(q%y, q%y))) return
        q%v(:) = q%s/sqrt(curvature) - q%y/curvature
        call shear_axes(d%frame, q%s, q%v)
        q%g(:) = clipped(q%g + dot(q%s, q%g)*q%v, -steepest, steepest)
    end subroutine update_axes

    !> Search along the step by parabolas, and move the frame there. A call here is cheap beside a
    !> gradient, so the search is fairly exact.
    recursive subroutine search_line(d, q, failed)
        type(descent), intent(inout) :: d
        type(quasi_newton), intent(inout) :: q
        logical, intent(out) :: failed
        integer, parameter :: most_trials = 8
        !> A vertex within this factor of a trial is not worth a call. With many variables, one
        !> between the other two is taken on trust, and evaluated in the batch of its gradient.
        real(wp), parameter :: near = 1.3_wp, trusted(2) = [0.25_wp, 4.9_wp]
        integer, parameter :: many = 6
        real(wp) :: best_f, best_t, f, factor, length, longest, t, too_long
        integer :: trial

        length = sqrt(dot(q%s, q%s))
        longest = min(capped_quotient(farthest, length), q%longest)
        t = min(1.0_wp, longest)
        too_long = cap
        best_t = 0
        best_f = d%f_origin
        q%is_unseen = .false.
        do trial = 1, most_trials
            call place_trial(d, q, t)
            call evaluate(d, f)
            if (f >= best_f .and. best_t > 0) exit
            if (f >= best_f) too_long = t
            if (f < best_f) best_t = t
            best_f = min(best_f, f)
            factor = way_to_vertex(d, -t*dot(q%g, q%s), f)
            if (best_t > 0 .and. factor > 1/near .and. factor < near) exit
            if (t*factor >= too_long .or. (factor > 1 .and. t*near > longest)) exit
            q%is_unseen = d%n >= many .and. .not. is_bad(f) .and. factor < trusted(2) &
                .and. (best_t == t .or. factor > trusted(1))
            t = min(t*factor, longest)
            if (q%is_unseen) best_t = t
            if (q%is_unseen) exit
        end do
        failed = best_t == 0
        if (failed) return
        call place_trial(d, q, best_t)
        call move_origin(d%frame, d%point)
        d%f_origin = best_f
        q%s(:) = best_t*q%s
        q%radius = max(0.3_wp*q%radius, best_t*length)
    end subroutine search_line

    !> The vertex of the parabola through a trial with the value f, as a safe multiple of its step.
    pure real(wp) function way_to_vertex(d, linear_fall, f) result(factor)
        type(descent), intent(in) :: d
        !> The fall of F/level that the slope alone would give.
        real(wp), intent(in) :: linear_fall, f
        real(wp), parameter :: least = 0.02_wp, most = 5, if_bad = 0.1_wp
        real(wp) :: share

        share = capped_quotient(capped_quotient(d%f_origin - f, d%level), linear_fall)
        factor = max(0.5_wp/max(1 - share, 0.5_wp/most), merge(if_bad, least, is_bad(f)))
    end function way_to_vertex

    !> The point t steps along the line. A variable that a bound holds lands exactly on it.
    pure subroutine place_trial(d, q, t)
        type(descent), intent(inout) :: d
        type(quasi_newton), intent(in) :: q
        real(wp), intent(in) :: t
        integer :: i

        d%z(:) = t*q%s
        call to_point(d%frame, d%z, d%point)
        d%point(:) = clipped(d%point, d%lower, d%upper)
        do i = 1, d%n
            if (q%bounds%side(i) == 0) cycle
            associate (bound => merge(d%upper(i), d%lower(i), q%bounds%side(i) > 0))
                if (d%frame%logarithmic(i) .and. .not. same_sign(bound, d%frame%origin(i))) cycle
                if (t >= 1 .or. d%frame%origin(i) == bound) d%point(i) = bound
            end associate
        end do
    end subroutine place_trial

    !> Give the axes about the length of the latest steps, as a first radius for BOBYQA.
    pure subroutine fit_axes_to_steps(d, q)
        type(descent), intent(inout) :: d
        type(quasi_newton), intent(in) :: q
        real(wp) :: factor
        integer :: j

        factor = clipped(q%radius, 1.0e-8_wp, 1.0e4_wp)
        do j = 1, d%n
            call stretch_axis(d%frame, j, factor)
        end do
        d%level = min(capped_product(d%level, factor**2), bad_value)
    end subroutine fit_axes_to_steps
end module nag_compat_descent_quasi_newton
