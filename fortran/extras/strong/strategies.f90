!> The strategies for finding lower valleys, and the share of the calls that each deserves.
!>
!> The shares and sizes here have no theory behind them. They were tuned on the problems that
!> docs/strong-search.md names. Lengths are shares of the window.
module nag_compat_strong_strategies
    use nag_compat_arithmetic, only: capped_quotient, clipped, is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: is_running
    use nag_compat_strong_basket, only: screen
    use nag_compat_strong_boxes, only: box_search, sample_start, sweep_boxes
    use nag_compat_strong_decades, only: any_spans_decades, sample_decades
    use nag_compat_strong_generations, only: evolve, generations, has_best_point
    use nag_compat_strong_hops, only: hop
    use nag_compat_strong_lines, only: begin_lines, extend_lines, line_capacity, line_set, &
        test_separability
    use nag_compat_strong_minima, only: explore, finish_shelved, from_afar, from_any_size, &
        is_confirmed, is_leading, is_ranking, lead_on, minima, open_minima, set_steps
    use nag_compat_strong_objective, only: retraced
    use nag_compat_strong_pool, only: enlarge_pool, note_point, open_pool, pool, take_start
    use nag_compat_strong_state, only: fit_window, negligible, point_at, strong_state
    implicit none
    private
    public :: is_gaining, make_opening, next_strategy, open_portfolio, pursue

    integer, parameter, public :: by_sweep = 1, by_lines = 2, by_evolution = 3, by_restart = 4, &
        by_finishing = 5, by_decades = 6, by_leader = 7, by_hop = 8
    integer, parameter :: strategies = 8

    !> The relative shares of the calls, in that order, of the strategies that can run.
    real(wp), parameter :: usual_shares(strategies) = [real(wp) :: 0.035_wp, 0.03_wp, 2.2_wp, 1, &
        0.12_wp, 0.1_wp, 200, 0.6_wp]
    !> What each has been charged at the start, for each variable: with few of them, and with many.
    !> Evolution's first run is long, so restarts go before it. Hops need minima to start from.
    real(wp), parameter :: few_handicaps(strategies) = [real(wp) :: 24, 0.1_wp, 34, 0.3_wp, 7, 10, &
        0, 70], many_handicaps(strategies) = [real(wp) :: 24, 0.03_wp, 24, 0.5_wp, 7, 10, 0, 2]
    !> The share of lines while they are decisive, and of the leader once it only adds digits.
    real(wp), parameter :: decisive_share = 100, refining_share = 10
    !> That of sweeps if a Static Limit counts them, so that they must be neither rare nor late.
    real(wp), parameter :: counted_share = 0.25_wp
    !> That of the leader when it promises little, or with many variables waits long for a verdict.
    real(wp), parameter :: idling_share = 4
    !> That of restarts with few variables. They suit smooth valleys, and evolution a rough F.
    real(wp), parameter :: if_smooth = 1.7_wp, if_rough = 0.35_wp
    !> The factors on that of evolution while it has the best point, and once that is found again.
    real(wp), parameter :: while_ahead = 10, once_found_again = 0.2_wp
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
        !> How many members of the basket are in the pool.
        integer, private :: pooled = 0
        !> The factor on their share of the calls that the hops have earned.
        real(wp), private :: hop_merit = 1
    end type portfolio

contains

    subroutine open_portfolio(p, s)
        type(portfolio), target, intent(out) :: p
        type(strong_state), target, intent(inout) :: s

        call open_minima(p%minima, s)
        if (is_running(s)) call open_pool(p%pool, s)
        p%charged = s%n*merge(few_handicaps, many_handicaps, s%n < many)
        if (s%settings%static_limit < huge(0)) p%charged(by_sweep) = s%n
    end subroutine open_portfolio

    !> The first turn: a local search from the start of the list. Wide steps would lose the valley
    !> of a start that is known to be good, so from that the descent measures its own.
    recursive subroutine make_opening(p, s, is_start_good)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        logical, intent(in) :: is_start_good
        real(wp), parameter :: first_step = 0.22_wp
        integer :: i

        call sample_start(p%boxes, s)
        if (.not. is_running(s)) return
        s%first_value = s%known%f(s%best)
        call fit_window(s)
        call set_steps(p%minima, s, first_step)
        if (is_bad(s%first_value)) then
            call search_boxes(p, s)
        else if (is_start_good) then
            do i = 1, s%n
                associate (x => s%known%x(i, s%best), step => p%minima%steps(i))
                    if (x /= 0) step = min(step, first_step*abs(x))
                end associate
            end do
            call explore(p%minima, s, s%best, from_any_size)
        else
            call explore(p%minima, s, s%best, from_afar)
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
        if (s%n < many) shares(by_restart) = merge(if_rough, if_smooth, p%minima%is_on_rough)
        shares(by_hop) = shares(by_hop)*p%hop_merit*min(1.0_wp, real(s%n, wp)/many)
        if (s%settings%static_limit < huge(0)) shares(by_sweep) = counted_share
        if (p%is_tested .and. .not. p%is_separable) shares(by_lines) = 0
        if (lines_are_decisive(p)) shares(by_lines) = decisive_share
        ! Other minima are of interest once a second search has led to the best.
        if (p%minima%shelf%size == 0 .or. .not. p%minima%found_again) shares(by_finishing) = 0
        if (.not. any_spans_decades(s)) shares(by_decades) = 0
        shares(by_leader) = leaders_share(p%minima, s)
        if (is_bad(s%known%f(s%best))) then
            shares(by_lines) = 0
            shares(by_evolution) = 0
            shares(by_hop) = 0
        end if
    end function shares_of

    pure real(wp) function leaders_share(m, s) result(share)
        type(minima), intent(in) :: m
        type(strong_state), intent(in) :: s
        !> The share of a search whose promise is just negligible, were there no least one.
        real(wp), parameter :: eagerness = 0.1_wp

        if (.not. is_leading(m, s)) then
            share = 0
        else if (is_ranking(m) .and. s%n >= many) then
            share = idling_share
        else if (is_confirmed(m, s)) then
            share = refining_share
        else if (m%is_confirming) then
            share = usual_shares(by_leader)
        else
            share = eagerness*capped_quotient(m%promise, negligible(s, s%known%f(s%best)))
            share = clipped(share, idling_share, usual_shares(by_leader))
        end if
    end function leaders_share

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
        if (is_new) call explore(p%minima, s, k, from_afar)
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
        real(wp), parameter :: gap_share = 0.26_wp, longest = 0.2_wp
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
        call explore(p%minima, s, k, from_afar)
        call note_point(p%pool, s, p%minima%reached)
    end subroutine restart

    !> A hop that only leads back to a known minimum shows that the valleys are wide.
    recursive subroutine hop_from_best(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        real(wp), parameter :: factor = 1.65_wp, least_merit = 0.1_wp, most_merit = 3
        real(wp) :: step
        integer :: k

        call hop(s, p%minima%ends(:p%minima%distinct), k, step)
        if (k == s%best) return
        call set_steps(p%minima, s, step)
        call explore(p%minima, s, k, from_afar)
        p%hop_merit = clipped(p%hop_merit*merge(1/factor, factor, p%minima%outcome == retraced), &
            least_merit, most_merit)
    end subroutine hop_from_best

    recursive subroutine cross_decades(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        integer :: k

        call sample_decades(s, k, p%minima%steps)
        call explore(p%minima, s, k, from_any_size)
    end subroutine cross_decades
end module nag_compat_strong_strategies
