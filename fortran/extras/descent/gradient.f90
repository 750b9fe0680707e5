!> The gradient in the frame by forward differences, in one batch.
module nag_compat_descent_gradient
    use nag_compat_algebra, only: dot
    use nag_compat_arithmetic, only: capped_quotient, clipped, is_bad
    use nag_compat_descent_frame, only: displace, extent, room_for
    use nag_compat_descent_state, only: descent, evaluate_batch, noise_level
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: measure_gradient

contains

    !> Set g to the gradient of F at the origin, with respect to the frame's coordinates.
    recursive subroutine measure_gradient(d, slope, with_origin, g, h)
        type(descent), intent(inout) :: d
        !> About the length of the gradient of F/level.
        real(wp), intent(in) :: slope
        !> Whether F has yet to be evaluated at the origin itself.
        logical, intent(in) :: with_origin
        real(wp), contiguous, intent(out) :: g(:)
        !> Workspace.
        real(wp), contiguous, intent(out) :: h(:)
        real(wp) :: room(2), step
        logical :: by_variables
        integer :: j

        step = differencing_step(d, slope)
        ! Differences along the axes stay accurate in the narrowest valley, but may pass a bound.
        by_variables = .false.
        do j = 1, d%n
            room = room_beside(d, j)
            if (minval(room) < step*extent(d%frame, j)) by_variables = .true.
        end do
        do j = 1, d%n
            if (by_variables) then
                call step_one_variable(d, j, step, h(j))
            else
                d%batch(:, j) = step*d%frame%axes(:, j)
                call displace(d%frame, d%batch(:, j))
            end if
        end do
        d%batch(:, d%n + 1) = d%frame%origin
        call evaluate_batch(d, d%n + merge(1, 0, with_origin))
        if (with_origin) d%f_origin = d%values(d%n + 1)

        associate (rises => d%values(:d%n))
            rises = merge(0.0_wp, rises - d%f_origin, is_bad(rises) .or. is_bad(d%f_origin))
            g(:) = capped_quotient(rises, step)
            if (.not. by_variables) return
            do j = 1, d%n
                d%z(:) = clipped(capped_quotient(d%frame%axes(:, j), h), -1.0e25_wp, 1.0e25_wp)
                g(j) = dot(d%z, rises)
            end do
        end associate
    end subroutine measure_gradient

    !> A step that balances the error of curvature against those of rounding F and x.
    pure real(wp) function differencing_step(d, slope) result(step)
        type(descent), intent(in) :: d
        real(wp), intent(in) :: slope
        real(wp), parameter :: blind = 1.0e-6_wp, longest = 0.1_wp
        real(wp) :: grain
        integer :: i

        step = blind
        if (d%level > 0) step = sqrt(capped_quotient(noise_level(d), d%level))
        grain = 0
        do i = 1, d%n
            grain = max(grain, capped_quotient(spacing(d%frame%origin(i)), extent(d%frame, i)))
        end do
        grain = min(grain, longest)
        step = min(max(step, 32*grain, sqrt(grain*slope)/4), longest)
    end function differencing_step

    !> Put a point that moves only variable i, away from a bound, in column i of the batch.
    pure subroutine step_one_variable(d, i, step, h)
        type(descent), intent(inout) :: d
        integer, intent(in) :: i
        real(wp), intent(in) :: step
        !> The w(i) of that point.
        real(wp), intent(out) :: h
        !> Across a valley F curves more sharply than the extent of a variable shows.
        real(wp), parameter :: share = 0.1_wp
        real(wp) :: room(2)

        room = room_beside(d, i)
        h = max(share*step*extent(d%frame, i), 16*spacing(d%frame%origin(i)))
        if (room(2) < h) h = merge(room(2), -min(h, room(1)), room(2) > room(1))
        d%batch(:, i) = 0
        d%batch(i, i) = h
        call displace(d%frame, d%batch(:, i))
        d%batch(i, i) = clipped(d%batch(i, i), d%lower(i), d%upper(i))
        if (.not. d%frame%logarithmic(i)) h = d%batch(i, i) - d%frame%origin(i)
    end subroutine step_one_variable

    pure function room_beside(d, i) result(room)
        type(descent), intent(in) :: d
        integer, intent(in) :: i
        real(wp) :: room(2)

        room = [room_for(d%frame, i, d%lower(i)), room_for(d%frame, i, d%upper(i))]
    end function room_beside
end module nag_compat_descent_gradient
