!> A growing sample of the window, from which local searches start. As in Rinnooy Kan and Timmer's
!> multilevel single linkage, a point is a start only if no lower one is near it.
!>
!> While calls are few the sample may be drawn from the neighbourhood of the best point instead.
module nag_compat_strong_pool
    use nag_compat_algebra, only: dot
    use nag_compat_arithmetic, only: capped_quotient, clipped, is_bad
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_normal, draw_uniform
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_state, only: sample_all, strong_state
    implicit none
    private
    public :: enlarge_pool, note_point, open_pool, take_start

    !> When the pool is full it is begun again, so that a call costs a bounded time.
    integer, parameter :: capacity = 4000
    !> The points of one draw for each variable: over the window, and in the neighbourhood.
    integer, parameter :: wide_draws = 2, near_draws = 11
    !> Beyond this n a short stretch of the even sequence is less even than random points.
    integer, parameter :: most_for_sequence = 8

    type, public :: pool
        private
        integer :: size = 0
        !> The latest point of the sequence in the unit cube, and the step to the next.
        real(wp), allocatable :: phase(:), increment(:)
        !> Each member's name, its place in the unit cube, and its value.
        integer, allocatable :: points(:)
        real(wp), allocatable :: u(:, :), f(:)
        !> The square of the distance to the nearest lower member, or 0 if it is no start.
        real(wp), allocatable :: gaps(:)
        real(wp), allocatable :: batch(:, :), squares(:)
        integer, allocatable :: names(:)
    end type pool

contains

    pure subroutine open_pool(p, s)
        type(pool), intent(out) :: p
        type(strong_state), intent(inout) :: s
        real(wp) :: root
        integer :: i, k, stat

        allocate (p%phase(s%n), p%increment(s%n), p%points(capacity), p%u(capacity, s%n), &
            p%f(capacity), p%gaps(capacity), p%squares(capacity), &
            p%batch(s%n, near_draws*s%n), p%names(near_draws*s%n), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        ! Steps by the powers of 1/r, where r**(n + 1) = r + 1, fill a cube very evenly.
        root = 1
        do k = 1, 60
            root = grown(1.0_wp, log_ratio(1 + root, 1.0_wp)/(s%n + 1))
        end do
        do i = 1, s%n
            call draw_uniform(s%stream, p%phase(i))
            p%increment(i) = grown(1.0_wp, -i*log_ratio(root, 1.0_wp))
        end do
    end subroutine open_pool

    recursive subroutine enlarge_pool(p, s, is_near)
        type(pool), intent(inout) :: p
        type(strong_state), intent(inout) :: s
        logical, intent(in) :: is_near
        integer :: draws, k

        draws = merge(near_draws, wide_draws, is_near)*s%n
        do k = 1, draws
            if (is_near) then
                call draw_neighbour(s, p%batch(:, k))
            else
                call draw_evenly(p, s, k)
            end if
        end do
        call sample_all(s, p%batch(:, :draws), p%names(:draws))
        if (.not. is_running(s)) return
        do k = 1, draws
            call note_point(p, s, p%names(k))
            associate (m => p%size)
                if (is_bad(p%f(m))) cycle
                p%gaps(m) = min(minval(p%squares(:m - 1), p%f(:m - 1) <= p%f(m)), real(s%n, wp))
            end associate
        end do
    end subroutine enlarge_pool

    !> Put the next point of the sequence in column k of the batch.
    pure subroutine draw_evenly(p, s, k)
        type(pool), intent(inout) :: p
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: k
        !> The share of the window that is left out at each end.
        real(wp), parameter :: inset = 0.03_wp
        integer :: i

        do i = 1, s%n
            p%phase(i) = p%phase(i) + p%increment(i)
            if (p%phase(i) >= 1) p%phase(i) = p%phase(i) - 1
            if (s%n > most_for_sequence) call draw_uniform(s%stream, p%phase(i))
        end do
        p%batch(:, k) = s%low + (inset + (1 - 2*inset)*p%phase)*s%width
    end subroutine draw_evenly

    !> A random point that is too far from the best to share its valley, but within half a window.
    pure subroutine draw_neighbour(s, x)
        type(strong_state), intent(inout) :: s
        real(wp), contiguous, intent(out) :: x(:)
        real(wp), parameter :: nearest = 0.26_wp, furthest = 0.46_wp
        real(wp) :: factor, step, u
        integer :: i

        call draw_uniform(s%stream, u)
        call draw_normal(s%stream, x)
        factor = (nearest + u*(furthest - nearest))/max(sqrt(dot(x, x)), epsilon(u))
        do i = 1, s%n
            step = (factor*x(i))*s%width(i)
            x(i) = s%known%x(i, s%best) + step
            if (x(i) < s%low(i) .or. x(i) > s%high(i)) x(i) = s%known%x(i, s%best) - step
        end do
    end subroutine draw_neighbour

    !> Add a point that is no start itself, but rules out the higher ones around it.
    pure subroutine note_point(p, s, k)
        type(pool), intent(inout) :: p
        type(strong_state), intent(in) :: s
        integer, value, intent(in) :: k
        integer :: i, m

        m = mod(p%size, capacity)
        p%size = m + 1
        p%points(m + 1) = k
        p%f(m + 1) = s%known%f(k)
        p%gaps(m + 1) = 0
        p%squares(:m) = 0
        do i = 1, s%n
            p%u(m + 1, i) = place_of(s, i, k)
            p%squares(:m) = p%squares(:m) + (p%u(:m, i) - p%u(m + 1, i))**2
        end do
        do i = 1, m
            if (p%f(i) > p%f(m + 1)) p%gaps(i) = min(p%gaps(i), p%squares(i))
        end do
    end subroutine note_point

    !> Coordinate i of point k in the unit cube.
    pure real(wp) function place_of(s, i, k)
        type(strong_state), intent(in) :: s
        integer, intent(in) :: i, k

        place_of = clipped(capped_quotient(s%known%x(i, k) - s%low(i), s%width(i)), 0.0_wp, 1.0_wp)
    end function place_of

    !> Name the lowest start that has no lower point within the critical distance, or give 0. In the
    !> neighbourhood it is the lowest for its distance from the best point, as if that lay in a
    !> bowl.
    pure subroutine take_start(p, s, is_near, k, gap)
        type(pool), intent(inout) :: p
        type(strong_state), intent(in) :: s
        logical, intent(in) :: is_near
        integer, intent(out) :: k
        !> The root mean square of the differences from the nearest lower point.
        real(wp), intent(out) :: gap
        !> The critical distance is half the diagonal of a cube that holds so many members.
        real(wp), parameter :: wide_crowd = 0.05_wp, near_crowd = 5.0e-4_wp
        real(wp) :: critical, height, least
        integer :: i, j, member

        critical = (s%n/4.0_wp)*grown(1.0_wp, &
            2*log_ratio(merge(near_crowd, wide_crowd, is_near), real(max(p%size, 1), wp))/s%n)
        p%squares(:p%size) = merge(epsilon(gap), 1.0_wp, is_near)
        do i = 1, merge(s%n, 0, is_near)
            p%squares(:p%size) = p%squares(:p%size) + (p%u(:p%size, i) - place_of(s, i, s%best))**2
        end do
        member = 0
        least = huge(least)
        do j = 1, p%size
            if (p%gaps(j) <= critical) cycle
            height = (p%f(j) - s%known%f(s%best))/p%squares(j)
            if (height >= least) cycle
            member = j
            least = height
        end do
        k = 0
        gap = 0
        if (member == 0) return
        k = p%points(member)
        gap = sqrt(p%gaps(member)/s%n)
        p%gaps(member) = 0
    end subroutine take_start
end module nag_compat_strong_pool
