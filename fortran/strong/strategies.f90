!> The strategies for finding lower valleys, and the share of the calls that each deserves.
!>
!> The shares and sizes here have no theory behind them. They were tuned on the problems that
!> docs/strong-search.md names. Lengths are shares of the window.
module nag_compat_strong_strategies
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: is_running
    use nag_compat_strong_basket, only: screen
    use nag_compat_strong_boxes, only: box_search, sample_start, sweep_boxes
    use nag_compat_strong_decades, only: any_spans_decades, sample_decades
    use nag_compat_strong_generations, only: evolve, generations, has_best_point
    use nag_compat_strong_hops, only: hop
    use nag_compat_strong_lines, only: begin_lines, extend_lines, line_capacity, line_set, &
        test_separability
    use nag_compat_strong_minima, only: explore, finish_shelved, is_confirmed, is_leading, &
        is_ranking, lead_on, minima, open_minima, set_steps
    use nag_compat_strong_pool, only: enlarge_pool, note_point, open_pool, pool, take_start
    use nag_compat_strong_state, only: fit_window, point_at, strong_state
    implicit none
    private
    public :: is_gaining, make_opening, next_strategy, open_portfolio, pursue

    integer, parameter, public :: by_sweep = 1, by_lines = 2, by_evolution = 3, by_restart = 4, &
        by_finishing = 5, by_decades = 6, by_leader = 7, by_hop = 8
    integer, parameter :: strategies = 8

    !> The relative shares of the calls, in that order, of the strategies that can run.
    real(wp), parameter :: usual_shares(strategies) = [real(wp) :: 0.05_wp, 0.03_wp, 1.3_wp, &
        0.8_wp, 0.15_wp, 0.1_wp, 200, 1]
    !> The share of lines while they are decisive, and of the leader once it only adds digits.
    real(wp), parameter :: decisive_share = 100, refining_share = 10
    !> That of the leader on a rough F with many variables, where its verdict takes long.
    real(wp), parameter :: ranking_share = 2
    !> The factors on that of evolution while it has the best point, and once that is found again.
    real(wp), parameter :: while_ahead = 10, once_found_again = 0.25_wp
    !> From this n on a sample covers little, so restarts give way to hops and to evolution.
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
        !> How many members of the basket are in the pool, and how many hops there have been.
        integer, private :: pooled = 0, hops = 0
    end type portfolio

contains

    subroutine open_portfolio(p, s)
        type(portfolio), target, intent(out) :: p
        type(strong_state), target, intent(inout) :: s

        call open_minima(p%minima, s)
        if (is_running(s)) call open_pool(p%pool, s)
        p%charged = s%n/usual_shares
        ! Lines come first, since they find out whether F is separable. Evolution's first run is
        ! long, so a few restarts go before it.
        p%charged(by_lines) = 0
        p%charged(by_evolution) = min(12*s%n, 100)
        if (s%n >= many) return
        ! With few variables the leader is soon done, and restarts cover the window.
        p%charged(by_lines) = s%n/10.0_wp
        p%charged(by_evolution) = 24*s%n
        p%charged(by_hop) = 60*s%n
    end subroutine open_portfolio

    !> The first turn: BOBYQA over a quarter of the window, from the start of the caller's list.
    !> Few variables soon show whether F is smooth, and quasi-Newton steps then do better.
    recursive subroutine make_opening(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        real(wp), parameter :: first_step = 0.25_wp
        !> Its calls for each variable, by n.
        integer, parameter :: openings(many) = [4, 4, 10, 10, 10, 18]

        call sample_start(p%boxes, s)
        if (.not. is_running(s)) return
        s%first_value = s%known%f(s%best)
        call fit_window(s)
        if (is_bad(s%first_value)) then
            call search_boxes(p, s)
        else
            call set_steps(p%minima, s, first_step)
            call explore(p%minima, s, s%best, opening=openings(min(s%n, many)))
        end if
    end subroutine make_opening

    pure function shares_of(p, s) result(shares)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s
        real(wp) :: shares(strategies)

        shares = usual_shares
        associate (evolution => shares(by_evolution))
            evolution = evolution*p%generations%merit*max(1.0_wp, real(s%n, wp)/(many - 1))
            if (has_best_point(p%generations, s)) evolution = evolution*while_ahead
            if (p%minima%found_again) evolution = evolution*once_found_again
        end associate
        shares(by_hop) = shares(by_hop)*min(1.0_wp, real(s%n, wp)/many)
        ! A Static Limit is counted in sweeps, so they must not be rare.
        if (s%settings%static_limit < huge(0)) shares(by_sweep) = 4*shares(by_sweep)
        if (p%is_tested .and. .not. p%is_separable) shares(by_lines) = 0
        if (lines_are_decisive(p)) shares(by_lines) = decisive_share
        ! Other minima are of interest once a second search has led to the best.
        if (p%minima%shelf%size == 0 .or. .not. p%minima%found_again) shares(by_finishing) = 0
        if (.not. any_spans_decades(s)) shares(by_decades) = 0
        if (is_confirmed(p%minima, s)) shares(by_leader) = refining_share
        if (is_ranking(p%minima) .and. s%n >= many) shares(by_leader) = ranking_share
        if (.not. is_leading(p%minima, s)) shares(by_leader) = 0
        if (is_bad(s%known%f(s%best))) then
            shares(by_lines) = 0
            shares(by_evolution) = 0
            shares(by_hop) = 0
        end if
    end function shares_of

    !> The strategy that is furthest behind its share.
    pure integer function next_strategy(p, s) result(next)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s
        real(wp) :: shares(strategies)

        shares = shares_of(p, s)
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
    pure logical function is_gaining(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(in) :: s

        is_gaining = has_best_point(p%generations, s) &
            .or. (lines_are_decisive(p) .and. p%lines%centre == s%best)
    end function is_gaining

    !> Give a strategy one turn.
    recursive subroutine pursue(p, s, strategy)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        integer, intent(in) :: strategy
        real(wp) :: before(strategies), after(strategies)
        integer :: calls_before

        calls_before = s%known%size
        before = shares_of(p, s)
        ! A strategy that cannot run does not save up its share.
        where (before == 0) p%charged = max(p%charged, minval(p%charged, mask=before > 0))
        select case (strategy)
        case (by_sweep)
            call search_boxes(p, s)
        case (by_lines)
            call search_lines(p, s)
        case (by_evolution)
            call evolve(p%generations, p%minima, s)
        case (by_restart)
            call restart(p, s)
        case (by_finishing)
            call finish_shelved(p%minima, s)
        case (by_hop)
            call hop_from_best(p, s)
        case (by_decades)
            call cross_decades(p, s)
        case default
            call lead_on(p%minima, s)
        end select
        after = shares_of(p, s)
        if (after(strategy) == 0) after = usual_shares
        ! Every turn has a price, so that one which finds no new point cannot be given for ever.
        p%charged(strategy) = p%charged(strategy) &
            + max(s%n, s%known%size - calls_before)/after(strategy)
    end subroutine pursue

    !> A sweep of multilevel coordinate search, and a local search from its best new candidate.
    recursive subroutine search_boxes(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        real(wp), parameter :: first_step = 0.14_wp
        logical :: is_new
        integer :: k

        call sweep_boxes(p%boxes, s, k)
        if (k == 0) return
        call screen(s, k, is_new)
        call set_steps(p%minima, s, first_step)
        if (is_new) call explore(p%minima, s, k)
    end subroutine search_boxes

    recursive subroutine search_lines(p, s)
        type(portfolio), intent(inout) :: p
        type(strong_state), intent(inout) :: s
        integer, parameter :: rounds = 4
        integer :: round

        if (.not. p%is_tested) then
            p%is_tested = .true.
            call test_separability(s, p%is_separable)
            if (p%is_separable) call begin_lines(p%lines, s)
        end if
        do round = 1, merge(rounds, 0, p%is_separable)
            call extend_lines(p%lines, s)
        end do
    end subroutine search_lines

    !> Enlarge the pool, and search from it if it has a start.
    recursive subroutine restart(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        !> The first step as a share of the gap to a lower point, and its greatest size.
        real(wp), parameter :: gap_share = 0.4_wp, longest = 0.2_wp
        integer, parameter :: few_calls = 100
        real(wp) :: gap
        logical :: is_near
        integer :: k

        ! A low valley is likeliest beside another, which counts while the sample is thin.
        is_near = s%n < many .and. s%known%size < few_calls*s%n
        call enlarge_pool(p%pool, s, is_near)
        if (.not. is_running(s)) return
        do k = p%pooled + 1, s%basket%size
            call note_point(p%pool, s, point_at(s, s%basket%x(:, k)))
        end do
        p%pooled = s%basket%size
        call take_start(p%pool, s, is_near, k, gap)
        if (k == 0) return
        call set_steps(p%minima, s, min(gap_share*gap, longest))
        call explore(p%minima, s, k)
        call note_point(p%pool, s, p%minima%reached)
    end subroutine restart

    recursive subroutine hop_from_best(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        real(wp) :: step
        integer :: k

        call hop(s, p%hops, p%minima%ends(:p%minima%distinct), k, step)
        p%hops = min(p%hops, huge(0) - 1) + 1
        call set_steps(p%minima, s, step)
        if (k /= s%best) call explore(p%minima, s, k)
    end subroutine hop_from_best

    recursive subroutine cross_decades(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        integer :: k

        call sample_decades(s, k, p%minima%steps)
        call explore(p%minima, s, k, measures=.true.)
    end subroutine cross_decades
end module nag_compat_strong_strategies
