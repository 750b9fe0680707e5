!> What the strategies share: the points evaluated so far, the region to explore, random numbers.
!>
!> A point is named by its place in the list of known points, which is the number of its call.
module nag_compat_strong_terrain
    use nag_compat_arithmetic, only: bad_value, capped_quotient, clipped, is_bad, tamed
    use nag_compat_descent_verdict, only: margin
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_lists, only: initial_list, list_needs_sorting
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_settings, mcs_stopped, &
        mcs_target_met, meets_target
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: insert, point_list, point_table, position_of
    use nag_compat_random, only: random_stream, seeded_stream
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_state
    implicit none
    private
    public :: announce, check_allocation, distance, evaluate_all, fit_window, halt, has_ended, &
        negligible, open_terrain, point_at, sample, sample_all, spans_decades

    !> Known points are free, so the limit on calls cannot end a search that finds no others. It
    !> ends when they outnumber the calls by this factor.
    integer(long), parameter :: repeats_per_call = 1000

    type, extends(solver_state), public :: terrain
        integer :: n = 0
        class(objective_function), pointer :: objective => null()
        !> Only `sample` reads the limit on calls, so a longer run repeats a shorter one.
        type(mcs_settings) :: settings
        !> Whether the caller chose the limit on calls, so that the search should be slow to quit.
        logical :: is_patient = .false.
        real(wp), allocatable :: lower(:), upper(:)
        !> Where `sample` calls F.
        real(wp), allocatable :: point(:)
        !> Every point evaluated, with its tamed value. Its arrays move when a point is added.
        type(point_list), pointer :: known => null()
        type(point_table), private :: table
        integer(long), private :: repeats = 0
        !> The earliest of the lowest points.
        integer :: best = 1
        integer :: bad_calls = 0, local_calls = 0
        !> The best value on the initial list or, if they were all bad, the first good one.
        real(wp) :: first_value = bad_value
        !> The distinct minima.
        type(point_list) :: basket
        !> The least and the greatest value of each coordinate on the list of the sweeps.
        real(wp), allocatable :: listed(:, :)
        !> The window, where the strategies look for new valleys. It is the box if that is finite.
        real(wp), allocatable :: low(:), high(:), width(:)
        type(random_stream) :: stream
    end type terrain

contains

    !> It keeps a pointer to the objective, whose record must have been started.
    subroutine open_terrain(t, objective, settings, lower, upper, list)
        type(terrain), target, intent(out) :: t
        class(objective_function), target, intent(inout) :: objective
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        type(initial_list), intent(in) :: list
        integer :: n, stat

        n = size(lower)
        t%n = n
        t%objective => objective
        t%settings = settings
        t%known => t%table%points
        t%stream = seeded_stream(seed_of(list))
        allocate (t%lower(n), t%upper(n), t%point(n), t%listed(2, n), t%low(n), t%high(n), &
            t%width(n), stat=stat)
        call check_allocation(t, stat)
        if (stat /= 0) return
        t%lower(:) = lower
        t%upper(:) = upper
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

        associate (infinity => t%settings%infinity)
            do i = 1, t%n
                first = min(t%listed(1, i), t%known%x(i, t%best))
                last = max(t%listed(2, i), t%known%x(i, t%best))
                margin = max(2*(last - first), spacing(first))
                t%low(i) = max(first - margin, t%lower(i))
                t%high(i) = min(last + margin, t%upper(i))
                if (t%lower(i) > -infinity .and. t%upper(i) < infinity) then
                    t%low(i) = t%lower(i)
                    t%high(i) = t%upper(i)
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

        local_scale = abs(t%known%x(i, k))
        if (local_scale == 0 .or. .not. spans_decades(t, i)) local_scale = max(local_scale, 1.0_wp)
        local_scale = min(t%upper(i) - t%lower(i), widest*local_scale)
    end function local_scale

    !> Whether variable i keeps its sign, and its size may vary by a factor of over a thousand.
    pure logical function spans_decades(t, i)
        type(terrain), intent(in) :: t
        integer, intent(in) :: i

        spans_decades = (t%lower(i) >= 0 .and. t%upper(i)/1000 > t%lower(i)) &
            .or. (t%upper(i) <= 0 .and. t%lower(i)/1000 < t%upper(i))
    end function spans_decades

    !> Evaluate F at `t%point`, moved into the bounds, unless it is known there. k names the
    !> point. Once the search has ended it names the best one instead.
    recursive subroutine sample(t, k)
        type(terrain), intent(inout) :: t
        integer, intent(out) :: k

        k = t%best
        if (has_ended(t)) return
        t%point(:) = clipped(t%point, t%lower, t%upper)
        k = point_at(t, t%point)
        if (k == 0) then
            call add_point(t)
            k = t%known%size
        else
            t%repeats = t%repeats + 1
            if (t%repeats > repeats_per_call*t%known%size) call halt(t, mcs_exhausted)
        end if
        if (has_ended(t)) k = t%best
    end subroutine sample

    !> As `sample` for each column, with notice of them all.
    recursive subroutine sample_all(t, points, names)
        type(terrain), intent(inout) :: t
        real(wp), contiguous, intent(in) :: points(:, :)
        integer, contiguous, intent(out) :: names(:)
        integer :: k

        do k = 1, size(names)
            call announce(t, points(:, k))
        end do
        do k = 1, size(names)
            t%point(:) = points(:, k)
            call sample(t, names(k))
        end do
    end subroutine sample_all

    !> The same, for the values of the points.
    recursive subroutine evaluate_all(t, points, values)
        type(terrain), intent(inout) :: t
        real(wp), contiguous, intent(in) :: points(:, :)
        real(wp), contiguous, intent(out) :: values(:)
        integer :: j, k

        do j = 1, size(values)
            call announce(t, points(:, j))
        end do
        do j = 1, size(values)
            t%point(:) = points(:, j)
            call sample(t, k)
            values(j) = t%known%f(k)
        end do
    end subroutine evaluate_all

    !> Give notice of a point that is about to be sampled. It overwrites `t%point`.
    recursive subroutine announce(t, x)
        type(terrain), intent(inout) :: t
        real(wp), contiguous, intent(in) :: x(:)

        if (.not. t%objective%wants_notice .or. has_ended(t)) return
        t%point(:) = clipped(x, t%lower, t%upper)
        if (point_at(t, t%point) == 0) call t%objective%expect(t%point)
    end subroutine announce

    !> The one place that calls F. The limit is hard, and the target ends the search at once.
    recursive subroutine add_point(t)
        type(terrain), intent(inout) :: t
        real(wp) :: f
        integer :: stat

        if (t%objective%calls >= t%settings%max_calls) call halt(t, mcs_call_limit)
        if (has_ended(t)) return
        call t%objective%evaluate(t%point, f)
        if (t%objective%stopped) call halt(t, mcs_stopped)
        if (has_ended(t)) return
        f = tamed(f)
        call insert(t%table, t%point, f, stat)
        call check_allocation(t, stat)
        if (has_ended(t)) return
        if (is_bad(f)) t%bad_calls = t%bad_calls + 1
        if (is_bad(t%first_value)) t%first_value = f
        if (f < t%known%f(t%best)) t%best = t%known%size
        if (meets_target(t%settings, f)) call halt(t, mcs_target_met)
    end subroutine add_point

    !> The name of the point x, or 0 if F is not known there.
    pure integer function point_at(t, x)
        type(terrain), intent(in) :: t
        real(wp), contiguous, intent(in) :: x(:)

        point_at = position_of(t%table, x)
    end function point_at

    pure logical function has_ended(t)
        type(terrain), intent(in) :: t

        has_ended = .not. is_running(t)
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

    !> A change to the value f that is not worth a search. Neither measure would do alone: the
    !> size of f may be an offset, and the fall since the start may be from a great height.
    pure real(wp) function negligible(t, f)
        type(terrain), intent(in) :: t
        real(wp), intent(in) :: f

        negligible = max(1.0e-13_wp*abs(f), 1.0e-6_wp*min(abs(f), t%first_value - f), &
            margin*t%objective%found%noise)
    end function negligible
end module nag_compat_strong_terrain
