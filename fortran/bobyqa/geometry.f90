!> The geometry step: a point near the centre at which the Lagrange function of slot t is large in
!> modulus, so that moving y_t there makes the interpolation better conditioned.
!>
!> The candidates lie on the lines from the centre through the other points, and along the
!> projected gradient. Throughout, s%slope is the gradient of the Lagrange function at the centre.
module nag_compat_bobyqa_geometry
    use nag_compat_bobyqa_lagrange, only: form_omega, lagrange_values, replacement
    use nag_compat_bobyqa_products, only: add_product, offset_products
    use nag_compat_bobyqa_registers, only: copy, dot
    use nag_compat_bobyqa_state, only: bobyqa_state, clearance, m_rows, n_rows, point_dots, &
        set_trial
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: geometry_step

    !> The point centre + alpha (y_k - centre) on the line through slot k.
    type :: line_point
        real(wp) :: alpha = 0
        !> The variable that is on a bound there, negated for a lower bound, or 0.
        integer :: bound = 0
    end type line_point

contains

    !> Set the trial point, within `radius` of the centre, and its Lagrange values.
    subroutine geometry_step(s, t, radius, choice)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t
        real(wp), intent(in) :: radius
        type(replacement), intent(out) :: choice
        real(wp) :: omega_t, merit
        integer :: k

        call form_omega(s, t)
        omega_t = s%omega(t)
        call copy(n_rows(s), s%xi(:, t), s%slope)
        !$omp simd
        do k = 1, m_rows(s)
            s%factors(k) = s%omega(k)*s%along_centre(k)
        end do
        call add_product(n_rows(s), s%points, s%factors, s%slope)

        call best_gradient_point(s, radius, merit)
        call line_step(s, t, radius)
        call set_trial(s)
        call assess_trial(s, t, omega_t, choice)
        if (merit > 0 .and. merit > choice%sigma) then
            call copy(n_rows(s), s%step_image, s%trial)
            s%step(:) = s%trial - s%centre
            s%step_squared = dot(s%n, s%step, s%step)
            call assess_trial(s, t, omega_t, choice)
        end if
    end subroutine geometry_step

    subroutine assess_trial(s, t, omega_t, choice)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t
        !> (Z Z')_tt
        real(wp), intent(in) :: omega_t
        type(replacement), intent(out) :: choice

        call point_dots(s, s%step, s%along_step)
        call lagrange_values(s)
        choice%slot = t
        choice%sigma = s%lambda(t)**2 + omega_t*s%beta
        choice%sound = choice%sigma > 0.5_wp*s%lambda(t)**2
    end subroutine assess_trial

    !> Set the step and `held` for the line with the best estimate of lambda_t^2 sigma_t. If no
    !> estimate is positive the step is zero, and so is its sigma.
    subroutine line_step(s, t, radius)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t
        real(wp), intent(in) :: radius
        type(line_point) :: back, forth, point, chosen
        real(wp) :: value, bulge, rank, top_rank
        integer :: near, i, k, line

        ! Only these variables can reach a bound. `held` lists them until the line is chosen.
        near = 0
        do i = 1, s%n
            if (clearance(s, i) > 2*radius) cycle
            near = near + 1
            s%held(near) = i
        end do
        call offset_products(m_rows(s), s%point_rows, s%centre, s%slope, s%factors)

        line = s%best
        top_rank = 0
        do k = 1, s%m
            if (.not. s%distances(k) > 0) cycle
            call line_ends(s, k, radius, near, back, forth)
            if (k == t) then
                call best_on_own_line(s%factors(k), back, forth, point, value)
            else
                call best_on_other_line(s%factors(k), back, forth, point, value)
            end if
            bulge = (point%alpha*(1 - point%alpha))*s%distances(k)
            rank = value**2*(value**2 + ((0.5_wp*s%omega(t))*bulge)*bulge)
            if (rank > top_rank) then
                top_rank = rank
                line = k
                chosen = point
            end if
        end do

        call copy(n_rows(s), s%points(:, line), s%step)
        !$omp simd
        do i = 1, n_rows(s)
            s%step(i) = chosen%alpha*(s%step(i) - s%centre(i))
        end do
        s%held(:) = 0
        if (chosen%bound /= 0) s%held(abs(chosen%bound)) = sign(1, chosen%bound)
    end subroutine line_step

    !> The ends of the part of line k that is within the radius and the bounds.
    pure subroutine line_ends(s, k, radius, near, back, forth)
        type(bobyqa_state), intent(in) :: s
        integer, intent(in) :: k, near
        real(wp), intent(in) :: radius
        type(line_point), intent(out) :: back, forth
        real(wp) :: least, v, below, above
        integer :: i, j

        forth%alpha = radius/sqrt(s%distances(k))
        back%alpha = -forth%alpha
        ! y_k is feasible, whatever rounding says.
        least = min(1.0_wp, forth%alpha)
        do j = 1, near
            i = int(s%held(j))
            v = s%points(i, k) - s%centre(i)
            below = s%low(i) - s%centre(i)
            above = s%high(i) - s%centre(i)
            ! below <= 0 <= above, so the sign of v, which is hard to predict, needs no test.
            if (back%alpha*v < below) then
                back = line_point(below/v, -i)
            else if (back%alpha*v > above) then
                back = line_point(above/v, i)
            end if
            if (forth%alpha*v < below) then
                forth = line_point(max(least, below/v), -i)
            else if (forth%alpha*v > above) then
                forth = line_point(max(least, above/v), i)
            end if
        end do
    end subroutine line_ends

    !> On the line through y_t the Lagrange function is alpha (slope - alpha (slope - 1)).
    pure subroutine best_on_own_line(slope, back, forth, point, value)
        real(wp), intent(in) :: slope
        type(line_point), intent(in) :: back, forth
        type(line_point), intent(out) :: point
        real(wp), intent(out) :: value
        real(wp) :: bend, half, other

        bend = slope - 1
        point = back
        value = back%alpha*(slope - back%alpha*bend)
        other = forth%alpha*(slope - forth%alpha*bend)
        if (abs(other) > abs(value)) then
            point = forth
            value = other
        end if
        half = 0.5_wp*slope
        if (.not. (half - bend*back%alpha)*(half - bend*forth%alpha) < 0) return
        other = half**2/bend
        if (abs(other) > abs(value)) then
            point = line_point(half/bend, 0)
            value = other
        end if
    end subroutine best_on_own_line

    !> On any other line it is alpha (1 - alpha) slope.
    pure subroutine best_on_other_line(slope, back, forth, point, value)
        real(wp), intent(in) :: slope
        type(line_point), intent(in) :: back, forth
        type(line_point), intent(out) :: point
        real(wp), intent(out) :: value
        real(wp) :: other

        point = back
        value = back%alpha*(1 - back%alpha)
        other = forth%alpha*(1 - forth%alpha)
        if (abs(other) > abs(value)) then
            point = forth
            value = other
        end if
        if (forth%alpha > 0.5_wp .and. abs(value) < 0.25_wp) then
            point = line_point(0.5_wp, 0)
            value = 0.25_wp
        end if
        value = value*slope
    end subroutine best_on_other_line

    !> Leave in s%step_image the better of the points down and up the projected gradient.
    subroutine best_gradient_point(s, radius, merit)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: radius
        !> The square of the Lagrange function there, or 0 if either way is barred.
        real(wp), intent(out) :: merit
        real(wp) :: slope, curvature, other_merit
        logical :: moved, mirrored
        integer :: sense, i

        ! Clear of the bounds the second step is minus the first, and needs no sums of its own.
        mirrored = .true.
        do i = 1, s%n
            if (clearance(s, i) <= 2*radius) mirrored = .false.
        end do
        merit = 0
        slope = 0
        curvature = 0
        do sense = 1, -1, -2
            if (sense < 0 .and. mirrored) then
                s%step(:) = -s%image
            else
                call project_gradient(s, sense, radius, moved)
                if (.not. moved) merit = 0
                if (.not. moved) return
                call measure_step(s, sense, slope, curvature)
                call copy(n_rows(s), s%step, s%image)
            end if
            call shorten_step(s, slope, sense*curvature, other_merit)
            if (other_merit < merit) exit
            merit = other_merit
            call set_trial(s)
            call copy(n_rows(s), s%trial, s%step_image)
        end do
    end subroutine best_gradient_point

    !> The slope of `sense` times the Lagrange function along the step, and the function's own
    !> curvature.
    subroutine measure_step(s, sense, slope, curvature)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: sense
        real(wp), intent(out) :: slope, curvature
        integer :: k

        slope = sense*dot(s%n, s%slope, s%step)
        call point_dots(s, s%step, s%factors)
        curvature = 0
        do k = 1, s%m
            curvature = curvature + (s%omega(k)*s%factors(k))*s%factors(k)
        end do
    end subroutine measure_step

    !> Stop at the turning point of the parabola along the step, if its modulus is greater there.
    pure subroutine shorten_step(s, slope, curvature, merit)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: slope, curvature
        real(wp), intent(out) :: merit
        real(wp) :: fraction

        if (curvature > -slope .and. curvature < -(1 + sqrt(2.0_wp))*slope) then
            fraction = -slope/curvature
            s%step(:) = fraction*s%step
            s%held(:) = 0
            merit = ((0.5_wp*slope)*fraction)**2
        else
            merit = (slope + 0.5_wp*curvature)**2
        end if
    end subroutine shorten_step

    !> The step of length `radius` against `sense` times the slope, bent along the bounds that it
    !> meets. s%direction is that gradient in the variables that are still moving, and else zero.
    pure subroutine project_gradient(s, sense, radius, moved)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: sense
        real(wp), intent(in) :: radius
        logical, intent(out) :: moved
        real(wp) :: g, moving, pinned, pinned_before, alpha, position
        integer :: i, pass

        moving = 0
        do i = 1, s%n
            g = sense*s%slope(i)
            if (s%centre(i) <= s%low(i)) g = min(g, 0.0_wp)
            if (s%centre(i) >= s%high(i)) g = max(g, 0.0_wp)
            s%direction(i) = g
            s%held(i) = 0
            moving = moving + g**2
        end do
        moved = is_felt(moving, radius)
        if (.not. moved) return

        pinned = 0
        alpha = 0
        do pass = 1, s%n
            alpha = sqrt((radius**2 - pinned)/moving)
            pinned_before = pinned
            moving = 0
            do i = 1, s%n
                if (s%direction(i) == 0) cycle
                position = s%centre(i) - alpha*s%direction(i)
                if (position <= s%low(i) .or. position >= s%high(i)) then
                    s%held(i) = merge(-1, 1, position <= s%low(i))
                    s%step(i) = merge(s%low(i), s%high(i), s%held(i) < 0) - s%centre(i)
                    s%direction(i) = 0
                    pinned = pinned + s%step(i)**2
                else
                    moving = moving + s%direction(i)**2
                end if
            end do
            if (.not. (pinned > pinned_before .and. radius**2 > pinned)) exit
            if (.not. is_felt(moving, radius)) exit
        end do
        do i = 1, s%n
            if (s%held(i) == 0) s%step(i) = -alpha*s%direction(i)
        end do
    end subroutine project_gradient

    !> Whether a squared gradient is large enough for alpha not to overflow. The first test spares
    !> the usual case an underflow, whose flag NumPy is slow to clear.
    pure logical function is_felt(square, radius)
        real(wp), intent(in) :: square, radius

        is_felt = square > max(radius**2, 1.0_wp)*tiny(square)
        if (square > 0 .and. .not. is_felt) is_felt = square > radius**2*tiny(square)
    end function is_felt
end module nag_compat_bobyqa_geometry
