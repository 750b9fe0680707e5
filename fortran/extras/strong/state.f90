!> What the strategies share: an archive of the points so far, the region to explore, and random
!> numbers.
!>
!> A point is named by its place in the list of known points, which is the number of its call.
module nag_compat_strong_state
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
    public :: announce, distance, fit_window, negligible, open_state, point_at, sample, &
        sample_all, spans_decades

    !> Known points are free, so the limit on calls cannot end a search that finds no others. It
    !> ends when they outnumber the calls by this factor.
    integer(long), parameter :: repeats_per_call = 1000

    type, extends(solver_state), public :: strong_state
        integer :: n = 0
        class(objective_function), pointer :: objective => null()
        !> Only `sample` reads the limits on calls, so a longer run repeats a shorter one.
        type(mcs_settings) :: settings
        !> After so many calls the search ends as soon as its best point is `answer`: one with which
        !> it could succeed, or 0.
        integer :: enough_calls = huge(0), answer = 0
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
        !> The value from which the first descent began or, if that was bad, the first good one.
        real(wp) :: first_value = bad_value
        !> The distinct minima.
        type(point_list) :: basket
        !> The least and the greatest value of each coordinate on the list of the sweeps.
        real(wp), allocatable :: listed(:, :)
        !> The window, where the strategies look for new valleys. It is the box if that is finite.
        real(wp), allocatable :: low(:), high(:), width(:)
        type(random_stream) :: stream
    end type strong_state

contains

    !> It keeps a pointer to the objective, whose record must have been started.
    subroutine open_state(s, objective, settings, lower, upper, list)
        type(strong_state), target, intent(out) :: s
        class(objective_function), target, intent(inout) :: objective
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        type(initial_list), intent(in) :: list
        integer :: n, stat

        n = size(lower)
        s%n = n
        s%objective => objective
        s%settings = settings
        s%known => s%table%points
        s%stream = seeded_stream(seed_of(list))
        allocate (s%lower(n), s%upper(n), s%point(n), s%listed(2, n), s%low(n), s%high(n), &
            s%width(n), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        s%lower(:) = lower
        s%upper(:) = upper
    end subroutine open_state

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
    pure subroutine fit_window(s)
        type(strong_state), intent(inout) :: s
        real(wp) :: first, last, margin
        integer :: i

        associate (infinity => s%settings%infinity)
            do i = 1, s%n
                first = min(s%listed(1, i), s%known%x(i, s%best))
                last = max(s%listed(2, i), s%known%x(i, s%best))
                margin = max(2*(last - first), spacing(first))
                s%low(i) = max(first - margin, s%lower(i))
                s%high(i) = min(last + margin, s%upper(i))
                if (s%lower(i) > -infinity .and. s%upper(i) < infinity) then
                    s%low(i) = s%lower(i)
                    s%high(i) = s%upper(i)
                end if
            end do
        end associate
        s%width(:) = s%high - s%low
    end subroutine fit_window

    !> The length against which the accuracy of coordinate i of point k is judged. In a vast box
    !> that is not the width, which says nothing about the size of the variable.
    pure real(wp) function local_scale(s, i, k)
        type(strong_state), intent(in) :: s
        integer, intent(in) :: i, k
        real(wp), parameter :: widest = 20

        local_scale = abs(s%known%x(i, k))
        if (local_scale == 0 .or. .not. spans_decades(s, i)) local_scale = max(local_scale, 1.0_wp)
        local_scale = min(s%upper(i) - s%lower(i), widest*local_scale)
    end function local_scale

    !> Whether variable i keeps its sign, and its size may vary by a factor of over a thousand.
    pure logical function spans_decades(s, i)
        type(strong_state), intent(in) :: s
        integer, intent(in) :: i

        spans_decades = (s%lower(i) >= 0 .and. s%upper(i)/1000 > s%lower(i)) &
            .or. (s%upper(i) <= 0 .and. s%lower(i)/1000 < s%upper(i))
    end function spans_decades

    !> Evaluate F at `s%point`, moved into the bounds, unless it is known there. k names the
    !> point. Once the search has ended it names the best one instead.
    recursive subroutine sample(s, k)
        type(strong_state), intent(inout) :: s
        integer, intent(out) :: k

        k = s%best
        if (.not. is_running(s)) return
        s%point(:) = clipped(s%point, s%lower, s%upper)
        k = point_at(s, s%point)
        if (k == 0) then
            call add_point(s)
            k = s%known%size
        else
            s%repeats = s%repeats + 1
            if (s%repeats > repeats_per_call*s%known%size) call halt(s, mcs_exhausted)
        end if
        if (.not. is_running(s)) k = s%best
    end subroutine sample

    !> As `sample` for each column, with notice of them all.
    recursive subroutine sample_all(s, points, names)
        type(strong_state), intent(inout) :: s
        real(wp), contiguous, intent(in) :: points(:, :)
        integer, contiguous, intent(out) :: names(:)
        integer :: k

        do k = 1, size(names)
            call announce(s, points(:, k))
        end do
        do k = 1, size(names)
            s%point(:) = points(:, k)
            call sample(s, names(k))
        end do
    end subroutine sample_all

    !> Give notice of a point that is about to be sampled. It overwrites `s%point`.
    recursive subroutine announce(s, x)
        type(strong_state), intent(inout) :: s
        real(wp), contiguous, intent(in) :: x(:)

        if (.not. s%objective%wants_notice .or. .not. is_running(s)) return
        s%point(:) = clipped(x, s%lower, s%upper)
        if (point_at(s, s%point) == 0) call s%objective%expect(s%point)
    end subroutine announce

    !> The one place that calls F. The limit is hard, and the target ends the search at once.
    recursive subroutine add_point(s)
        type(strong_state), intent(inout) :: s
        real(wp) :: f
        integer :: stat

        if (s%objective%calls >= s%settings%max_calls) call halt(s, mcs_call_limit)
        if (s%objective%calls >= s%enough_calls .and. s%best == s%answer) then
            call halt(s, mcs_call_limit)
        end if
        if (.not. is_running(s)) return
        call s%objective%evaluate(s%point, f)
        if (s%objective%stopped) call halt(s, mcs_stopped)
        if (.not. is_running(s)) return
        f = tamed(f)
        call insert(s%table, s%point, f, stat)
        call check_allocation(s, stat)
        if (.not. is_running(s)) return
        if (is_bad(f)) s%bad_calls = s%bad_calls + 1
        if (is_bad(s%first_value)) s%first_value = f
        if (f < s%known%f(s%best)) s%best = s%known%size
        if (meets_target(s%settings, f)) call halt(s, mcs_target_met)
    end subroutine add_point

    !> The name of the point x, or 0 if F is not known there.
    pure integer function point_at(s, x)
        type(strong_state), intent(in) :: s
        real(wp), contiguous, intent(in) :: x(:)

        point_at = position_of(s%table, x)
    end function point_at

    !> The largest difference between a coordinate of x and of point k, in local scales.
    pure real(wp) function distance(s, x, k)
        type(strong_state), intent(in) :: s
        real(wp), contiguous, intent(in) :: x(:)
        integer, intent(in) :: k
        integer :: i

        distance = 0
        do i = 1, s%n
            distance = max(distance, &
                capped_quotient(abs(x(i) - s%known%x(i, k)), local_scale(s, i, k)))
        end do
    end function distance

    !> A change to the value f that is not worth a search. Neither measure would do alone: the
    !> size of f may be an offset, and the fall since the start may be from a great height.
    pure real(wp) function negligible(s, f)
        type(strong_state), intent(in) :: s
        real(wp), intent(in) :: f

        negligible = max(1.0e-13_wp*abs(f), 1.0e-6_wp*min(abs(f), s%first_value - f), &
            margin*s%objective%found%noise)
    end function negligible
end module nag_compat_strong_state
