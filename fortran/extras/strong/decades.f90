!> Samples on a logarithmic scale. A rate or a prefactor is often given an interval that begins at 0
!> and is decades too wide, so that F is a plateau over all but a sliver of it.
module nag_compat_strong_decades
    use nag_compat_algebra, only: sort_indices
    use nag_compat_arithmetic, only: same_sign
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_uniform
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_state, only: sample_all, spans_decades, strong_state
    implicit none
    private
    public :: any_spans_decades, sample_decades

    !> An interval that begins at 0 is sampled down to e to the minus this, times its other end.
    real(wp), parameter :: deepest = 35

contains

    pure logical function any_spans_decades(s)
        type(strong_state), intent(in) :: s
        integer :: i

        do i = 1, s%n
            if (spans_decades(s, i)) exit
        end do
        any_spans_decades = i <= s%n
    end function any_spans_decades

    !> Name the lowest of some random points, and give first steps that suit it.
    recursive subroutine sample_decades(s, lowest, steps)
        type(strong_state), intent(inout) :: s
        integer, intent(out) :: lowest
        real(wp), contiguous, intent(out) :: steps(:)
        integer, parameter :: draws_per_variable = 8
        real(wp), parameter :: share = 0.125_wp
        real(wp), allocatable :: points(:, :)
        integer, allocatable :: names(:)
        integer :: i, k, stat

        lowest = s%best
        steps(:) = share*s%width
        allocate (points(s%n, draws_per_variable*s%n), names(draws_per_variable*s%n), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        do k = 1, size(names)
            do i = 1, s%n
                call draw_magnitude(s, i, points(i, k))
            end do
        end do
        call sample_all(s, points, names)
        if (.not. is_running(s)) return
        call sort_indices(s%known%f, names)
        lowest = names(1)
        do i = 1, s%n
            if (spans_decades(s, i)) steps(i) = min(steps(i), share*abs(s%known%x(i, lowest)))
        end do
    end subroutine sample_decades

    !> Where the interval begins at 0 the top decades are the likeliest.
    pure subroutine draw_magnitude(s, i, x)
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: i
        real(wp), intent(out) :: x
        real(wp) :: far, near, u

        call draw_uniform(s%stream, u)
        x = s%low(i) + u*s%width(i)
        if (.not. spans_decades(s, i)) return
        far = merge(s%high(i), s%low(i), s%lower(i) >= 0)
        near = merge(s%lower(i), s%upper(i), s%lower(i) >= 0)
        if (.not. same_sign(near, far)) then
            x = grown(far, -deepest*(u*u))
        else
            x = grown(far, u*log_ratio(near, far))
        end if
    end subroutine draw_magnitude
end module nag_compat_strong_decades
