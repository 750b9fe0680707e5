!> A restart: the noise, the scaling and the Hessian are measured where the descent now is, with
!> nothing taken on trust from before. At rest it is the convergence test for a smooth F.
module nag_compat_descent_restart
    use nag_compat_arithmetic, only: cap
    use nag_compat_descent_frame, only: extent
    use nag_compat_descent_hessian, only: fit_model
    use nag_compat_descent_noise, only: measure_noise
    use nag_compat_descent_rank_search, only: turn_to_ranks
    use nag_compat_descent_scaling, only: choose_steps, scale_axes
    use nag_compat_descent_state, only: by_ranks, descent, evaluate, recentre, usual_retries
    use nag_compat_descent_stencil, only: is_responsive, stencil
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
        promise = cap
        if (d%turns > 0 .or. d%at_rest) call fit_model(d, stencils, affords_couplings(d), promise)
        if (d%at_rest) call test_model(d, merge(promise, cap, is_smooth), seen)
        ! Otherwise BOBYQA's first model has the points of the stencils.
        if (d%turns > 0 .or. has_left(d)) call recentre(d)
    end subroutine restart

    !> A model that promises nothing is evidence, unless noise has made its steps so wide that a
    !> curved valley could pass between them.
    pure subroutine test_model(d, promise, seen)
        type(descent), intent(inout) :: d
        real(wp), intent(in) :: promise
        type(evidence), intent(out) :: seen

        seen%negligible = negligible_fall(d)
        if (is_noise_limited(d)) then
            d%method = by_ranks
            d%run_level = 0
            d%runs = 1
            return
        end if
        seen%fall = max(promise, d%f_tested - d%f)
    end subroutine test_model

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
