!> Basin hopping: starts for local searches in the valleys next to the best one.
module nag_compat_strong_hops
    use nag_compat_algebra, only: sort_indices
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_integer, draw_uniform
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_state, only: sample_all, strong_state
    implicit none
    private
    public :: hop

contains

    !> Name a start, and give a first step for it as a share of the window.
    recursive subroutine hop(s, ends, start, step)
        type(strong_state), intent(inout) :: s
        !> The lowest of the distinct points at which local searches have ended, the lowest first.
        integer, contiguous, intent(in) :: ends(:)
        integer, intent(out) :: start
        real(wp), intent(out) :: step
        !> The chances of the first two kinds, once there are three ends.
        real(wp), parameter :: by_redrawing = 0.4_wp, by_crossing = 0.2_wp
        !> The step from the lowest of several points, and from a centroid.
        real(wp), parameter :: usual_step = 0.07_wp, centroid_step = 0.008_wp
        real(wp), allocatable :: points(:, :)
        integer, allocatable :: names(:)
        real(wp) :: u
        integer :: count, k, m, stat

        start = s%best
        step = usual_step
        allocate (points(s%n, 3*s%n), names(3*s%n), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        call draw_uniform(s%stream, u)
        if (u < by_redrawing .or. size(ends) < 3) then
            m = 3*s%n
            call draw_integer(s%stream, 1, 3, count)
            do k = 1, m
                call redraw_variables(s, count, points(:, k))
            end do
        else if (u < by_redrawing + by_crossing) then
            m = 2*s%n
            do k = 1, m
                call cross_over(s, ends(2:), points(:, k))
            end do
        else
            m = 1
            step = centroid_step
            call draw_integer(s%stream, 3, size(ends), count)
            call find_centroid(s, ends(:count), points(:, 1))
        end if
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
        !> The chance that a variable goes to an end of its range.
        real(wp), parameter :: to_an_end = 0.2_wp
        real(wp) :: u
        integer :: i, k

        x(:) = s%known%x(:, s%best)
        do k = 1, count
            call draw_integer(s%stream, 1, s%n, i)
            call draw_uniform(s%stream, u)
            x(i) = s%known%x(i, s%best) + ((1 + 5*u)/7)*s%width(i)
            if (x(i) > s%high(i)) x(i) = x(i) - s%width(i)
            call draw_uniform(s%stream, u)
            if (u < to_an_end) x(i) = merge(s%low(i), s%high(i), 2*u < to_an_end)
        end do
    end subroutine redraw_variables

    !> The best point with some variables of another low one, which may have solved another part of
    !> the problem.
    pure subroutine cross_over(s, others, x)
        type(strong_state), intent(inout) :: s
        integer, contiguous, intent(in) :: others(:)
        real(wp), contiguous, intent(out) :: x(:)
        real(wp), parameter :: share = 0.3_wp
        real(wp) :: u
        integer :: certain, i, mate

        call draw_integer(s%stream, 1, size(others), mate)
        call draw_integer(s%stream, 1, s%n, certain)
        do i = 1, s%n
            call draw_uniform(s%stream, u)
            x(i) = s%known%x(i, merge(others(mate), s%best, u < share .or. i == certain))
        end do
    end subroutine cross_over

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
