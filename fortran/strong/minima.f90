!> Local searches and what becomes of them. Each is given up as soon as it is unlikely to beat the
!> best point, and goes on the shelf. One that does beat it becomes the leader, which keeps what it
!> has learned from turn to turn. Where the leader comes to rest is the champion, which is confirmed
!> by a fresh start once it has stood for a while.
module nag_compat_strong_minima
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_descent, only: advance, begin_check, begin_descent
    use nag_compat_descent_state, only: by_ranks, descent, descent_converged, descent_settings, &
        descent_stopped, open_descent, supervised_objective
    use nag_compat_descent_verdict, only: findings_of, margin
    use nag_compat_heap, only: heap, heap_entry, pop, push
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_settings, only: mcs_no_memory
    use nag_compat_objective, only: at_failures, at_jump, at_kink
    use nag_compat_solver_state, only: check_allocation, halt, solver_no_memory, solver_running
    use nag_compat_strong_basket, only: admit, is_near_a_minimum, screen
    use nag_compat_strong_terrain, only: announce, distance, has_ended, negligible, sample, terrain
    implicit none
    private
    public :: best_is_a_minimum, confirm_best, explore, finish_shelved, &
        is_confirmed, is_leading, lead_on, open_minima, set_steps

    !> How a search ends. It has `retraced` if it was given up on arriving at a known minimum.
    integer, parameter, public :: going_on = 0, at_rest = 1, abandoned = 2, retraced = 3

    !> The first step of a search that goes on from where another strategy has stopped.
    real(wp), parameter, public :: resuming_step = 0.01_wp
    !> Points as close as this to a minimum are in its valley.
    real(wp), parameter :: same_valley = 0.04_wp
    !> With fewer variables, but more than one, BOBYQA's first model shows sooner whether a valley
    !> is worth the calls.
    integer, parameter :: fewest_for_secants = 6

    !> F on the terrain, and the judge of the search that is calling it.
    type, extends(supervised_objective) :: judge
        type(terrain), pointer :: t => null()
        !> The lowest point of that search.
        integer :: lowest = 0
        logical :: may_abandon = .false., may_rest = .false.
        integer :: outcome = going_on
    contains
        procedure :: compute => value_from_terrain
        procedure :: expect => pass_notice_on
        procedure :: review => judge_prospects
    end type judge

    type, public :: minima
        !> The lowest point at which a search has come to rest, or 0.
        integer :: champion = 0
        !> The number of calls that had been made when the champion's valley was found.
        integer :: found_at = 0
        !> Whether a fresh start has confirmed the champion.
        logical :: confirmed = .false.
        !> Whether another search has since led to it.
        logical :: found_again = .false.
        !> How the latest search ended, and its lowest point.
        integer :: outcome = going_on, reached = 0
        !> Where searches stopped short, the lowest first.
        type(heap) :: shelf
        !> The first steps of the next search.
        real(wp), allocatable :: steps(:)
        type(judge), private :: judge
        type(descent), private :: descents(2)
        !> Which of those leads, its lowest point (0 if it has ended), and whether it is confirming.
        integer, private :: leader = 1, lead = 0
        logical, private :: is_confirming = .false.
        !> A fall from the confirmed champion that is within the accuracy of x, or the noise in F.
        real(wp), private :: resolution = 0
    end type minima

contains

    subroutine open_minima(m, t)
        type(minima), target, intent(out) :: m
        type(terrain), target, intent(inout) :: t
        integer :: k, stat

        m%judge%t => t
        m%judge%wants_notice = t%objective%wants_notice
        allocate (m%steps(t%n), stat=stat)
        if (stat == 0) call m%judge%start_record(t%n, stat)
        call check_allocation(t, stat)
        do k = 1, size(m%descents)
            call open_descent(m%descents(k), m%judge, descent_settings(), t%lower, t%upper)
            if (m%descents(k)%status == solver_no_memory) call halt(t, mcs_no_memory)
        end do
    end subroutine open_minima

    !> Make the first steps a share of the window.
    pure subroutine set_steps(m, t, share)
        type(minima), intent(inout) :: m
        type(terrain), intent(in) :: t
        real(wp), intent(in) :: share

        m%steps(:) = share*t%width
    end subroutine set_steps

    !> Search from a point for as long as a new best point is likely or, if `to_the_end`, anyway.
    recursive subroutine explore(m, t, start, measures, to_the_end)
        type(minima), target, intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        integer, value, intent(in) :: start
        !> Whether the first steps are no more than a guess.
        logical, optional, intent(in) :: measures, to_the_end
        integer, parameter :: most_turns = 8
        !> A search is given up if this many turns like its latest would not catch the best point.
        real(wp), parameter :: patience = 3
        real(wp), parameter :: tolerance = 1.0e-4_wp
        real(wp) :: f_before
        integer :: k, scout, stat, turn

        k = start
        m%outcome = abandoned
        m%reached = k
        if (has_ended(t) .or. is_bad(t%known%f(k))) return
        scout = 3 - m%leader
        call start_judging(m%judge, k, .not. is_true(to_the_end), may_rest=.true.)
        m%descents(scout)%settings = descent_settings(tolerance)
        call begin_descent(m%descents(scout), t%known%x(:, k), t%known%f(k), m%steps, &
            is_true(measures))
        m%descents(scout)%f_far = max(m%descents(scout)%f_far, t%first_value)
        ! The first search has no rival, so it goes over to quasi-Newton steps as soon as it can.
        m%descents(scout)%settings%opens_briefly = m%judge%calls == 0 .and. t%n < fewest_for_secants
        do turn = 1, most_turns
            f_before = t%known%f(m%judge%lowest)
            call take_turn(m, t, scout)
            k = m%judge%lowest
            if (m%outcome /= going_on .or. k == t%best) exit
            if (m%judge%may_abandon .and. patience*(f_before - t%known%f(k)) &
                < t%known%f(k) - t%known%f(t%best)) exit
        end do
        m%reached = k
        if (m%outcome == going_on .and. k == t%best) then
            m%leader = scout
            m%lead = k
            m%is_confirming = .false.
        else if (m%outcome == retraced) then
            if (distance(t, t%known%x(:, t%best), k) < same_valley) m%found_again = .true.
        else if (m%outcome /= at_rest .and. m%judge%may_abandon) then
            call push(m%shelf, heap_entry(t%known%f(k), k), stat)
            call check_allocation(t, stat)
        end if
    end subroutine explore

    !> Whether the best point is that of a search that can go on.
    pure logical function is_leading(m, t)
        type(minima), intent(in) :: m
        type(terrain), intent(in) :: t

        is_leading = m%lead > 0
        if (is_leading) is_leading = t%known%f(m%lead) - t%known%f(t%best) &
            <= negligible(t, t%known%f(t%best))
    end function is_leading

    !> Give the leader another turn.
    recursive subroutine lead_on(m, t)
        type(minima), target, intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        real(wp), parameter :: finest = 1.0e-9_wp

        call start_judging(m%judge, m%lead, may_abandon=.false., may_rest=.not. m%is_confirming)
        call take_turn(m, t, m%leader)
        m%lead = merge(m%judge%lowest, 0, m%outcome == going_on)
        if (.not. m%is_confirming) return
        associate (d => m%descents(m%leader))
            if (d%status /= descent_converged) return
            m%resolution = max(m%resolution, d%resolution)
            m%confirmed = best_is_a_minimum(m, t)
            t%objective%found = findings_of(d)
            if (all(d%found%kind /= [at_kink, at_jump, at_failures])) return
            if (d%settings%f_tolerance < finest) return
            ! The verdict on a rough F was coarse, so as to come in time. The descent goes on.
            d%settings%f_tolerance = d%settings%f_tolerance/100
            d%settings%tolerance = d%settings%tolerance/10
            d%status = solver_running
            m%lead = m%judge%lowest
        end associate
    end subroutine lead_on

    !> Make a fresh start from the best point the leader. It ends only when it has converged.
    recursive subroutine confirm_best(m, t)
        type(minima), target, intent(inout) :: m
        type(terrain), target, intent(inout) :: t

        m%lead = t%best
        m%is_confirming = .true.
        m%judge%stopped = .false.
        call begin_check(m%descents(m%leader), t%known%x(:, t%best), t%known%f(t%best), &
            t%first_value)
        m%descents(m%leader)%settings%f_tolerance = 1.0e-4_wp
        call lead_on(m, t)
    end subroutine confirm_best

    !> Complete the lowest search on the shelf, unless it was on its way to a known minimum.
    recursive subroutine finish_shelved(m, t)
        type(minima), target, intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        type(heap_entry) :: lowest
        logical :: is_new

        call pop(m%shelf, lowest)
        call screen(t, int(lowest%tag), is_new)
        call set_steps(m, t, resuming_step)
        if (is_new) call explore(m, t, int(lowest%tag), to_the_end=.true.)
    end subroutine finish_shelved

    !> Whether the best point is the champion, or negligibly lower.
    pure logical function best_is_a_minimum(m, t)
        type(minima), intent(in) :: m
        type(terrain), intent(in) :: t

        best_is_a_minimum = m%champion > 0
        if (best_is_a_minimum) best_is_a_minimum = matches_champion(m, t, t%best)
    end function best_is_a_minimum

    pure logical function is_confirmed(m, t)
        type(minima), intent(in) :: m
        type(terrain), intent(in) :: t

        is_confirmed = m%confirmed .and. best_is_a_minimum(m, t)
    end function is_confirmed

    pure logical function matches_champion(m, t, k)
        type(minima), intent(in) :: m
        type(terrain), intent(in) :: t
        integer, intent(in) :: k

        matches_champion = t%known%f(m%champion) - t%known%f(k) &
            <= max(negligible(t, t%known%f(k)), m%resolution)
    end function matches_champion

    !> One turn of a descent, which sets `m%outcome`.
    recursive subroutine take_turn(m, t, which)
        type(minima), target, intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        integer, value, intent(in) :: which
        integer :: calls_before

        calls_before = t%known%size
        call advance(m%descents(which))
        t%local_calls = t%local_calls + (t%known%size - calls_before)
        m%outcome = m%judge%outcome
        associate (d => m%descents(which))
            if (d%status == solver_no_memory) call halt(t, mcs_no_memory)
            if (d%knows_noise .and. d%f - t%known%f(t%best) <= margin*d%found%noise) then
                if (.not. m%confirmed) t%objective%found = findings_of(d)
            end if
            if (has_ended(t)) then
                m%outcome = abandoned
            else if (d%status /= solver_running .and. d%status /= descent_stopped) then
                m%outcome = at_rest
            else if (m%outcome == going_on .and. m%judge%may_rest) then
                if (d%at_rest .or. d%method == by_ranks) m%outcome = at_rest
            end if
        end associate
        if (m%outcome /= at_rest) return
        call crown(m, t, m%judge%lowest)
        call admit(t, m%judge%lowest)
    end subroutine take_turn

    !> Make the minimum k the champion, if it is the lowest.
    pure subroutine crown(m, t, k)
        type(minima), intent(inout) :: m
        type(terrain), intent(in) :: t
        integer, value, intent(in) :: k
        logical :: is_new

        is_new = .true.
        if (m%champion > 0) then
            if (t%known%f(k) >= t%known%f(m%champion)) return
            is_new = .not. matches_champion(m, t, k)
        end if
        m%champion = k
        if (.not. is_new) return
        m%found_at = t%known%size
        m%confirmed = .false.
        m%resolution = 0
        m%found_again = .false.
    end subroutine crown

    pure subroutine start_judging(j, k, may_abandon, may_rest)
        type(judge), intent(inout) :: j
        integer, value, intent(in) :: k
        logical, intent(in) :: may_abandon, may_rest

        j%lowest = k
        j%may_abandon = may_abandon
        j%may_rest = may_rest
        j%outcome = going_on
        j%stopped = .false.
    end subroutine start_judging

    recursive subroutine value_from_terrain(self, x, f)
        class(judge), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer :: k

        self%t%point(:) = x
        call sample(self%t, k)
        f = self%t%known%f(k)
        self%stopped = has_ended(self%t)
        if (f < self%t%known%f(self%lowest)) self%lowest = k
    end subroutine value_from_terrain

    recursive subroutine pass_notice_on(self, x)
        class(judge), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)

        call announce(self%t, x)
    end subroutine pass_notice_on

    subroutine judge_prospects(self, promise)
        class(judge), intent(inout) :: self
        real(wp), intent(in) :: promise
        real(wp) :: shortfall

        associate (t => self%t, f => self%t%known%f(self%lowest))
            shortfall = f - t%known%f(t%best)
            if (self%may_abandon .and. shortfall > 0) then
                if (promise < shortfall) self%outcome = abandoned
                if (is_near_a_minimum(t, self%lowest, same_valley)) self%outcome = retraced
            end if
            if (self%outcome == going_on .and. self%may_rest) then
                if (promise <= negligible(t, f)/2) self%outcome = at_rest
            end if
        end associate
        self%stopped = self%outcome /= going_on
    end subroutine judge_prospects

    pure logical function is_true(flag)
        logical, optional, intent(in) :: flag

        is_true = .false.
        if (present(flag)) is_true = flag
    end function is_true
end module nag_compat_strong_minima
