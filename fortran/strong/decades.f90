!> Samples on a logarithmic scale. A rate or a prefactor is often given an interval that begins at 0
!> and is decades too wide, so that F is a plateau over all but a sliver of it.
module nag_compat_strong_decades
    use nag_compat_arithmetic, only: same_sign
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_uniform
    use nag_compat_strong_terrain, only: check_allocation, has_ended, sample_all, spans_decades, &
        terrain
    implicit none
    private
    public :: any_spans_decades, sample_decades

    !> An interval that begins at 0 is sampled down to e to the minus this, times its other end.
    real(wp), parameter :: deepest = 35

contains

    pure logical function any_spans_decades(t)
        type(terrain), intent(in) :: t
        integer :: i

        do i = 1, t%n
            if (spans_decades(t, i)) exit
        end do
        any_spans_decades = i <= t%n
    end function any_spans_decades

    !> Name the lowest of some random points, and give first steps that suit it.
    recursive subroutine sample_decades(t, lowest, steps)
        type(terrain), intent(inout) :: t
        integer, intent(out) :: lowest
        real(wp), contiguous, intent(out) :: steps(:)
        integer, parameter :: draws_per_variable = 8
        real(wp), parameter :: share = 0.125_wp
        real(wp), allocatable :: points(:, :)
        integer, allocatable :: names(:)
        integer :: i, k, stat

        lowest = t%best
        steps(:) = share*t%width
        allocate (points(t%n, draws_per_variable*t%n), names(draws_per_variable*t%n), stat=stat)
        call check_allocation(t, stat)
        if (stat /= 0) return
        do k = 1, size(names)
            do i = 1, t%n
                call draw_magnitude(t, i, points(i, k))
            end do
        end do
        call sample_all(t, points, names)
        if (has_ended(t)) return
        lowest = names(1)
        do k = 2, size(names)
            if (t%known%f(names(k)) < t%known%f(lowest)) lowest = names(k)
        end do
        do i = 1, t%n
            if (spans_decades(t, i)) steps(i) = min(steps(i), share*abs(t%known%x(i, lowest)))
        end do
    end subroutine sample_decades

    !> Where the interval begins at 0 the top decades are the likeliest.
    pure subroutine draw_magnitude(t, i, x)
        type(terrain), intent(inout) :: t
        integer, intent(in) :: i
        real(wp), intent(out) :: x
        real(wp) :: far, near, u

        call draw_uniform(t%stream, u)
        x = t%low(i) + u*t%width(i)
        if (.not. spans_decades(t, i)) return
        far = merge(t%high(i), t%low(i), t%lower(i) >= 0)
        near = merge(t%lower(i), t%upper(i), t%lower(i) >= 0)
        if (.not. same_sign(near, far)) then
            x = grown(far, -deepest*(u*u))
        else
            x = grown(far, u*log_ratio(near, far))
        end if
    end subroutine draw_magnitude
end module nag_compat_strong_decades
