!> Basin hopping: starts for local searches in the valleys next to the best one.
module nag_compat_strong_hops
    use nag_compat_algebra, only: sort_indices
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_integer, draw_normal, draw_uniform
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_state, only: sample_all, strong_state
    implicit none
    private
    public :: hop

contains

    !> Name a start, and give a first step for it as a share of the window. Each `turn` takes the
    !> next kind of hop.
    recursive subroutine hop(s, turn, ends, start, step)
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: turn
        !> The lowest of the distinct points at which local searches have ended.
        integer, contiguous, intent(in) :: ends(:)
        integer, intent(out) :: start
        real(wp), intent(out) :: step
        !> The step after a change of a few variables, at most after one of all, and at a centroid.
        real(wp), parameter :: steps(0:2) = [0.1_wp, 0.28_wp, 0.02_wp]
        real(wp), allocatable :: points(:, :)
        integer, allocatable :: names(:)
        real(wp) :: u
        integer :: k, m, stat

        start = s%best
        step = steps(mod(turn, 3))
        m = 2*s%n
        allocate (points(s%n, m), names(m), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        call draw_uniform(s%stream, u)
        select case (mod(turn, 3))
        case (0)
            do k = 1, m
                call redraw_variables(s, nint(1 + 2*u), points(:, k))
            end do
        case (1)
            step = step/(1 + 2*u)**2
            do k = 1, m
                call draw_normal(s%stream, points(:, k))
                points(:, k) = s%known%x(:, s%best) &
                    + (step/sqrt(real(s%n, wp)))*(points(:, k)*s%width)
            end do
        case default
            if (size(ends) < 3) return
            m = 1
            call find_centroid(s, ends(:3 + int(u*(size(ends) - 2))), points(:, 1))
        end select
        call sample_all(s, points(:, :m), names(:m))
        if (.not. is_running(s)) return
        call sort_indices(s%known%f, names(:m))
        start = names(1)
    end subroutine hop

    !> The best point with a few variables moved far, as when one atom or one peak is misplaced.
    pure subroutine redraw_variables(s, count, x)
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: count
        real(wp), contiguous, intent(out) :: x(:)
        real(wp) :: u
        integer :: i, k

        x(:) = s%known%x(:, s%best)
        do k = 1, count
            call draw_integer(s%stream, 1, s%n, i)
            call draw_uniform(s%stream, u)
            x(i) = s%known%x(i, s%best) + ((1 + 5*u)/7)*s%width(i)
            if (x(i) > s%high(i)) x(i) = x(i) - s%width(i)
        end do
    end subroutine redraw_variables

    !> Low minima often lie around the lowest, as in a funnel or in concentric ripples.
    pure subroutine find_centroid(s, names, x)
        type(strong_state), intent(in) :: s
        integer, contiguous, intent(in) :: names(:)
        real(wp), contiguous, intent(out) :: x(:)
        integer :: k

        x(:) = 0
        do k = 1, size(names)
            x(:) = x + s%known%x(:, names(k))/size(names)
        end do
    end subroutine find_centroid
end module nag_compat_strong_hops
