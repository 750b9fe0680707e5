!> A step-size search along one axis of the frame, by geometric bracketing and bisection, for a
!> step over which F changes by a wanted amount and is still roughly quadratic.
module nag_compat_descent_step_search
    use nag_compat_arithmetic, only: bad_value, cap, capped_product, capped_quotient, clipped
    use nag_compat_descent_noise, only: measure_noise
    use nag_compat_descent_state, only: descent, noise_level
    use nag_compat_descent_stencil, only: allowed_misfit, evaluate_stencil, is_parabola, &
        is_responsive, lower_side, measure_misfit, place_stencil, response, stencil, steps_to_bottom
    use nag_compat_descent_verdict, only: margin
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: is_running
    implicit none
    private
    public :: search_step

    !> What a search looks for.
    type, public :: goal
        !> The range of the response.
        real(wp) :: least = 0, most = cap
        !> Whether to lengthen the step while the bottom of the parabola is far away.
        logical :: seeks_bottom = .false.
        !> Up to this step it is enough that F is convex, so that a kink or a flat minimum is not
        !> pursued to the last bit.
        real(wp) :: finest = 0
    end type goal

    integer, parameter :: fits = 0, too_short = 1, too_long = 2

contains

    !> Replace r, which has been read, by a stencil that meets the goal or comes nearest to it.
    recursive subroutine search_step(d, j, wanted, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(stencil), intent(inout) :: r
        integer, parameter :: most_stencils = 60
        !> The bracket is closed at these ratios: if its short end responds, and at a cliff.
        real(wp), parameter :: coarse = 4, fine = 1.03_wp
        type(stencil) :: short, long, next
        real(wp) :: step, stride
        integer :: k, verdict

        stride = 2
        do k = 1, most_stencils
            if (r%is_bad) call turn_from_wall(d, j, r)
            call assess(d, j, wanted, r, verdict)
            if (verdict == fits .or. .not. is_running(d)) exit
            if (verdict == too_short) short = r
            if (verdict == too_long) long = r
            stride = min(stride**2, 2.0_wp**16)
            if (long%step == 0) then
                step = min(capped_product(r%step, growth(d, r, wanted, stride)), longest_step(d, j))
            else if (short%step == 0) then
                step = r%step*shrinkage(r, wanted, stride)
            else if (long%step > merge(coarse, fine, is_responsive(d, short))*short%step) then
                step = sqrt(short%step)*sqrt(long%step)
            else
                exit
            end if
            next = place_stencil(d, j, step)
            if (next%step <= short%step .or. (long%step > 0 .and. next%step >= long%step)) exit
            r = next
            call evaluate_stencil(d, j, r)
        end do
        if (verdict == too_long .and. short%step > 0) r = short
        r%is_bent = r%is_bent .or. long%is_bent
        r%missed_goal = verdict /= fits
    end subroutine search_step

    !> If F is bad on one side only, and responds on the other, use that side alone.
    recursive subroutine turn_from_wall(d, j, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(stencil), intent(inout) :: r
        type(stencil) :: turned
        integer :: side

        side = lower_side(r)
        if (r%t(2) /= -r%t(1) .or. r%room(3 - side) < 2) return
        if (r%rises(side) >= bad_value - d%f_origin) return
        turned = r
        turned%t = r%t(side)*[1, 2]
        turned%is_walled = .true.
        call evaluate_stencil(d, j, turned)
        if (is_responsive(d, turned)) r = turned
    end subroutine turn_from_wall

    recursive subroutine assess(d, j, wanted, r, verdict)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(stencil), intent(inout) :: r
        integer, intent(out) :: verdict
        real(wp), parameter :: far_away = 8*steps_to_bottom
        logical :: usable

        verdict = merge(fits, too_long, r%step == 0)
        if (r%is_bad .or. r%step == 0 .or. response(r) > wanted%most) return
        if (is_responsive(d, r)) then
            call check_shape(d, j, wanted, r, usable)
            if (.not. usable) return
        end if
        verdict = too_short
        if (response(r) < wanted%least .or. .not. is_responsive(d, r)) return
        if (wanted%seeks_bottom .and. abs(r%slope) > far_away*abs(r%curvature)) then
            if (r%room(merge(1, 2, r%slope > 0)) > far_away) return
        end if
        verdict = fits
    end subroutine assess

    !> Compare F with the parabola at a third point. A misfit may be noise, which is then measured.
    recursive subroutine check_shape(d, j, wanted, r, usable)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(stencil), intent(inout) :: r
        logical, intent(out) :: usable

        call measure_misfit(d, j, r)
        usable = is_parabola(r)
        if (usable) return
        if (.not. d%knows_noise) call measure_noise(d)
        usable = r%misfit <= 2*margin*noise_level(d)
        if (usable) return
        r%is_bent = .true.
        r%mispredicts = .true.
        ! A chord is above the parabola's middle by an eighth of its curvature.
        usable = r%step <= wanted%finest .and. r%misfit <= (0.125_wp + allowed_misfit)*r%curvature
    end subroutine check_shape

    !> The factor for the next longer step.
    pure real(wp) function growth(d, r, wanted, stride)
        type(descent), intent(in) :: d
        type(stencil), intent(in) :: r
        type(goal), intent(in) :: wanted
        real(wp), intent(in) :: stride
        real(wp), parameter :: least = 4, most = 256

        if (.not. is_responsive(d, r)) then
            growth = 4*stride
        else if (response(r) < wanted%least) then
            growth = clipped(factor_for(r, 32*wanted%least), least, most)
        else
            growth = clipped(capped_quotient(abs(r%slope), abs(r%curvature))/steps_to_bottom, &
                least, min(most, 4*stride))
        end if
    end function growth

    !> The factor for the next shorter step.
    pure real(wp) function shrinkage(r, wanted, stride)
        type(stencil), intent(in) :: r
        type(goal), intent(in) :: wanted
        real(wp), intent(in) :: stride

        shrinkage = 1/stride
        if (r%is_bad .or. r%is_bent) return
        shrinkage = clipped(factor_for(r, wanted%most/128), 2.0_wp**(-40), 0.5_wp)
    end function shrinkage

    !> The factor on the step that would give a response, were F the parabola.
    pure real(wp) function factor_for(r, wanted)
        type(stencil), intent(in) :: r
        real(wp), intent(in) :: wanted

        factor_for = min(sqrt(capped_quotient(wanted, abs(r%curvature))), &
            capped_quotient(wanted, abs(r%slope)/steps_to_bottom))
    end function factor_for

    !> One search takes no variable beyond a vast multiple of its size, or of 1.
    pure real(wp) function longest_step(d, j) result(step)
        type(descent), intent(in) :: d
        integer, intent(in) :: j
        real(wp), parameter :: vast = 2.0_wp**40
        integer :: i

        step = cap
        do i = 1, d%n
            step = min(step, capped_quotient(capped_product(vast, &
                max(abs(d%frame%origin(i)), 1.0_wp)), abs(d%frame%axes(i, j))))
        end do
    end function longest_step
end module nag_compat_descent_step_search
