!> A geometric ladder of steps along one axis of the frame, up and down, to a rung over which F
!> changes by a wanted amount and is still roughly quadratic.
module nag_compat_descent_ladder
    use nag_compat_arithmetic, only: bad_value, cap, capped_product, capped_quotient, clipped
    use nag_compat_descent_rung, only: allowed_misfit, evaluate_rung, is_parabola, is_responsive, &
        lower_side, measure_misfit, place_rung, response, rung, signal, steps_to_bottom
    use nag_compat_descent_state, only: descent, is_running, measure_noise, noise_level
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: climb

    !> What a ladder looks for.
    type, public :: goal
        !> The range of the response.
        real(wp) :: least = 0, most = cap
        !> Whether to climb on while the bottom of the parabola is far away.
        logical :: seeks_bottom = .false.
        !> Up to this step it is enough that F is convex, so that a kink or a flat minimum is not
        !> pursued to the last bit.
        real(wp) :: finest = 0
    end type goal

    integer, parameter :: fits = 0, too_short = 1, too_long = 2

contains

    !> Replace r, which has been read, by a rung that meets the goal or else by the nearest thing.
    recursive subroutine climb(d, j, wanted, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(rung), intent(inout) :: r
        integer, parameter :: most_rungs = 60
        !> The bracket is closed at these ratios: if its short end responds, and at a cliff.
        real(wp), parameter :: coarse = 4, fine = 1.03_wp
        type(rung) :: short, long, next
        real(wp) :: step, stride
        logical :: has_looked
        integer :: k, verdict

        stride = 2
        has_looked = .false.
        do k = 1, most_rungs
            if (r%is_bad) call turn_from_wall(d, j, r)
            call judge(d, j, wanted, r, verdict)
            if (may_be_noise(d, r, short, wanted) .and. .not. has_looked) then
                has_looked = .true.
                call look_above_noise(d, j, r, verdict)
            end if
            if (shows_kink(r, long)) d%has_met_a_kink = .true.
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
            next = place_rung(d, j, step)
            if (next%step <= short%step .or. (long%step > 0 .and. next%step >= long%step)) exit
            r = next
            call evaluate_rung(d, j, r)
        end do
        if (verdict == too_long .and. short%step > 0) r = short
        r%is_bent = r%is_bent .or. long%is_bent
        r%is_top = verdict /= fits
    end subroutine climb

    !> Whether F's second difference falls from one bent rung to a lower one only as the step does.
    pure logical function shows_kink(r, above)
        type(rung), intent(in) :: r, above
        real(wp) :: ratio

        shows_kink = r%is_bent .and. above%is_bent .and. r%step < above%step .and. r%curvature > 0
        if (.not. shows_kink) return
        ratio = capped_product(capped_quotient(r%curvature, above%curvature), &
            capped_quotient(above%step, r%step))
        shows_kink = ratio > 0.5_wp .and. ratio < 2
    end function shows_kink

    !> Whether a misfit may be roughness of F, as from its own tolerances or few digits: it is
    !> within the accuracy of x, or else slight beside F and just above a dead level rung.
    pure logical function may_be_noise(d, r, below, wanted)
        type(descent), intent(in) :: d
        type(rung), intent(in) :: r, below
        type(goal), intent(in) :: wanted
        real(wp), parameter :: slight = 1.0e-3_wp

        may_be_noise = r%is_bent .and. (r%step <= wanted%finest &
            .or. (r%misfit <= slight*abs(d%f_origin) .and. below%step > 0 &
            .and. any(below%rises == 0)))
    end function may_be_noise

    !> If F is a parabola on a much higher rung, then the misfit of r was noise, and that rung takes
    !> its place.
    recursive subroutine look_above_noise(d, j, r, verdict)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(rung), intent(inout) :: r
        integer, intent(inout) :: verdict
        real(wp), parameter :: leap = 32
        integer, parameter :: most_leaps = 3
        type(rung) :: above
        real(wp) :: noise
        integer :: attempt

        above = r
        noise = r%misfit
        do attempt = 1, most_leaps
            above = place_rung(d, j, capped_product(leap, above%step))
            call evaluate_rung(d, j, above)
            if (above%is_bad) return
            call measure_misfit(d, j, above)
            ! Noise does not grow with the step, as the misfit at a kink does.
            if (above%misfit > leap*noise/2) return
            if (is_parabola(above) .and. response(above) >= signal*noise) exit
            if (attempt == most_leaps) return
            noise = max(noise, above%misfit)
        end do
        d%noise = max(d%noise, noise)
        r = above
        verdict = fits
    end subroutine look_above_noise

    !> If F is bad on one side only, and responds on the other, use that side alone.
    recursive subroutine turn_from_wall(d, j, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(rung), intent(inout) :: r
        type(rung) :: turned
        integer :: side

        side = lower_side(r)
        if (r%t(2) /= -r%t(1) .or. r%room(3 - side) < 2) return
        if (r%rises(side) >= bad_value - d%f_origin) return
        turned = r
        turned%t = r%t(side)*[1, 2]
        turned%is_walled = .true.
        call evaluate_rung(d, j, turned)
        if (is_responsive(d, turned)) r = turned
    end subroutine turn_from_wall

    recursive subroutine judge(d, j, wanted, r, verdict)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(rung), intent(inout) :: r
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
    end subroutine judge

    !> Compare F with the parabola at a third point. A misfit may be noise, which is then measured.
    recursive subroutine check_shape(d, j, wanted, r, usable)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(rung), intent(inout) :: r
        logical, intent(out) :: usable

        call measure_misfit(d, j, r)
        usable = is_parabola(r)
        if (usable) return
        if (.not. d%knows_noise) call measure_noise(d)
        usable = r%misfit <= 4*noise_level(d)
        if (usable) return
        r%is_bent = .true.
        ! A chord is above the parabola's middle by an eighth of its curvature.
        usable = r%step <= wanted%finest .and. r%misfit <= (0.125_wp + allowed_misfit)*r%curvature
    end subroutine check_shape

    !> The factor for the next rung up.
    pure real(wp) function growth(d, r, wanted, stride)
        type(descent), intent(in) :: d
        type(rung), intent(in) :: r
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

    !> The factor for the next rung down.
    pure real(wp) function shrinkage(r, wanted, stride)
        type(rung), intent(in) :: r
        type(goal), intent(in) :: wanted
        real(wp), intent(in) :: stride

        shrinkage = 1/stride
        if (r%is_bad .or. r%is_bent) return
        shrinkage = clipped(factor_for(r, wanted%most/128), 2.0_wp**(-40), 0.5_wp)
    end function shrinkage

    !> The factor on the step that would give a response, were F the parabola.
    pure real(wp) function factor_for(r, wanted)
        type(rung), intent(in) :: r
        real(wp), intent(in) :: wanted

        factor_for = min(sqrt(capped_quotient(wanted, abs(r%curvature))), &
            capped_quotient(wanted, abs(r%slope)/steps_to_bottom))
    end function factor_for

    !> One ladder takes no variable beyond a vast multiple of its size, or of 1.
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
end module nag_compat_descent_ladder
