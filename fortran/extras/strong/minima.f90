!> Local searches and what becomes of them. Each is given up as soon as it is unlikely to beat the
!> best point, and goes on the shelf. One that does beat it becomes the leader, which keeps what it
!> has learned from turn to turn. Where the leader comes to rest is the incumbent, which gets the
!> descent's convergence test once it has stood for a while.
module nag_compat_strong_minima
    use nag_compat_algebra, only: sort_indices
    use nag_compat_arithmetic, only: cap, is_bad
    use nag_compat_descent_state, only: descent_converged
    use nag_compat_descent_verdict, only: findings_of, margin
    use nag_compat_heap, only: heap, heap_entry, pop, push
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: at_failures, at_jump, at_kink
    use nag_compat_solver_state, only: check_allocation, is_running, solver_running
    use nag_compat_strong_basket, only: admit, screen
    use nag_compat_strong_local_search, only: advance_search, begin_confirming, begin_search, &
        coarse, is_rough, local_search, open_local_search
    use nag_compat_strong_objective, only: abandoned, archive_objective, at_rest, attach, &
        going_on, retraced, start_watching
    use nag_compat_strong_state, only: distance, negligible, strong_state
    implicit none
    private
    public :: best_is_a_minimum, confirm_best, explore, finish_shelved, is_confirmed, is_leading, &
        is_ranking, lead_on, open_minima, set_steps

    !> The first step of a search that goes on from where another strategy has stopped.
    real(wp), parameter, public :: resuming_step = 0.01_wp
    !> Points as close as this to a minimum are in its valley.
    real(wp), parameter :: same_valley = 0.04_wp
    !> Where a search begins: in a valley that may be new, where another method has stopped,
    !> where the size of the variables is not known, or on the shelf.
    integer, parameter, public :: from_afar = 1, from_near = 2, from_any_size = 3, from_shelf = 4

    type, public :: minima
        !> The lowest point at which a search has come to rest, or 0.
        integer :: incumbent = 0
        !> The number of calls that had been made when the incumbent's valley was found.
        integer :: found_at = 0
        !> Whether the convergence test has confirmed the incumbent.
        logical :: confirmed = .false.
        !> Whether another search has since led to it.
        logical :: found_again = .false.
        !> Whether the search that came to rest there found F rough.
        logical :: is_on_rough = .false.
        !> How the latest search ended, and its lowest point.
        integer :: outcome = going_on, reached = 0
        !> The lowest of the distinct points at which searches have ended, the lowest first.
        integer :: ends(12) = 0, distinct = 0
        !> Where searches stopped short, the lowest first.
        type(heap) :: shelf
        !> The first steps of the next search.
        real(wp), allocatable :: steps(:)
        !> Whether the leader is the convergence test, and how much further it may fall.
        logical :: is_confirming = .false.
        real(wp) :: promise = 0
        type(archive_objective), private :: objective
        !> Two searches. For an array of fixed size, gfortran writes huge finalizers.
        type(local_search), allocatable, private :: searches(:)
        !> Which of those leads, and its lowest point, or 0 if it has ended.
        integer, private :: leader = 1, lead = 0
        !> The value at which the latest convergence test began.
        real(wp), private :: f_tested = 0
        !> A fall from the confirmed incumbent that is within the accuracy of x, or the noise in F.
        real(wp), private :: resolution = 0
    end type minima

contains

    subroutine open_minima(m, s)
        type(minima), target, intent(out) :: m
        type(strong_state), target, intent(inout) :: s
        integer :: k, stat

        call attach(m%objective, s)
        allocate (m%steps(s%n), m%searches(2), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        do k = 1, size(m%searches)
            call open_local_search(m%searches(k), m%objective, s)
        end do
    end subroutine open_minima

    !> Make the first steps a share of the window.
    pure subroutine set_steps(m, s, share)
        type(minima), intent(inout) :: m
        type(strong_state), intent(in) :: s
        real(wp), intent(in) :: share

        m%steps(:) = share*s%width
    end subroutine set_steps

    !> Search from a point for as long as a new best point is likely or, from the shelf, anyway.
    recursive subroutine explore(m, s, start, origin)
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s
        integer, value, intent(in) :: start
        integer, intent(in) :: origin
        integer, parameter :: most_turns = 40
        !> A search is given up if this many turns like its latest would not catch the best point.
        real(wp), parameter :: patience = 12
        real(wp) :: f_before
        integer :: k, rival, stat, turn

        k = start
        m%outcome = abandoned
        m%reached = k
        if (.not. is_running(s) .or. is_bad(s%known%f(k))) return
        rival = 3 - m%leader
        call start_watching(m%objective, k, may_abandon=origin /= from_shelf, may_rest=.true.)
        call begin_rival(m, s, rival, origin)
        do turn = 1, most_turns
            f_before = s%known%f(m%objective%lowest)
            call take_turn(m, s, rival)
            k = m%objective%lowest
            if (m%outcome /= going_on .or. k == s%best) exit
            if (m%objective%may_abandon .and. patience*(f_before - s%known%f(k)) &
                < s%known%f(k) - s%known%f(s%best)) exit
        end do
        m%reached = k
        if (m%outcome == going_on .and. k == s%best) then
            m%leader = rival
            m%promise = m%objective%promise
            m%lead = k
            m%is_confirming = .false.
            return
        end if
        call note_end(m, s, k)
        if (m%outcome == retraced) then
            if (distance(s, s%known%x(:, s%best), k) < same_valley) m%found_again = .true.
        else if (m%outcome /= at_rest .and. m%objective%may_abandon .and. is_running(s)) then
            call push(m%shelf, heap_entry(s%known%f(k), k), stat)
            call check_allocation(s, stat)
        end if
    end subroutine explore

    recursive subroutine begin_rival(m, s, rival, origin)
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s
        integer, intent(in) :: rival, origin
        !> From afar, a valley is as wide as this share of the first steps, which are all that the
        !> search can tell apart.
        real(wp), parameter :: valley_share = 0.7_wp
        integer :: calls_before

        m%objective%radius = same_valley
        if (origin == from_afar) m%objective%radius = valley_share*minval(m%steps/s%width)
        m%objective%promise = cap
        calls_before = s%known%size
        call begin_search(m%searches(rival), m%objective, s, m%steps, origin == from_any_size)
        s%local_calls = s%local_calls + (s%known%size - calls_before)
    end subroutine begin_rival

    !> Point k takes the place of a higher end beside it, or else of the highest.
    pure subroutine note_end(m, s, k)
        type(minima), intent(inout) :: m
        type(strong_state), intent(in) :: s
        integer, intent(in) :: k
        integer :: j

        do j = 1, m%distinct
            if (distance(s, s%known%x(:, k), m%ends(j)) < resuming_step) exit
        end do
        j = min(j, size(m%ends))
        if (j <= m%distinct) then
            if (s%known%f(k) >= s%known%f(m%ends(j))) return
        end if
        m%ends(j) = k
        m%distinct = max(m%distinct, j)
        call sort_indices(s%known%f, m%ends(:m%distinct))
    end subroutine note_end

    !> Whether the best point is that of a search that can go on.
    pure logical function is_leading(m, s)
        type(minima), intent(in) :: m
        type(strong_state), intent(in) :: s

        is_leading = m%lead > 0
        if (is_leading) is_leading = s%known%f(m%lead) - s%known%f(s%best) &
            <= negligible(s, s%known%f(s%best))
    end function is_leading

    !> Whether the leader has turned to the evolution strategy.
    pure logical function is_ranking(m)
        type(minima), intent(in) :: m

        is_ranking = m%is_confirming .and. is_rough(m%searches(m%leader))
    end function is_ranking

    !> Give the leader another turn.
    recursive subroutine lead_on(m, s)
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s

        call start_watching(m%objective, m%lead, may_abandon=.false., &
            may_rest=.not. m%is_confirming)
        call take_turn(m, s, m%leader)
        m%lead = merge(m%objective%lowest, 0, m%outcome == going_on)
        m%promise = m%objective%promise
        if (m%outcome == at_rest) call note_end(m, s, m%objective%lowest)
        if (.not. m%is_confirming) return
        associate (d => m%searches(m%leader)%descent)
            if (d%status /= descent_converged) return
            m%resolution = max(m%resolution, d%resolution)
            m%confirmed = best_is_a_minimum(m, s)
            s%objective%found = findings_of(d)
            if (all(d%found%kind /= [at_kink, at_jump, at_failures])) return
            if (d%settings%f_tolerance < coarse**2/10) return
            if (m%f_tested - d%f <= negligible(s, d%f)) return
            ! F is rough, and the test has lowered it, so the descent goes on to add digits.
            d%settings%f_tolerance = d%settings%f_tolerance/100
            d%settings%tolerance = d%settings%tolerance/10
            d%status = solver_running
            m%lead = m%objective%lowest
        end associate
    end subroutine lead_on

    !> Make a convergence test at the best point the leader. It ends only with a verdict.
    recursive subroutine confirm_best(m, s)
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s

        m%lead = s%best
        m%is_confirming = .true.
        m%f_tested = s%known%f(s%best)
        m%objective%stopped = .false.
        call begin_confirming(m%searches(m%leader), s)
        call lead_on(m, s)
    end subroutine confirm_best

    !> Complete the lowest search on the shelf, unless it was on its way to a known minimum.
    recursive subroutine finish_shelved(m, s)
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s
        type(heap_entry) :: lowest
        logical :: is_new

        call pop(m%shelf, lowest)
        call screen(s, int(lowest%tag), is_new)
        call set_steps(m, s, resuming_step)
        if (is_new) call explore(m, s, int(lowest%tag), from_shelf)
    end subroutine finish_shelved

    !> Whether the best point is the incumbent, or negligibly lower.
    pure logical function best_is_a_minimum(m, s)
        type(minima), intent(in) :: m
        type(strong_state), intent(in) :: s

        best_is_a_minimum = m%incumbent > 0
        if (best_is_a_minimum) best_is_a_minimum = matches_incumbent(m, s, s%best)
    end function best_is_a_minimum

    pure logical function is_confirmed(m, s)
        type(minima), intent(in) :: m
        type(strong_state), intent(in) :: s

        is_confirmed = m%confirmed .and. best_is_a_minimum(m, s)
    end function is_confirmed

    pure logical function matches_incumbent(m, s, k)
        type(minima), intent(in) :: m
        type(strong_state), intent(in) :: s
        integer, intent(in) :: k

        matches_incumbent = s%known%f(m%incumbent) - s%known%f(k) &
            <= max(negligible(s, s%known%f(k)), m%resolution)
    end function matches_incumbent

    !> One turn of a search, which sets `m%outcome`.
    recursive subroutine take_turn(m, s, which)
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s
        integer, value, intent(in) :: which
        integer :: calls_before

        calls_before = s%known%size
        call advance_search(m%searches(which), m%objective, s)
        s%local_calls = s%local_calls + (s%known%size - calls_before)
        m%outcome = m%objective%outcome
        associate (d => m%searches(which)%descent)
            if (d%knows_noise .and. d%f - s%known%f(s%best) <= margin*d%found%noise) then
                if (.not. m%confirmed) s%objective%found = findings_of(d)
            end if
        end associate
        if (m%outcome /= at_rest) return
        call crown(m, s, m%objective%lowest)
        if (m%incumbent == m%objective%lowest) m%is_on_rough = is_rough(m%searches(which))
        call admit(s, m%objective%lowest)
    end subroutine take_turn

    !> Make the minimum k the incumbent, if it is the lowest.
    pure subroutine crown(m, s, k)
        type(minima), intent(inout) :: m
        type(strong_state), intent(in) :: s
        integer, value, intent(in) :: k
        logical :: is_new

        is_new = .true.
        if (m%incumbent > 0) then
            if (s%known%f(k) >= s%known%f(m%incumbent)) return
            is_new = .not. matches_incumbent(m, s, k)
        end if
        m%incumbent = k
        if (.not. is_new) return
        m%found_at = s%known%size
        m%confirmed = .false.
        m%resolution = 0
        m%found_again = .false.
    end subroutine crown
end module nag_compat_strong_minima
