!> Scaling for an F that is smooth: a step-size search along each axis, and then steps of equal
!> effect.
module nag_compat_descent_scaling
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient
    use nag_compat_descent_frame, only: align_axes, stretch_axis
    use nag_compat_descent_state, only: descent, evaluate_batch, noise_level, tolerance_for
    use nag_compat_descent_stencil, only: attainable_fall, evaluate_stencil, is_responsive, &
        lower_side, place_stencil, point_on, read_stencil, response, stencil
    use nag_compat_descent_step_search, only: goal, search_step
    use nag_compat_descent_verdict, only: is_noise_limited, margin
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: is_running
    implicit none
    private
    public :: choose_steps, scale_axes

    !> The responses that count as equal to the level.
    real(wp), parameter :: least_share = 2.0_wp**(-6), most_share = 2.0_wp**8
    !> A step is to stand this far above the noise that is measured, and above rounding errors.
    real(wp), parameter :: above_noise = 2.0_wp**6, above_rounding = 2.0_wp**17

contains

    !> Turn the frame to the variables, with first steps to try. At a supposed minimum they are
    !> short, since there a small model is the more exact.
    pure subroutine choose_steps(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: tolerances = 256
        real(wp) :: factor
        integer :: i

        if (d%at_rest .and. all(d%scales > 0)) then
            factor = cap
            do i = 1, d%n
                factor = min(factor, capped_quotient(min(tolerances*tolerance_for(d, i), &
                    d%scales(i)/256), d%intervals(i)))
            end do
            ! Four times the least response, if the curvatures are as they were.
            if (d%scaled_level > 0) then
                factor = max(factor, 2*sqrt(capped_quotient(floor_level(d), d%scaled_level)))
            end if
            d%intervals(:) = min(capped_product(factor, d%intervals), max(d%intervals, d%scales))
        else
            d%intervals(:) = max(d%intervals, d%scales)
        end if
        where (d%frame%logarithmic) d%intervals = min(d%intervals, abs(d%x)/4)
        call align_axes(d%frame, d%intervals)
    end subroutine choose_steps

    pure real(wp) function floor_level(d)
        type(descent), intent(in) :: d

        floor_level = max(above_noise*noise_level(d), above_rounding*epsilon(d%f)*abs(d%f_origin))
    end function floor_level

    !> Stretch each axis to a step over which F changes by about `d%level`, or to the longest over
    !> which it is roughly quadratic. The stencils are then those of one step.
    recursive subroutine scale_axes(d, stencils, are_variables, is_smooth)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(out) :: stencils(:)
        !> Whether the axes are those of the variables, whose intervals are then kept.
        logical, intent(in) :: are_variables
        !> Whether no axis is rough. The convergence test is given up at the first that is.
        logical, intent(out) :: is_smooth
        type(goal) :: wanted
        integer :: j

        is_smooth = .true.
        call take_first_stencils(d, stencils)
        do j = 1, d%n
            wanted = goal(least=floor_level(d), seeks_bottom=.true., finest=finest_step(d, j))
            call search_step(d, j, wanted, stencils(j))
            if (are_variables) call try_other_scale(d, j, wanted, stencils(j))
            is_smooth = is_smooth .and. .not. is_rough(d, stencils(j))
            if (are_variables) call note_scale(d, j, stencils(j))
            if (.not. is_smooth .and. are_variables .and. d%at_rest) return
        end do
        if (are_variables) d%has_idle_axis = .not. all(is_responsive(d, stencils))
        d%level = common_level(d, stencils)
        do j = 1, d%n
            wanted = goal(max(least_share*d%level, floor_level(d)), &
                capped_product(most_share, d%level), finest=finest_step(d, j))
            if (response(stencils(j)) > wanted%most .or. (response(stencils(j)) < wanted%least &
                .and. .not. stencils(j)%missed_goal)) then
                call search_step(d, j, wanted, stencils(j))
            end if
            if (stencils(j)%step == 0) cycle
            call stretch_axis(d%frame, j, stencils(j)%step)
            stencils(j)%step = 1
            if (are_variables) d%intervals(j) = d%frame%axes(j, j)
        end do
        if (.not. (are_variables .and. is_running(d))) return
        d%scaled_level = d%level
        d%frame%held(:) = response(stencils) == 0 &
            .and. .not. (stencils%is_bent .or. stencils%is_bad)
    end subroutine scale_axes

    !> Whether there is no step over which F is a parabola whose bottom is in sight.
    pure logical function is_rough(d, r)
        type(descent), intent(in) :: d
        type(stencil), intent(in) :: r

        is_rough = r%is_bad .or. (r%is_walled .and. r%slope*r%t(1) > 0)
        ! In noise the model is wanted only for its frame, and need not be exact.
        if (is_rough .or. is_noise_limited(d)) return
        is_rough = r%mispredicts .or. (r%missed_goal .and. r%is_bent .and. is_responsive(d, r))
    end function is_rough

    !> One step along every axis, and the points that will check them, in two batches.
    recursive subroutine take_first_stencils(d, stencils)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(out) :: stencils(:)
        integer :: j, m

        do j = 1, d%n
            stencils(j) = place_stencil(d, j, 1.0_wp)
            call point_on(d%frame, j, stencils(j), stencils(j)%t(1), d%batch(:, j))
            call point_on(d%frame, j, stencils(j), stencils(j)%t(2), d%batch(:, d%n + j))
        end do
        call evaluate_batch(d, 2*d%n)
        m = 0
        do j = 1, d%n
            call read_stencil(d, stencils(j), [d%values(j), d%values(d%n + j)])
            if (.not. is_responsive(d, stencils(j))) cycle
            m = m + 1
            call point_on(d%frame, j, stencils(j), stencils(j)%t(lower_side(stencils(j)))/2, &
                d%batch(:, m))
        end do
        call evaluate_batch(d, m)
    end subroutine take_first_stencils

    !> A variable that is on a plateau may have to cross decades to leave it, which takes a
    !> logarithmic search. One that has become too small to matter may have to change its sign.
    !> Otherwise the scale is linear, unless noise forces long steps on a variable of fixed sign.
    recursive subroutine try_other_scale(d, j, wanted, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(stencil), intent(inout) :: r
        type(stencil) :: other
        real(wp) :: f_before, one_size
        logical :: is_usual

        if (d%frame%origin(j) == 0 .or. r%step == 0) return
        one_size = capped_quotient(abs(d%frame%origin(j)), d%frame%axes(j, j))
        is_usual = d%frame%logarithmic(j) .eqv. (is_noise_limited(d) &
            .and. (d%lower(j) >= 0 .or. d%upper(j) <= 0))
        if (is_usual) then
            if (r%step < one_size/16 .or. (is_responsive(d, r) .and. .not. r%is_bent)) return
        else
            if (r%step < one_size/2 .and. is_responsive(d, r)) return
        end if
        f_before = d%f
        d%frame%logarithmic(j) = .not. d%frame%logarithmic(j)
        other = place_stencil(d, j, one_size)
        call evaluate_stencil(d, j, other)
        call search_step(d, j, wanted, other)
        if (d%f < f_before - margin*d%found%noise &
            .or. (is_responsive(d, other) .and. .not. is_usual)) then
            r = other
        else
            d%frame%logarithmic(j) = .not. d%frame%logarithmic(j)
        end if
    end subroutine try_other_scale

    !> The longest step that has been found stands, unless F later bends over a far shorter one, or
    !> the variable has become smaller.
    pure subroutine note_scale(d, j, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(stencil), intent(in) :: r
        real(wp) :: step

        step = max(capped_product(r%step, d%frame%axes(j, j)), tiny(step))
        associate (length => d%scales(j), x => d%frame%origin(j))
            ! A step that fits no parabola, or has no effect, says nothing about the scale.
            if (length == 0 .and. r%mispredicts .and. d%f_origin == 0) step = d%first_steps(j)
            if (.not. is_responsive(d, r)) step = min(step, max(abs(x), d%first_steps(j)))
            if (length == 0 .or. (is_responsive(d, r) .and. .not. r%is_bent)) then
                length = max(length, step)
            else if (r%is_bent .and. r%step < finest_step(d, j)/64) then
                length = min(length, step)
            end if
            if (x == 0) return
            if (r%is_bent .or. abs(x) > step) length = min(length, max(abs(x), step))
        end associate
    end subroutine note_scale

    !> The multiple of axis j that moves no variable by more than a few hundred tolerances.
    pure real(wp) function finest_step(d, j) result(step)
        type(descent), intent(in) :: d
        integer, intent(in) :: j
        real(wp), parameter :: tolerances = 1024
        real(wp) :: length
        integer :: i

        step = cap
        do i = 1, d%n
            length = min(tolerances*tolerance_for(d, i), d%scales(i)/64)
            ! Where F is 0, no rounding error ends the search for a parabola.
            if (d%scales(i) == 0 .and. d%f_origin == 0) then
                length = d%settings%tolerance*d%first_steps(i)
            end if
            if (d%x(i) /= 0) length = min(length, abs(d%x(i))/64)
            length = max(length, tolerances*spacing(d%x(i)))
            step = min(step, capped_quotient(length, abs(d%frame%axes(i, j))))
        end do
    end function finest_step

    !> The second difference for which a step is a fair share of the way down the best axis.
    pure real(wp) function common_level(d, stencils) result(level)
        type(descent), intent(in) :: d
        type(stencil), contiguous, intent(in) :: stencils(:)
        real(wp) :: least
        integer :: j

        level = 4*floor_level(d)
        least = cap
        do j = 1, d%n
            if (.not. is_responsive(d, stencils(j))) cycle
            level = max(level, attainable_fall(stencils(j))/32)
            least = min(least, response(stencils(j)))
        end do
        if (least < cap .and. .not. d%has_idle_axis) level = max(level, least)
    end function common_level
end module nag_compat_descent_scaling
