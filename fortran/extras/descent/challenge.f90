!> The challenge that x must pass before any success. The search's own tests rest on its scales and
!> models, and are blind wherever those have collapsed. So this one starts again from x, F and the
!> noise, in the caller's coordinates, and keeps to the region where the search has been.
module nag_compat_descent_challenge
    use nag_compat_arithmetic, only: bad_value, cap, capped_product, capped_quotient, is_bad
    use nag_compat_descent_ladder, only: descend_ladders, heights, ray, share_for
    use nag_compat_descent_state, only: descent, noise_level, recentre, span_of, tolerance_for
    use nag_compat_descent_verdict, only: margin, negligible_spread, size_of_f
    use nag_compat_descent_walk, only: walk, walk_back
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_uniform
    use nag_compat_solver_state, only: check_allocation
    implicit none
    private
    public :: challenge

    type, public :: outcome
        !> Whether F has fallen by an amount that matters, and the least such amount.
        logical :: has_gained = .false.
        real(wp) :: least_gain = 0
        !> Whether F rises along every axis as from a smooth minimum, and whether it has ripples.
        logical :: is_smooth = .false., has_ripples = .false.
        !> Whether a walk from beside x has come back to the lowest point.
        logical :: has_arrived = .false.
    end type outcome

    type :: trial
        type(heights) :: wanted
        !> For each variable: its accuracy, and the step over which F changes by the level.
        real(wp), allocatable :: tolerances(:), lengths(:)
        !> The rays along the axes, and their signed steps: on the longer side, and on the other.
        type(ray), allocatable :: rays(:, :)
        real(wp), allocatable :: tops(:, :)
        !> The rays along combinations of the axes.
        type(ray), allocatable :: diagonals(:)
        !> The steps of the rays that are being followed.
        real(wp), allocatable :: steps(:, :)
    end type trial

    !> A move counts if it is this many tolerances.
    real(wp), parameter :: least_move = 64

contains

    !> Look for a point lower than x. It leaves in `d%z` the lengths at which F has responded.
    recursive subroutine challenge(d, has_model, found)
        type(descent), intent(inout) :: d
        !> Whether a model has passed its test at x. Then less is tried, if F looks smooth here too.
        logical, intent(in) :: has_model
        type(outcome), intent(out) :: found
        !> The level, as a share of the size of F and, if the search is stuck at its start, of |F|.
        real(wp), parameter :: of_size = 1.0e-2_wp, of_value = 1.0e-5_wp
        type(trial) :: t
        type(outcome) :: wider
        real(wp) :: least, top
        integer :: i, n, stat

        n = d%n
        allocate (t%tolerances(n), t%lengths(n), t%rays(n, 2), t%tops(n, 2), &
            t%diagonals(n), t%steps(n, n), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        call recentre(d)
        do i = 1, n
            ! The search's own tolerance may only make this one stricter.
            t%tolerances(i) = min(tolerance_for(d, i), &
                max(d%settings%tolerance*max(abs(d%x(i)), 1.0_wp), spacing(d%x(i))))
        end do
        least = margin*negligible_spread(d)
        t%wanted = heights(least, max(of_size*size_of_f(d), of_value*abs(d%f), 32*least), &
            max(abs(d%f), d%f_far - d%f))
        call try_all(d, t, has_model, found)
        if (has_model .and. found%is_smooth) return
        ! An F that has only been 0 shows neither its size nor its rounding, except on the ladders.
        top = minval(t%rays%top, t%rays%top > 0)
        if (found%has_gained .or. is_bad(top) .or. t%wanted%most > top/2**24) return
        t%wanted = heights(max(least, top/2**24), top/2**8, top)
        call try_all(d, t, has_model, wider)
        found%has_gained = wider%has_gained
    end subroutine challenge

    recursive subroutine try_all(d, t, has_model, found)
        type(descent), intent(inout) :: d
        type(trial), intent(inout) :: t
        logical, intent(in) :: has_model
        type(outcome), intent(out) :: found
        type(walk) :: w
        real(wp) :: gain

        call try_axes(d, t, has_model)
        ! F may be level from a bound because of a kink, as max(1 - x, 1 - y) is from 0.
        found%is_smooth = all(t%rays%is_smooth) &
            .and. .not. any(t%rays(:, 1)%may_slope .and. t%rays(:, 1)%share == 0)
        found%has_ripples = any(t%rays%has_ripples)
        call choose_lengths(d, t)
        w%is_brief = has_model .and. found%is_smooth
        call try_combinations(d, t, w%is_brief .and. all(t%rays(:, 1)%share > 0))
        gain = d%f_origin - d%f
        w%level = t%wanted%level
        w%goal = t%wanted%least/30
        ! In noise or ripples a slope says nothing.
        if (d%found%noise <= max(t%wanted%least/1000, 2**16*epsilon(d%f)*abs(d%f)) &
            .and. .not. found%has_ripples) then
            call walk_back(d, w, t%steps(:, 1), t%lengths, t%tolerances, found%has_arrived)
        end if
        found%least_gain = max(t%wanted%least, merge(w%goal, 0.0_wp, found%has_arrived))
        found%has_gained = gain > t%wanted%least .or. d%f_origin - d%f > found%least_gain
        ! Towards F = 0 every gain is a large share, and so x has to move too.
        if (all(abs(d%x/2 - d%frame%origin/2) <= least_move*t%tolerances/2) &
            .and. (d%f_origin - d%f)/2 <= abs(d%f_origin)) found%has_gained = .false.
        d%z(:) = t%lengths
    end subroutine try_all

    !> Go down the ladder of each variable on both sides.
    recursive subroutine try_axes(d, t, has_model)
        type(descent), intent(inout) :: d
        type(trial), intent(inout) :: t
        logical, intent(in) :: has_model
        integer :: i, side

        do i = 1, d%n
            call place_rays(d, t, i)
        end do
        do side = 1, 2
            t%steps(:, :) = 0
            do i = 1, d%n
                t%steps(i, i) = t%tops(i, side)
            end do
            call descend_ladders(d, t%wanted, t%steps, t%rays(:, side))
            ! A parabola on one side leaves no way down on the other.
            if (has_model) where (t%rays(:, 1)%is_smooth) t%rays(:, 2)%is_done = .true.
        end do
    end subroutine try_axes

    !> The step on each side goes nearly as far as the search has been, or as half the variable's
    !> size. It is seeded, so that no symmetry of F can hide a gain.
    pure subroutine place_rays(d, t, i)
        type(descent), intent(inout) :: d
        type(trial), intent(inout) :: t
        integer, intent(in) :: i
        integer, parameter :: most_doublings = 40
        real(wp) :: reach(2), room(2), u
        integer :: k, side

        associate (x => d%frame%origin(i))
            room = 2*min([x/2 - d%lower(i)/2, d%upper(i)/2 - x/2], bad_value)
            reach = 2*min([x/2 - d%been(i, 1)/2, d%been(i, 2)/2 - x/2], bad_value)
            reach = min(max(reach, min(abs(x), span_of(d, i))/2), room)
        end associate
        do k = 1, 2
            side = merge(k, 3 - k, reach(1) > reach(2))
            call draw_uniform(d%stream, u)
            t%tops(i, k) = (2*side - 3)*reach(side)*(1 - u/4)
            t%rays(i, k) = ray()
            if (t%tops(i, k) == 0) cycle
            t%rays(i, k) = ray(.false., may_slope=minval(room) <= least_move*t%tolerances(i), &
                first=-min(octaves(room(side), t%tops(i, k)), most_doublings), &
                last=octaves(t%tops(i, k), least_move*t%tolerances(i)))
        end do
    end subroutine place_rays

    !> The shorter of the two lengths at which F rises by the level.
    pure subroutine choose_lengths(d, t)
        type(descent), intent(in) :: d
        type(trial), intent(inout) :: t
        real(wp) :: lowest, share
        integer :: i, side

        ! Near F = 0 the level is lost in the tolerances of the variables, and is raised.
        lowest = cap
        do i = 1, d%n
            if (any(t%rays(i, :)%share > 0)) lowest = min(lowest, maxval(t%rays(i, :)%rise))
        end do
        lowest = merge(1024*lowest, 0.0_wp, lowest < bad_value)
        do i = 1, d%n
            t%lengths(i) = span_of(d, i)
            if (all(t%rays(i, :)%share == 0)) then
                t%lengths(i) = min(t%lengths(i), max(abs(d%x(i)), d%first_steps(i)))
            end if
            do side = 1, 2
                share = t%rays(i, side)%share
                if (share == 0) cycle
                if (lowest > t%wanted%level) share = max(share, share_for(t%rays(i, side), lowest))
                t%lengths(i) = min(t%lengths(i), capped_product(share, abs(t%tops(i, side))))
            end do
            t%lengths(i) = max(t%lengths(i), min(16*t%tolerances(i), span_of(d, i)))
        end do
        t%wanted%level = max(t%wanted%level, lowest)
    end subroutine choose_lengths

    !> Ladders along seeded combinations of the lengths, which lead away from any bound.
    recursive subroutine try_combinations(d, t, is_brief)
        type(descent), intent(inout) :: d
        type(trial), intent(inout) :: t
        logical, intent(in) :: is_brief
        real(wp) :: u
        integer :: i, k

        do k = 1, d%n
            t%diagonals(k) = ray(is_brief, may_slope=.true.)
            do i = 1, d%n
                associate (step => t%steps(i, k), x => d%frame%origin(i))
                    call draw_uniform(d%stream, u)
                    step = merge(u, u - 1, u >= 0.5_wp)*t%lengths(i)
                    if (x == d%lower(i)) step = abs(step)
                    if (x == d%upper(i)) step = -abs(step)
                    t%diagonals(k)%last = max(t%diagonals(k)%last, &
                        octaves(step, least_move*t%tolerances(i)))
                end associate
            end do
        end do
        call descend_ladders(d, t%wanted, t%steps, t%diagonals)
    end subroutine try_combinations

    !> How often a length can be halved before it is less than another.
    pure integer function octaves(length, other)
        real(wp), intent(in) :: length, other

        octaves = max(exponent(capped_quotient(length, other)) - 1, 0)
    end function octaves
end module nag_compat_descent_challenge
