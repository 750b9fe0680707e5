!> Units from how F responds: a ladder along each axis, and then steps of equal effect.
module nag_compat_descent_units
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient
    use nag_compat_descent_frame, only: align_axes, stretch_axis
    use nag_compat_descent_ladder, only: climb, goal
    use nag_compat_descent_rung, only: attainable_fall, evaluate_rung, is_responsive, lower_side, &
        place_rung, point_on, read_rung, response, rung
    use nag_compat_descent_state, only: descent, evaluate_batch, is_running, noise_level, &
        tolerance_for
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: choose_steps, measure_axes

    !> The responses that count as equal to the level.
    real(wp), parameter :: least_share = 2.0_wp**(-6), most_share = 2.0_wp**8
    !> A step is to stand this far above the noise that is measured, and above rounding errors.
    real(wp), parameter :: above_noise = 2.0_wp**8, above_rounding = 2.0_wp**17

contains

    !> Turn the frame to the variables, with first steps to try. At a supposed minimum they are
    !> short, since there a small model is the more exact.
    pure subroutine choose_steps(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: tolerances = 256
        real(wp) :: factor
        integer :: i

        if (d%at_rest .and. all(d%yardsticks > 0)) then
            factor = cap
            do i = 1, d%n
                factor = min(factor, capped_quotient(min(tolerances*tolerance_for(d, i), &
                    d%yardsticks(i)), d%units(i)))
            end do
            ! Four times the least response, if the curvatures are as they were.
            if (d%units_level > 0) then
                factor = max(factor, 2*sqrt(capped_quotient(floor_level(d), d%units_level)))
            end if
            d%units(:) = min(capped_product(factor, d%units), max(d%units, d%yardsticks))
        else
            d%units(:) = max(d%units, d%yardsticks)
        end if
        where (d%frame%logarithmic) d%units = min(d%units, abs(d%x)/4)
        call align_axes(d%frame, d%units)
    end subroutine choose_steps

    pure real(wp) function floor_level(d)
        type(descent), intent(in) :: d

        floor_level = max(above_noise*noise_level(d), above_rounding*epsilon(d%f)*abs(d%f_origin))
    end function floor_level

    !> Stretch each axis to a step over which F changes by about `d%level`, or to the longest over
    !> which it is roughly quadratic. The rungs are then those of one step.
    recursive subroutine measure_axes(d, rungs, are_variables)
        type(descent), intent(inout) :: d
        type(rung), contiguous, intent(out) :: rungs(:)
        !> Whether the axes are those of the variables, whose units are then kept.
        logical, intent(in) :: are_variables
        type(goal) :: wanted
        integer :: j

        call take_first_rungs(d, rungs)
        do j = 1, d%n
            wanted = goal(least=floor_level(d), seeks_bottom=.true., finest=finest_step(d, j))
            call climb(d, j, wanted, rungs(j))
            if (are_variables) call try_other_scale(d, j, wanted, rungs(j))
            if (are_variables) call note_yardstick(d, j, rungs(j))
        end do
        if (are_variables) d%has_idle_axis = .not. all(is_responsive(d, rungs))
        d%level = common_level(d, rungs)
        do j = 1, d%n
            wanted = goal(max(least_share*d%level, floor_level(d)), &
                capped_product(most_share, d%level), finest=finest_step(d, j))
            if (response(rungs(j)) > wanted%most &
                .or. (response(rungs(j)) < wanted%least .and. .not. rungs(j)%is_top)) then
                call climb(d, j, wanted, rungs(j))
            end if
            if (rungs(j)%step == 0) cycle
            call stretch_axis(d%frame, j, rungs(j)%step)
            rungs(j)%step = 1
            if (are_variables) d%units(j) = d%frame%axes(j, j)
        end do
        if (are_variables .and. is_running(d)) d%units_level = d%level
    end subroutine measure_axes

    !> One step along every axis, and the points that will check them, in two batches.
    recursive subroutine take_first_rungs(d, rungs)
        type(descent), intent(inout) :: d
        type(rung), contiguous, intent(out) :: rungs(:)
        integer :: j, m

        do j = 1, d%n
            rungs(j) = place_rung(d, j, 1.0_wp)
            call point_on(d%frame, j, rungs(j), rungs(j)%t(1), d%batch(:, j))
            call point_on(d%frame, j, rungs(j), rungs(j)%t(2), d%batch(:, d%n + j))
        end do
        call evaluate_batch(d, 2*d%n)
        m = 0
        do j = 1, d%n
            call read_rung(d, rungs(j), [d%values(j), d%values(d%n + j)])
            if (.not. is_responsive(d, rungs(j))) cycle
            m = m + 1
            call point_on(d%frame, j, rungs(j), rungs(j)%t(lower_side(rungs(j)))/2, d%batch(:, m))
        end do
        call evaluate_batch(d, m)
    end subroutine take_first_rungs

    !> A variable that is on a plateau may have to cross decades to leave it, which takes a
    !> logarithmic ladder. One that has become too small to matter may have to change its sign.
    recursive subroutine try_other_scale(d, j, wanted, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(goal), intent(in) :: wanted
        type(rung), intent(inout) :: r
        type(rung) :: other
        real(wp) :: f_before, one_size

        if (d%frame%origin(j) == 0 .or. r%step == 0) return
        one_size = capped_quotient(abs(d%frame%origin(j)), d%frame%axes(j, j))
        if (d%frame%logarithmic(j)) then
            if (r%step < one_size/2 .and. is_responsive(d, r)) return
        else
            if (r%step < one_size/16 .or. (is_responsive(d, r) .and. .not. r%is_bent)) return
        end if
        f_before = d%f
        d%frame%logarithmic(j) = .not. d%frame%logarithmic(j)
        other = place_rung(d, j, one_size)
        call evaluate_rung(d, j, other)
        call climb(d, j, wanted, other)
        if (d%f < f_before .or. (is_responsive(d, other) .and. .not. d%frame%logarithmic(j))) then
            r = other
        else
            d%frame%logarithmic(j) = .not. d%frame%logarithmic(j)
        end if
    end subroutine try_other_scale

    !> The longest step that has been found stands, unless F later bends over a far shorter one, or
    !> the variable has become smaller.
    pure subroutine note_yardstick(d, j, r)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        type(rung), intent(in) :: r
        real(wp) :: step

        step = max(capped_product(r%step, d%frame%axes(j, j)), tiny(step))
        associate (yardstick => d%yardsticks(j), x => d%frame%origin(j))
            ! A step that has no effect says nothing about the variable's scale.
            if (.not. is_responsive(d, r)) step = min(step, max(abs(x), d%first_steps(j)))
            if (yardstick == 0 .or. (is_responsive(d, r) .and. .not. r%is_bent)) then
                yardstick = max(yardstick, step)
            else if (r%is_bent .and. r%step < finest_step(d, j)/64) then
                yardstick = min(yardstick, step)
            end if
            if (x == 0) return
            if (r%is_bent .or. abs(x) > step) yardstick = min(yardstick, max(abs(x), step))
        end associate
    end subroutine note_yardstick

    !> The multiple of axis j that moves no variable by more than a few hundred tolerances.
    pure real(wp) function finest_step(d, j) result(step)
        type(descent), intent(in) :: d
        integer, intent(in) :: j
        real(wp), parameter :: tolerances = 1024
        integer :: i

        step = 0
        if (any(d%yardsticks == 0)) return
        step = cap
        do i = 1, d%n
            step = min(step, capped_quotient(tolerances*tolerance_for(d, i), &
                abs(d%frame%axes(i, j))))
        end do
    end function finest_step

    !> The second difference for which a step is a fair share of the way down the best axis.
    pure real(wp) function common_level(d, rungs) result(level)
        type(descent), intent(in) :: d
        type(rung), contiguous, intent(in) :: rungs(:)
        real(wp) :: least
        integer :: j

        level = 4*floor_level(d)
        least = cap
        do j = 1, d%n
            if (.not. is_responsive(d, rungs(j))) cycle
            level = max(level, attainable_fall(rungs(j))/32)
            least = min(least, response(rungs(j)))
        end do
        if (least < cap .and. .not. d%has_idle_axis) level = max(level, least)
    end function common_level
end module nag_compat_descent_units
