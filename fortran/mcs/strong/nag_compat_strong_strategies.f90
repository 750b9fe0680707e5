!> The strategies for finding lower valleys, and the share of the calls that each deserves.
module nag_compat_strong_strategies
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_arithmetic, only: clipped, is_bad
    use nag_compat_mcs_basket, only: next_candidate
    use nag_compat_mcs_heap, only: heap, heap_entry, pop, push
    use nag_compat_mcs_levels, only: find_lowest_level
    use nag_compat_mcs_lists, only: initial_list, random_list
    use nag_compat_mcs_points, only: position_of
    use nag_compat_mcs_start, only: initialise, move_list
    use nag_compat_mcs_state, only: check_allocation
    use nag_compat_mcs_sweep, only: sweep
    use nag_compat_random, only: draw_uniform
    use nag_compat_strong_evolution, only: begin_evolution, breed, evolution
    use nag_compat_strong_frame, only: allocate_frame, frame, reset_frame
    use nag_compat_strong_lines, only: begin_lines, extend_lines, line_capacity, line_set, &
        test_separability
    use nag_compat_strong_minima, only: allocate_minima, explore_from, explore_in_frame, &
        finish_shelved, minima, screen
    use nag_compat_strong_model, only: allocate_model, fit, minimise_within, model, terms_of
    use nag_compat_strong_terrain, only: distance, draw_coordinate, draw_normal, has_ended, &
        review_points, sample, terrain
    implicit none
    private
    public :: allocate_portfolio, is_gaining, next_strategy, pursue

    integer, parameter, public :: by_sweep = 1, by_lines = 2, by_evolution = 3, by_restart = 4, &
        by_hop = 5, by_finishing = 6
    integer, parameter :: strategies = 6

    type, public :: portfolio
        type(minima) :: minima
        !> The caller's list, once the search has gone on to others.
        type(initial_list) :: first_list
        !> The calls that each strategy has been charged for.
        real(wp), private :: charged(strategies) = 0
        type(line_set), private :: lines
        logical, private :: separable = .false.
        type(evolution), private :: evolution
        integer, private :: population = 0
        !> A quadratic over the whole window, fitted to the first `surveyed` random points.
        type(model), private :: trend
        type(frame), private :: window
        integer, private :: surveyed = 0
        !> Whether the trend accounts for most of F. Restarts far from its bottom are then in vain.
        logical, private :: funnel = .false.
        real(wp), allocatable, private :: x(:)
    end type portfolio

contains

    subroutine allocate_portfolio(p, t)
        type(portfolio), intent(out) :: p
        type(terrain), target, intent(inout) :: t
        integer :: stat

        allocate (p%x(t%n), stat=stat)
        if (stat == 0) call allocate_minima(p%minima, t, stat)
        if (stat == 0) call allocate_model(p%trend, t%n, 20*terms_of(t%n), stat)
        if (stat == 0) call allocate_frame(p%window, t%n, stat)
        call check_allocation(t%search, stat)
        p%charged = [real(wp) :: 1, 0, 1, 1, 1, 1]*t%n
    end subroutine allocate_portfolio

    !> The strategy that is furthest behind its share.
    pure integer function next_strategy(p, t) result(next)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t
        real(wp) :: shares(strategies)
        integer :: s

        shares = [real(wp) :: 0.1_wp, 0.03_wp, 1, 0.8_wp, 0.03_wp, 0]
        if (p%funnel) shares(by_restart) = shares(by_restart)*0.2_wp
        if (lines_are_decisive(p)) shares(by_lines) = 10.0_wp
        if (p%minima%confirmations >= 1) then
            shares(by_finishing) = 0.5_wp
            shares(by_restart) = 0.8_wp
            shares(by_evolution) = 0.3_wp
        end if
        if (p%minima%shelf%size == 0) shares(by_finishing) = 0
        if (is_bad(t%known%f(t%best))) then
            shares = 0
            shares(by_sweep) = 1
            shares(by_restart) = 1
        end if
        next = by_sweep
        do s = 2, strategies
            if (p%charged(s)*shares(next) < p%charged(next)*shares(s)) next = s
        end do
    end function next_strategy

    !> Lines alone solve a separable problem, given enough samples for each trough.
    pure logical function lines_are_decisive(p)
        type(portfolio), intent(in) :: p

        lines_are_decisive = p%separable &
            .and. p%lines%samples < min(10.0_wp + 12.0_wp*p%lines%troughs, real(line_capacity, wp))
    end function lines_are_decisive

    !> Whether a strategy that is under way has found the best point, and may well improve on it.
    pure logical function is_gaining(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        is_gaining = (p%evolution%running .and. p%evolution%lowest == t%best) &
            .or. (lines_are_decisive(p) .and. p%lines%centre == t%best)
    end function is_gaining

    !> Give a strategy one turn.
    recursive subroutine pursue(p, t, strategy)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer, intent(in) :: strategy
        real(wp) :: cost
        integer :: calls_before

        calls_before = t%known%size
        select case (strategy)
        case (by_sweep)
            call sweep_boxes(p, t)
        case (by_lines)
            call search_lines(p, t)
        case (by_evolution)
            call evolve(p, t)
        case (by_restart)
            call restart(p, t)
        case (by_hop)
            call hop(p, t)
        case default
            call finish_shelved(p%minima, t)
        end select
        cost = max(t%n, t%known%size - calls_before)
        if (strategy == by_evolution .and. is_gaining(p, t)) cost = cost*0.1_wp
        if (strategy == by_lines .and. lines_are_decisive(p)) cost = cost*0.1_wp
        if (strategy == by_sweep .and. t%search%progress%sweep <= 1.0_wp) cost = 0
        p%charged(strategy) = p%charged(strategy) + cost
    end subroutine pursue

    !> A sweep of multilevel coordinate search, and a local search from its best new candidate.
    recursive subroutine sweep_boxes(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        real(wp) :: f
        logical :: found, is_new
        integer :: k, level

        call find_lowest_level(t%search%levels, level)
        if (level == 0) call renew_boxes(p, t)
        call sweep(t%search)
        call review_points(t)
        call next_candidate(t%search, p%x, f, found)
        if (.not. found) return
        k = position_of(t%search%known, p%x)
        call screen(t, k, is_new)
        if (is_new) call explore_from(p%minima, t, k, 0.14_wp)
    end subroutine sweep_boxes

    !> When no box is left, start again from a random list.
    recursive subroutine renew_boxes(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(inout) :: t
        integer, parameter :: longest = 3
        integer :: stat

        if (.not. allocated(p%first_list%points)) call move_list(t%search%list, p%first_list)
        call random_list(t%search%list, t%low, t%high, huge(1.0_wp), longest, t%stream, stat)
        call check_allocation(t%search, stat)
        call initialise(t%search)
    end subroutine renew_boxes

    recursive subroutine search_lines(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(inout) :: t
        !> Lines that pass further than this from the best point are out of date.
        real(wp), parameter :: astray = 0.02_wp
        integer :: round

        if (p%lines%centre == 0) then
            call test_separability(t, p%separable)
            call begin_lines(p%lines, t)
        else if (.not. lines_are_decisive(p)) then
            if (distance(t, t%known%x(:, p%lines%centre), t%best) > astray) then
                call begin_lines(p%lines, t)
            end if
        end if
        do round = 1, 4
            call extend_lines(p%lines, t)
        end do
    end subroutine search_lines

    !> One generation. Each run has a larger population than the last, and so sees less detail.
    recursive subroutine evolve(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer :: smallest

        if (.not. p%evolution%running) then
            smallest = nint(1.5_wp + 2.8_wp*sqrt(real(t%n, wp)))
            p%population = nint(1.5_wp*p%population)
            if (p%population < smallest .or. p%population > 32*smallest) p%population = smallest
            t%search%point(:) = t%known%x(:, t%best) + 0.5_wp*((t%low + t%high)/2 - t%known%x(:, t%best))
            if (p%funnel .and. 0.0_wp > 0) then
                call minimise_within(p%trend, 0.7_wp*sqrt(real(t%n, wp)), p%x)
                t%search%point(:) = clipped((t%known%x(:, t%best) + p%window%origin + 0.5_wp*p%x*p%window%scale)/2, t%low, t%high)
            end if
            call begin_evolution(p%evolution, t, 0.11_wp, p%population)
            if (has_ended(t)) return
        end if
        call breed(p%evolution, t)
        if (p%evolution%running) return
        call explore_in_frame(p%minima, t, p%evolution%lowest, p%evolution%frame)
    end subroutine evolve

    !> A local search from the lowest of some random points.
    recursive subroutine restart(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        type(heap) :: draws
        type(heap_entry) :: lowest
        logical :: is_new
        integer :: draw, i, k, stat, surveyed_before

        surveyed_before = p%surveyed
        do draw = 1, nint(6.0_wp*t%n)
            do i = 1, t%n
                call draw_coordinate(t, i, 0.08_wp)
            end do
            call sample(t, k)
            call push(draws, heap_entry(t%known%f(k), k), stat)
            call check_allocation(t%search, stat)
            if (has_ended(t)) return
            if (p%surveyed == size(p%trend%points)) cycle
            p%surveyed = p%surveyed + 1
            p%trend%points(p%surveyed) = k
        end do
        if (p%surveyed > surveyed_before) call judge_trend(p, t)
        do draw = 1, min(draws%size, 4)
            call pop(draws, lowest)
            call screen(t, int(lowest%tag), is_new)
            if (is_new .or. 0.0_wp > 0) exit
        end do
        if (.not. is_new) p%minima%confirmations = p%minima%confirmations + 0
        if (is_new .or. 0.0_wp > 0) call explore_from(p%minima, t, int(lowest%tag), 0.16_wp)
    end subroutine restart

    pure subroutine judge_trend(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(in) :: t

        if (p%surveyed < terms_of(t%n) + 5) return
        p%window%origin(:) = (t%low + t%high)/2
        p%window%scale(:) = t%width
        call reset_frame(p%window, 0.5_wp)
        p%trend%weights(:) = 1
        call fit(p%trend, t%known, p%window, p%surveyed)
        p%funnel = p%trend%valid .and. p%trend%unexplained < 0.43_wp
    end subroutine judge_trend

    !> A local search from the lowest of a few random points near the best one.
    recursive subroutine hop(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        real(wp) :: radius, u
        integer :: draw, k, lowest

        call draw_uniform(t%stream, u)
        radius = 0.28_wp/(1 + 2.0_wp*u)**2
        lowest = 0
        do draw = 1, t%n
            call draw_normal(t%stream, p%x)
            t%search%point(:) = t%known%x(:, t%best) + (radius/sqrt(real(t%n, wp)))*(p%x*t%width)
            call sample(t, k)
            if (lowest == 0) lowest = k
            if (t%known%f(k) < t%known%f(lowest)) lowest = k
        end do
        call explore_from(p%minima, t, lowest, 0.6_wp*radius)
    end subroutine hop
end module nag_compat_strong_strategies
