!> What the strategies share: the points evaluated so far, the region to explore, random numbers.
!>
!> A point is named by its place in the list of known points, which is the number of its call.
module nag_compat_strong_terrain
    use nag_compat_arithmetic, only: capped_quotient, clipped
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_lists, only: initial_list, list_needs_sorting
    use nag_compat_mcs_state, only: check_allocation, evaluate, is_running, mcs_search, offer
    use nag_compat_points, only: point_list, position_of
    use nag_compat_random, only: draw_uniform, random_stream, seeded_stream
    implicit none
    private
    public :: default_calls, distance, draw_coordinate, draw_normal, fit_window, has_ended, &
        is_consolidating, local_scale, negligible, open_terrain, review_points, sample

    type, public :: terrain
        integer :: n = 0
        type(mcs_search) :: search
        !> The points that `search` has evaluated. Its arrays move when a point is added.
        type(point_list), pointer :: known => null()
        !> The earliest of the lowest points among the first `reviewed`.
        integer :: best = 1, reviewed = 0
        !> The window, where the strategies look for new valleys. It is the box if that is finite.
        real(wp), allocatable :: low(:), high(:), width(:)
        type(random_stream) :: stream
    end type terrain

contains

    !> Complete a terrain whose search is open and has its list.
    subroutine open_terrain(t)
        type(terrain), target, intent(inout) :: t
        integer :: stat

        t%n = t%search%n
        t%known => t%search%known%points
        t%stream = seeded_stream(seed_of(t%search%list))
        allocate (t%low(t%n), t%high(t%n), t%width(t%n), stat=stat)
        call check_allocation(t%search, stat)
    end subroutine open_terrain

    !> A fixed seed, unless the list is a random one: then the runs are meant to be independent.
    pure integer function seed_of(list)
        type(initial_list), intent(in) :: list
        integer(long), parameter :: prime = 2147483647_long
        integer(long) :: seed
        integer :: i

        seed = 1
        if (list%stage == list_needs_sorting) then
            do i = 1, size(list%sizes)
                seed = mod(48271*seed + modulo(transfer(list%points(1, i), seed), prime), prime)
            end do
        end if
        seed_of = int(seed)
    end function seed_of

    !> Where a bound is infinite, widen the window to reach well beyond the list and the best point.
    pure subroutine fit_window(t)
        type(terrain), intent(inout) :: t
        real(wp) :: first, last, margin
        integer :: i

        associate (search => t%search, infinity => t%search%settings%infinity)
            do i = 1, t%n
                first = min(search%list%points(1, i), t%known%x(i, t%best))
                last = max(search%list%points(search%list%sizes(i), i), t%known%x(i, t%best))
                margin = max(2*(last - first), spacing(first))
                t%low(i) = max(first - margin, search%lower(i))
                t%high(i) = min(last + margin, search%upper(i))
                if (search%lower(i) > -infinity .and. search%upper(i) < infinity) then
                    t%low(i) = search%lower(i)
                    t%high(i) = search%upper(i)
                end if
            end do
        end associate
        t%width(:) = t%high - t%low
    end subroutine fit_window

    !> The length against which the accuracy of coordinate i of point k is judged. In a vast box
    !> that is not the width, which says nothing about the size of the variable.
    pure real(wp) function local_scale(t, i, k)
        type(terrain), intent(in) :: t
        integer, intent(in) :: i, k
        real(wp), parameter :: widest = 20

        local_scale = min(t%search%upper(i) - t%search%lower(i), &
            widest*max(abs(t%known%x(i, k)), 1.0_wp))
    end function local_scale

    !> Evaluate F at `t%search%point`, moved into the bounds, unless it is known there. k names the
    !> point. Once the search has ended it names the best one instead.
    recursive subroutine sample(t, k)
        type(terrain), intent(inout) :: t
        integer, intent(out) :: k
        real(wp) :: f

        call evaluate(t%search, f)
        call review_points(t)
        k = t%best
        if (is_running(t%search)) k = position_of(t%search%known, t%search%point)
    end subroutine sample

    !> Take note of the points that have been evaluated since the last review.
    pure subroutine review_points(t)
        type(terrain), intent(inout) :: t
        integer :: k

        do k = t%reviewed + 1, t%known%size
            if (t%known%f(k) < t%known%f(t%best)) t%best = k
            call offer(t%search, t%known%f(k))
        end do
        t%reviewed = t%known%size
    end subroutine review_points

    pure logical function has_ended(t)
        type(terrain), intent(in) :: t

        has_ended = .not. is_running(t%search)
    end function has_ended

    !> The largest difference between a coordinate of x and of point k, in local scales.
    pure real(wp) function distance(t, x, k)
        type(terrain), intent(in) :: t
        real(wp), contiguous, intent(in) :: x(:)
        integer, intent(in) :: k
        integer :: i

        distance = 0
        do i = 1, t%n
            distance = max(distance, &
                capped_quotient(abs(x(i) - t%known%x(i, k)), local_scale(t, i, k)))
        end do
    end function distance

    !> A change to the value f that is not worth a search. Neither yardstick would do alone: the
    !> size of f may be an offset, and the fall since the start may be from a great height.
    pure real(wp) function negligible(t, f)
        type(terrain), intent(in) :: t
        real(wp), intent(in) :: f

        negligible = max(1.0e-13_wp*abs(f), 1.0e-6_wp*min(abs(f), t%search%first_value - f))
    end function negligible

    !> E05JBF's default limit on calls.
    pure real(wp) function default_calls(t)
        type(terrain), intent(in) :: t

        default_calls = 100*real(t%n, wp)**2
    end function default_calls

    !> The calls just before the default limit, and before its double, quadruple and so on, go to
    !> making minima of what has been found. A run that ends there has no loose ends.
    pure logical function is_consolidating(t)
        type(terrain), intent(in) :: t
        real(wp) :: horizon, n

        n = t%n
        horizon = default_calls(t)
        do while (horizon < t%known%size)
            horizon = 2*horizon
        end do
        is_consolidating = horizon - t%known%size <= 15*n + 3*n**2
    end function is_consolidating

    !> Draw coordinate i of `t%search%point` uniformly from the window, less a share at each end.
    pure subroutine draw_coordinate(t, i, inset)
        type(terrain), intent(inout) :: t
        integer, intent(in) :: i
        real(wp), intent(in) :: inset
        real(wp) :: u

        call draw_uniform(t%stream, u)
        u = inset + (1 - 2*inset)*u
        t%search%point(i) = clipped(t%low(i) + u*t%width(i), t%low(i), t%high(i))
    end subroutine draw_coordinate

    !> Nearly normal numbers of unit variance. Sums of uniform ones need no logarithm or sine,
    !> whose last bits differ from one system to another.
    pure subroutine draw_normal(stream, z)
        type(random_stream), intent(inout) :: stream
        real(wp), contiguous, intent(out) :: z(:)
        integer, parameter :: terms = 6
        real(wp) :: total, u
        integer :: i, j

        do i = 1, size(z)
            total = 0
            do j = 1, terms
                call draw_uniform(stream, u)
                total = total + (u - 0.5_wp)
            end do
            z(i) = total*sqrt(12.0_wp/terms)
        end do
    end subroutine draw_normal
end module nag_compat_strong_terrain
