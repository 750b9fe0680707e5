!> A restart: the noise, the scaling and the Hessian are measured where the descent now is, with
!> nothing taken on trust from before. At rest it is the convergence test for a smooth F.
module nag_compat_descent_restart
    use nag_compat_arithmetic, only: bad_value, cap, capped_product, capped_quotient
    use nag_compat_descent_frame, only: displace, extent, farthest, room_along
    use nag_compat_descent_hessian, only: fit_model
    use nag_compat_descent_noise, only: measure_noise
    use nag_compat_descent_rank_search, only: turn_to_ranks
    use nag_compat_descent_scaling, only: choose_steps, scale_axes
    use nag_compat_descent_state, only: by_ranks, descent, evaluate, evaluate_batch, recentre, &
        scale_of, usual_retries
    use nag_compat_descent_stencil, only: is_free, is_responsive, point_on, stencil
    use nag_compat_descent_verdict, only: evidence, is_noise_limited, is_noisy, negligible_fall
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation
    implicit none
    private
    public :: restart

contains

    recursive subroutine restart(d, seen)
        type(descent), intent(inout) :: d
        type(evidence), intent(out) :: seen
        type(stencil), allocatable :: stencils(:)
        real(wp) :: promise
        logical :: is_first, is_smooth
        integer :: stat

        allocate (stencils(d%n), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        d%f_tested = d%f
        is_first = all(d%scales == 0) .and. .not. d%at_rest
        d%retries = max(d%retries, usual_retries)
        d%found%noise = 0
        d%knows_noise = .false.
        if (d%at_rest) then
            call try_zeros(d)
            call recentre(d)
            call measure_noise(d)
        end if
        d%measured_at(:) = d%x
        call choose_steps(d)
        call scale_axes(d, stencils, .true., is_smooth)
        if (d%at_rest .and. .not. is_smooth) then
            call turn_to_ranks(d)
            return
        end if
        is_first = is_first .and. .not. any(stencils%missed_goal)
        if (is_first .and. has_left(d)) call retreat(d)
        ! A plateau that ends in a slope is no parabola, though the other variables may lead off it.
        is_smooth = .not. any(stencils%is_bent .and. .not. is_responsive(d, stencils))
        if (d%at_rest .and. is_smooth) call test_corner(d, stencils, is_smooth)
        promise = cap
        if (d%turns > 0 .or. d%at_rest) call fit_model(d, stencils, affords_couplings(d), promise)
        if (d%at_rest) call test_model(d, merge(promise, cap, is_smooth), seen)
        ! Otherwise BOBYQA's first model has the points of the stencils.
        if (d%turns > 0 .or. has_left(d)) call recentre(d)
    end subroutine restart

    !> The model leaves out the variables that bounds hold, and those that have no effect. Yet F may
    !> fall if several of them move together, as max(1 - x, 1 - y) and (1 - xy)**2 do from 0.
    recursive subroutine test_corner(d, stencils, is_corner)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(in) :: stencils(:)
        !> Whether F then rises by most of what their slopes predict.
        logical, intent(out) :: is_corner
        real(wp) :: linear_rise
        integer :: j, last_idle

        is_corner = count(.not. is_free(d, stencils)) < 2
        if (is_corner) return
        linear_rise = 0
        last_idle = 0
        do j = 1, d%n
            associate (r => stencils(j), x => d%frame%origin(j), moved => d%batch(j, 1))
                moved = x
                if (is_free(d, r)) cycle
                if (is_responsive(d, r)) then
                    call point_on(d%frame, j, r, r%t(1), d%point)
                    moved = d%point(j)
                    linear_rise = linear_rise + r%t(1)*r%slope
                else
                    moved = x + r%t(1)*min(scale_of(d, j), bad_value)
                    last_idle = j
                end if
            end associate
        end do
        ! A second point changes the sign of a product.
        d%batch(:, 2) = d%batch(:, 1)
        if (last_idle > 0) d%batch(last_idle, 2) = d%frame%origin(last_idle) &
            - (d%batch(last_idle, 1) - d%frame%origin(last_idle))
        call evaluate_batch(d, 2)
        is_corner = minval(d%values(:2)) - d%f_origin >= 0.9_wp*linear_rise - negligible_fall(d)
    end subroutine test_corner

    !> A model that promises nothing is evidence, unless it is of a ripple, or noise has made its
    !> steps so wide that a curved valley could pass between them.
    recursive subroutine test_model(d, promise, seen)
        type(descent), intent(inout) :: d
        real(wp), intent(in) :: promise
        type(evidence), intent(out) :: seen
        logical :: keeps_rising

        seen%negligible = negligible_fall(d)
        if (is_noise_limited(d)) then
            d%method = by_ranks
            d%run_level = 0
            d%runs = 1
            return
        end if
        if (max(promise, d%f_tested - d%f) > seen%negligible) return
        call look_further(d, keeps_rising)
        if (keeps_rising) then
            seen%fall = max(promise, d%f_tested - d%f)
        else
            call turn_to_ranks(d)
        end if
    end subroutine test_model

    !> The bottom of a ripple is smooth too. But further along some axis F is then far below the
    !> model, whose second differences are `d%level`, and has not risen by much of its size either.
    recursive subroutine look_further(d, keeps_rising)
        type(descent), intent(inout) :: d
        logical, intent(out) :: keeps_rising
        real(wp) :: room(2), step
        integer :: i, j, m

        m = 0
        do j = 1, d%n
            room = room_along(d%frame, j, d%lower, d%upper)
            step = min(maxval(room), farthest)
            do i = 1, d%n
                step = min(step, capped_quotient(capped_product(d%settings%reach, &
                    max(scale_of(d, i), min(d%first_steps(i), abs(d%x(i))))), &
                    abs(d%frame%axes(i, j))))
            end do
            if (step < 4 .or. minval(room) == 0 .or. d%has_idle_axis) cycle
            m = m + 1
            d%z(m) = step
            d%batch(:, m) = sign(step, room(2) - room(1))*d%frame%axes(:, j)
            call displace(d%frame, d%batch(:, m))
        end do
        call evaluate_batch(d, m)
        keeps_rising = all(d%values(:m) - d%f_origin >= min(capped_product(d%z(:m)**2, d%level), &
            max(abs(d%f), d%f_far - d%f))/8)
    end subroutine look_further

    !> A step that was far too long may have been low by chance, on a plateau. It can wait.
    pure subroutine retreat(d)
        type(descent), intent(inout) :: d

        d%passed_over(:) = d%x
        d%f_passed_over = d%f
        d%x(:) = d%frame%origin
        d%f = d%f_origin
    end subroutine retreat

    !> A flat or pointed minimum at 0 looks the same on every scale, so steps would never arrive.
    recursive subroutine try_zeros(d)
        type(descent), intent(inout) :: d
        real(wp) :: f

        d%point(:) = merge(0.0_wp, d%x, abs(d%x) <= d%first_steps/1000)
        call evaluate(d, f)
    end subroutine try_zeros

    !> Many cross terms are not worth their calls in an easy descent, unless noise could hide a
    !> valley from the other methods.
    pure logical function affords_couplings(d)
        type(descent), intent(in) :: d
        integer, parameter :: few = 10

        affords_couplings = d%n <= few .or. 2*real(d%n, wp)**2 <= d%objective%calls .or. is_noisy(d)
    end function affords_couplings

    !> Whether the lowest point is more than two steps from the frame's origin.
    pure logical function has_left(d)
        type(descent), intent(in) :: d
        integer :: i

        has_left = .false.
        do i = 1, d%n
            if (abs(d%x(i)/2 - d%frame%origin(i)/2) > extent(d%frame, i)) has_left = .true.
        end do
    end function has_left
end module nag_compat_descent_restart
