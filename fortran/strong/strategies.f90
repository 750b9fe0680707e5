!> The strategies for finding lower valleys, and the share of the calls that each deserves.
!>
!> The shares and sizes here have no theory behind them. They were tuned on the problems that
!> docs/strong-search.md names. Lengths are shares of the window.
module nag_compat_strong_strategies
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_heap, only: heap, heap_entry, pop, push
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_uniform
    use nag_compat_strong_boxes, only: box_search, sweep_boxes, sweeps_of
    use nag_compat_strong_evolution, only: begin_evolution, breed, evolution
    use nag_compat_strong_frame, only: allocate_frame, frame, reset_frame
    use nag_compat_strong_lines, only: begin_lines, extend_lines, line_capacity, line_set, &
        test_separability
    use nag_compat_strong_minima, only: allocate_minima, explore_from, explore_in_frame, &
        finish_shelved, minima, screen
    use nag_compat_strong_model, only: allocate_model, fit, model, terms_of
    use nag_compat_strong_terrain, only: check_allocation, distance, draw_coordinate, draw_normal, &
        has_ended, sample, terrain
    implicit none
    private
    public :: allocate_portfolio, is_gaining, next_strategy, pursue

    integer, parameter, public :: by_sweep = 1, by_lines = 2, by_evolution = 3, by_restart = 4, &
        by_hop = 5, by_finishing = 6
    integer, parameter :: strategies = 6

    !> The relative shares of the calls, in that order.
    real(wp), parameter :: usual_shares(strategies) = [real(wp) :: 0.1_wp, 0.03_wp, 1, 0.8_wp, &
        0.03_wp, 0]
    !> Once a second search has led to the best point, other minima are of more interest.
    real(wp), parameter :: confirmed_shares(strategies) = [0.1_wp, 0.03_wp, 0.3_wp, 0.8_wp, &
        0.03_wp, 0.5_wp]
    !> While every value is bad, only the strategies that need no good point can run.
    real(wp), parameter :: blind_shares(strategies) = [1, 0, 0, 1, 0, 0]
    !> The share of lines while they are decisive, and the factor on that of restarts in a funnel.
    real(wp), parameter :: decisive_share = 10, funnel_factor = 0.2_wp
    !> A strategy that is doing well is charged for only this part of its calls.
    real(wp), parameter :: discount = 0.1_wp
    !> The first radius of a local search from a sweep's candidate, and from a random point.
    real(wp), parameter :: sweep_radius = 0.14_wp, restart_radius = 0.16_wp

    type, public :: portfolio
        type(minima) :: minima
        type(box_search) :: boxes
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
        call check_allocation(t, stat)
        ! Lines come first after the first sweep, since they find out whether F is separable.
        p%charged = t%n
        p%charged(by_lines) = 0
    end subroutine allocate_portfolio

    !> The strategy that is furthest behind its share.
    pure integer function next_strategy(p, t) result(next)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t
        real(wp) :: shares(strategies)
        integer :: s

        shares = usual_shares
        if (p%funnel) shares(by_restart) = shares(by_restart)*funnel_factor
        if (p%minima%confirmed) shares = confirmed_shares
        if (lines_are_decisive(p)) shares(by_lines) = decisive_share
        if (p%minima%shelf%size == 0) shares(by_finishing) = 0
        if (is_bad(t%known%f(t%best))) shares = blind_shares
        next = by_sweep
        do s = 2, strategies
            if (p%charged(s)*shares(next) < p%charged(next)*shares(s)) next = s
        end do
    end function next_strategy

    !> Lines alone solve a separable problem, given enough samples for each trough.
    pure logical function lines_are_decisive(p)
        type(portfolio), intent(in) :: p
        integer, parameter :: fewest = 10, per_trough = 12

        lines_are_decisive = p%separable &
            .and. p%lines%samples < min(fewest + per_trough*p%lines%troughs, line_capacity)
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
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer, intent(in) :: strategy
        real(wp) :: cost
        integer :: calls_before

        calls_before = t%known%size
        select case (strategy)
        case (by_sweep)
            call search_boxes(p, t)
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
        ! Every turn has a price, so that one which finds no new point cannot be given for ever.
        cost = max(t%n, t%known%size - calls_before)
        if (strategy == by_evolution .and. is_gaining(p, t)) cost = cost*discount
        if (strategy == by_lines .and. lines_are_decisive(p)) cost = cost*discount
        if (strategy == by_sweep .and. sweeps_of(p%boxes) <= 1) cost = 0
        p%charged(strategy) = p%charged(strategy) + cost
    end subroutine pursue

    !> A sweep of multilevel coordinate search, and a local search from its best new candidate.
    recursive subroutine search_boxes(p, t)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        logical :: is_new
        integer :: k

        call sweep_boxes(p%boxes, t, k)
        if (k == 0) return
        call screen(t, k, is_new)
        if (is_new) call explore_from(p%minima, t, k, sweep_radius)
    end subroutine search_boxes

    recursive subroutine search_lines(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(inout) :: t
        !> Lines that pass further than this from the best point are out of date.
        real(wp), parameter :: astray = 0.02_wp
        integer, parameter :: rounds = 4
        integer :: round

        if (p%lines%centre == 0) then
            call test_separability(t, p%separable)
            call begin_lines(p%lines, t)
        else if (.not. lines_are_decisive(p)) then
            if (distance(t, t%known%x(:, p%lines%centre), t%best) > astray) then
                call begin_lines(p%lines, t)
            end if
        end if
        do round = 1, rounds
            call extend_lines(p%lines, t)
        end do
    end subroutine search_lines

    !> One generation, and a local search if it is the last of its run.
    recursive subroutine evolve(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t

        if (.not. p%evolution%running) call renew_evolution(p, t)
        if (has_ended(t)) return
        call breed(p%evolution, t)
        if (p%evolution%running) return
        call explore_in_frame(p%minima, t, p%evolution%lowest, p%evolution%frame)
    end subroutine evolve

    !> A run starts halfway between the best point and the middle of the window. Each has a larger
    !> population than the last, and so sees less detail.
    pure subroutine renew_evolution(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(inout) :: t
        real(wp), parameter :: growth = 1.5_wp, first_step = 0.11_wp
        integer, parameter :: most_growth = 32
        integer :: least

        least = nint(1.5_wp + 2.8_wp*sqrt(real(t%n, wp)))
        p%population = nint(growth*p%population)
        if (p%population < least .or. p%population > most_growth*least) p%population = least
        associate (best => t%known%x(:, t%best))
            t%point(:) = best + 0.5_wp*((t%low + t%high)/2 - best)
        end associate
        call begin_evolution(p%evolution, t, first_step, p%population)
    end subroutine renew_evolution

    !> A local search from the lowest of some random points that is not in a known valley.
    recursive subroutine restart(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer, parameter :: draws_per_variable = 6, most_screened = 4
        real(wp), parameter :: inset = 0.08_wp
        type(heap) :: draws
        type(heap_entry) :: lowest
        logical :: is_new
        integer :: draw, i, k, stat, surveyed_before

        surveyed_before = p%surveyed
        do draw = 1, draws_per_variable*t%n
            do i = 1, t%n
                call draw_coordinate(t, i, inset)
            end do
            call sample(t, k)
            call push(draws, heap_entry(t%known%f(k), k), stat)
            call check_allocation(t, stat)
            if (has_ended(t)) return
            if (p%surveyed == size(p%trend%points)) cycle
            p%surveyed = p%surveyed + 1
            p%trend%points(p%surveyed) = k
        end do
        if (p%surveyed > surveyed_before) call judge_trend(p, t)
        do draw = 1, min(draws%size, most_screened)
            call pop(draws, lowest)
            call screen(t, int(lowest%tag), is_new)
            if (.not. is_new) cycle
            call explore_from(p%minima, t, int(lowest%tag), restart_radius)
            return
        end do
    end subroutine restart

    !> Decide whether F is a funnel, once there are some more points than the trend has terms.
    pure subroutine judge_trend(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(in) :: t
        integer, parameter :: spare_points = 5
        real(wp), parameter :: most_unexplained = 0.43_wp

        if (p%surveyed < terms_of(t%n) + spare_points) return
        p%window%origin(:) = (t%low + t%high)/2
        p%window%scale(:) = t%width
        call reset_frame(p%window, 0.5_wp)
        p%trend%weights(:) = 1
        call fit(p%trend, t%known, p%window, p%surveyed)
        p%funnel = p%trend%valid .and. p%trend%unexplained < most_unexplained
    end subroutine judge_trend

    !> A local search from the lowest of a few random points near the best one.
    recursive subroutine hop(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        real(wp), parameter :: longest = 0.28_wp, search_share = 0.6_wp
        real(wp) :: radius, u
        integer :: draw, k, lowest

        call draw_uniform(t%stream, u)
        radius = longest/(1 + 2*u)**2
        lowest = 0
        do draw = 1, t%n
            call draw_normal(t%stream, p%x)
            t%point(:) = t%known%x(:, t%best) + (radius/sqrt(real(t%n, wp)))*(p%x*t%width)
            call sample(t, k)
            if (lowest == 0) lowest = k
            if (t%known%f(k) < t%known%f(lowest)) lowest = k
        end do
        call explore_from(p%minima, t, lowest, search_share*radius)
    end subroutine hop
end module nag_compat_strong_strategies
