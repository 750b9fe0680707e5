!> The strategies for finding lower valleys, and the share of the calls that each deserves.
!>
!> The shares and sizes here have no theory behind them. They were tuned on the problems that
!> docs/strong-search.md names. Lengths are shares of the window.
module nag_compat_strong_strategies
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_strong_basket, only: screen
    use nag_compat_strong_boxes, only: box_search, sweep_boxes
    use nag_compat_strong_decades, only: any_spans_decades, sample_decades
    use nag_compat_strong_generations, only: evolve, generations, has_best_point
    use nag_compat_strong_lines, only: begin_lines, extend_lines, line_capacity, line_set, &
        test_separability
    use nag_compat_strong_minima, only: explore, finish_shelved, is_confirmed, is_leading, &
        lead_on, minima, open_minima, set_steps
    use nag_compat_strong_pool, only: enlarge_pool, note_point, open_pool, pool, take_start
    use nag_compat_strong_terrain, only: has_ended, point_at, terrain
    implicit none
    private
    public :: is_gaining, make_opening, next_strategy, open_portfolio, pursue

    integer, parameter, public :: by_sweep = 1, by_lines = 2, by_evolution = 3, by_restart = 4, &
        by_finishing = 5, by_decades = 6, by_leader = 7
    integer, parameter :: strategies = 7

    !> The relative shares of the calls, in that order, of the strategies that can run.
    real(wp), parameter :: usual_shares(strategies) = [real(wp) :: 0.05_wp, 0.03_wp, 1.3_wp, &
        0.8_wp, 0.15_wp, 0.1_wp, 50]
    !> The share of lines while they are decisive.
    real(wp), parameter :: decisive_share = 100
    !> The factors on that of evolution while it has the best point, and once that is found again.
    real(wp), parameter :: while_ahead = 10, once_found_again = 0.25_wp
    !> From this n on, a sample covers too little for the first sweep to be worth waiting for, and
    !> evolution's share grows with n.
    integer, parameter :: many = 6

    type, public :: portfolio
        type(minima) :: minima
        type(box_search) :: boxes
        !> The calls of each strategy, each divided by the share that it then had.
        real(wp), private :: charged(strategies) = 0
        type(line_set), private :: lines
        logical, private :: is_tested = .false., is_separable = .false.
        type(generations), private :: generations
        type(pool), private :: pool
        !> How many members of the basket are in the pool.
        integer, private :: pooled = 0
    end type portfolio

contains

    subroutine open_portfolio(p, t)
        type(portfolio), target, intent(out) :: p
        type(terrain), target, intent(inout) :: t

        call open_minima(p%minima, t)
        if (.not. has_ended(t)) call open_pool(p%pool, t)
        p%charged = t%n/usual_shares
        ! Lines come first, since they find out whether F is separable. Evolution's first run is
        ! long, so a few restarts go before it.
        p%charged(by_lines) = 0
        p%charged(by_evolution) = min(12*t%n, 100)
    end subroutine open_portfolio

    !> The first turn: a sweep or, with many variables, lines or a descent.
    recursive subroutine make_opening(p, t)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        real(wp), parameter :: first_step = 0.25_wp

        if (t%n < many .or. is_bad(t%known%f(t%best))) then
            call search_boxes(p, t)
        else
            call pursue(p, t, by_lines)
            call set_steps(p%minima, t, first_step)
            if (.not. p%is_separable) call explore(p%minima, t, t%best)
        end if
    end subroutine make_opening

    pure function shares_of(p, t) result(shares)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t
        real(wp) :: shares(strategies)

        shares = usual_shares
        associate (evolution => shares(by_evolution))
            evolution = evolution*p%generations%merit*max(1.0_wp, real(t%n, wp)/(many - 1))
            if (has_best_point(p%generations, t)) evolution = evolution*while_ahead
            if (p%minima%found_again) evolution = evolution*once_found_again
        end associate
        ! A Static Limit is counted in sweeps, so they must not be rare.
        if (t%settings%static_limit < huge(0)) shares(by_sweep) = 4*shares(by_sweep)
        if (p%is_tested .and. .not. p%is_separable) shares(by_lines) = 0
        if (lines_are_decisive(p)) shares(by_lines) = decisive_share
        ! Other minima are of interest once a second search has led to the best.
        if (p%minima%shelf%size == 0 .or. .not. p%minima%found_again) shares(by_finishing) = 0
        if (.not. any_spans_decades(t)) shares(by_decades) = 0
        if (is_confirmed(p%minima, t)) shares(by_leader) = 1.0_wp
        if (.not. is_leading(p%minima, t)) shares(by_leader) = 0
        if (is_bad(t%known%f(t%best))) then
            shares(by_lines) = 0
            shares(by_evolution) = 0
        end if
    end function shares_of

    !> The strategy that is furthest behind its share.
    pure integer function next_strategy(p, t) result(next)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t
        real(wp) :: shares(strategies)

        shares = shares_of(p, t)
        next = minloc(p%charged, dim=1, mask=shares > 0)
    end function next_strategy

    !> Lines alone solve a separable problem, given enough samples for each trough.
    pure logical function lines_are_decisive(p)
        type(portfolio), intent(in) :: p
        integer, parameter :: fewest = 10, per_trough = 12

        lines_are_decisive = p%is_separable &
            .and. p%lines%samples < min(fewest + per_trough*p%lines%troughs, line_capacity)
    end function lines_are_decisive

    !> Whether a strategy that is under way has found the best point, and may well improve on it.
    pure logical function is_gaining(p, t)
        type(portfolio), intent(in) :: p
        type(terrain), intent(in) :: t

        is_gaining = has_best_point(p%generations, t) &
            .or. (lines_are_decisive(p) .and. p%lines%centre == t%best)
    end function is_gaining

    !> Give a strategy one turn.
    recursive subroutine pursue(p, t, strategy)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer, intent(in) :: strategy
        real(wp) :: before(strategies), after(strategies)
        integer :: calls_before

        calls_before = t%known%size
        before = shares_of(p, t)
        ! A strategy that cannot run does not save up its share.
        where (before == 0) p%charged = max(p%charged, minval(p%charged, mask=before > 0))
        select case (strategy)
        case (by_sweep)
            call search_boxes(p, t)
        case (by_lines)
            call search_lines(p, t)
        case (by_evolution)
            call evolve(p%generations, p%minima, t)
        case (by_restart)
            call restart(p, t)
        case (by_finishing)
            call finish_shelved(p%minima, t)
        case (by_decades)
            call cross_decades(p, t)
        case default
            call lead_on(p%minima, t)
        end select
        after = shares_of(p, t)
        if (after(strategy) == 0) after = usual_shares
        ! Every turn has a price, so that one which finds no new point cannot be given for ever.
        p%charged(strategy) = p%charged(strategy) &
            + max(t%n, t%known%size - calls_before)/after(strategy)
    end subroutine pursue

    !> A sweep of multilevel coordinate search, and a local search from its best new candidate.
    recursive subroutine search_boxes(p, t)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        real(wp), parameter :: first_step = 0.14_wp
        logical :: is_new
        integer :: k

        call sweep_boxes(p%boxes, t, k)
        if (k == 0) return
        call screen(t, k, is_new)
        call set_steps(p%minima, t, first_step)
        if (is_new) call explore(p%minima, t, k)
    end subroutine search_boxes

    recursive subroutine search_lines(p, t)
        type(portfolio), intent(inout) :: p
        type(terrain), intent(inout) :: t
        integer, parameter :: rounds = 4
        integer :: round

        if (.not. p%is_tested) then
            p%is_tested = .true.
            call test_separability(t, p%is_separable)
            if (p%is_separable) call begin_lines(p%lines, t)
        end if
        do round = 1, merge(rounds, 0, p%is_separable)
            call extend_lines(p%lines, t)
        end do
    end subroutine search_lines

    !> Enlarge the pool, and search from it if it has a start.
    recursive subroutine restart(p, t)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        !> The first step as a share of the gap to a lower point, and its greatest size.
        real(wp), parameter :: gap_share = 0.4_wp, longest = 0.2_wp
        integer, parameter :: few_calls = 100
        real(wp) :: gap
        logical :: is_near
        integer :: k

        ! A low valley is likeliest beside another, which counts while the sample is thin.
        is_near = t%n < many .and. t%known%size < few_calls*t%n
        call enlarge_pool(p%pool, t, is_near)
        if (has_ended(t)) return
        do k = p%pooled + 1, t%basket%size
            call note_point(p%pool, t, point_at(t, t%basket%x(:, k)))
        end do
        p%pooled = t%basket%size
        call take_start(p%pool, t, is_near, k, gap)
        if (k == 0) return
        call set_steps(p%minima, t, min(gap_share*gap, longest))
        call explore(p%minima, t, k)
        call note_point(p%pool, t, p%minima%reached)
    end subroutine restart

    recursive subroutine cross_decades(p, t)
        type(portfolio), target, intent(inout) :: p
        type(terrain), target, intent(inout) :: t
        integer :: k

        call sample_decades(t, k, p%minima%steps)
        call explore(p%minima, t, k, measures=.true.)
    end subroutine cross_decades
end module nag_compat_strong_strategies
