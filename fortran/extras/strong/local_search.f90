!> A local search, in turns. The scout goes first. If F then shows itself smooth, the descent's
!> quasi-Newton steps take over, and where they fail the scout goes on.
module nag_compat_strong_local_search
    use nag_compat_algebra, only: set_identity, solve_upper
    use nag_compat_descent, only: advance, begin_check, begin_descent, start_with_secants
    use nag_compat_descent_state, only: by_quasi_newton, by_ranks, descent, descent_settings, &
        descent_stopped, open_descent
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_settings, only: mcs_no_memory
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_no_memory, &
        solver_running
    use nag_compat_strong_objective, only: abandoned, archive_objective, at_rest, going_on
    use nag_compat_strong_scout, only: advance_scout, begin_scout, move_scout, open_scout, scout, &
        seems_smooth
    use nag_compat_strong_state, only: strong_state
    implicit none
    private
    public :: advance_search, begin_confirming, begin_search, is_rough, open_local_search

    !> The tolerance on x in a first descent, and on a rough F in the first verdict.
    real(wp), parameter, public :: coarse = 1.0e-4_wp

    !> The stages. The last leaves everything to the descent.
    integer, parameter :: by_scout = 1, by_secants = 2, by_descent = 3

    type, public :: local_search
        type(descent) :: descent
        type(scout), private :: scout
        integer, private :: stage = by_descent
        !> The calls that the scout must have made before secants are tried.
        real(wp), private :: trial_at = 0
        real(wp), allocatable, private :: basis(:, :)
    end type local_search

contains

    !> On a line the descent is faster. And the scout's time for a call grows faster than n**2.
    pure logical function has_scout(s)
        type(strong_state), intent(in) :: s

        has_scout = s%n >= 2 .and. s%n <= 64
    end function has_scout

    !> It keeps a pointer to the objective.
    subroutine open_local_search(l, objective, s)
        type(local_search), intent(out) :: l
        type(archive_objective), target, intent(inout) :: objective
        type(strong_state), intent(inout) :: s
        integer :: stat

        call open_descent(l%descent, objective, descent_settings(), s%lower, s%upper)
        if (l%descent%status == solver_no_memory) call halt(s, mcs_no_memory)
        if (.not. has_scout(s)) return
        call open_scout(l%scout, s)
        allocate (l%basis(s%n, s%n), stat=stat)
        call check_allocation(s, stat)
    end subroutine open_local_search

    !> Start from the objective's lowest point.
    recursive subroutine begin_search(l, objective, s, steps, measures)
        type(local_search), intent(inout) :: l
        type(archive_objective), intent(inout) :: objective
        type(strong_state), intent(inout) :: s
        real(wp), contiguous, intent(in) :: steps(:)
        !> Whether the steps are only a guess, so that the descent has to scale the variables.
        logical, intent(in) :: measures
        real(wp), parameter :: calls_to_trial = 20

        ! A search that has to be finished is in a known valley, where wide models gain nothing.
        if (measures .or. .not. (objective%may_abandon .and. has_scout(s))) then
            call begin_descending(l, s, objective%lowest, steps, measures)
        else
            l%stage = by_scout
            l%trial_at = calls_to_trial*s%n
            call begin_scout(l%scout, s, objective%lowest, steps)
            objective%lowest = l%scout%lowest
        end if
    end subroutine begin_search

    recursive subroutine begin_descending(l, s, k, steps, measures)
        type(local_search), intent(inout) :: l
        type(strong_state), intent(inout) :: s
        integer, value, intent(in) :: k
        real(wp), contiguous, intent(in) :: steps(:)
        logical, intent(in) :: measures

        l%stage = by_descent
        l%descent%settings = descent_settings(coarse, has_opening=.false.)
        call begin_descent(l%descent, s%known%x(:, k), s%known%f(k), steps, measures)
        l%descent%f_far = max(l%descent%f_far, s%first_value)
    end subroutine begin_descending

    !> Start the descent's convergence test at the best point.
    recursive subroutine begin_confirming(l, s)
        type(local_search), intent(inout) :: l
        type(strong_state), intent(inout) :: s

        l%stage = by_descent
        call begin_check(l%descent, s%known%x(:, s%best), s%known%f(s%best), s%first_value)
        l%descent%settings%f_tolerance = coarse
    end subroutine begin_confirming

    !> One turn, which sets the objective's lowest point and outcome.
    recursive subroutine advance_search(l, objective, s)
        type(local_search), target, intent(inout) :: l
        type(archive_objective), target, intent(inout) :: objective
        type(strong_state), target, intent(inout) :: s

        if (l%stage == by_scout) then
            if (l%scout%calls >= l%trial_at .and. seems_smooth(l%scout)) call turn_to_secants(l, s)
        end if
        if (l%stage == by_scout) then
            call take_scouts_turn(l%scout, objective, s)
        else
            call take_descents_turn(l, objective, s)
        end if
        if (.not. is_running(s)) objective%outcome = abandoned
    end subroutine advance_search

    !> Whether the scout's models do not fit F, or the descent has had to turn to ranks.
    pure logical function is_rough(l)
        type(local_search), intent(in) :: l

        is_rough = l%stage == by_descent .and. l%descent%runs > 0
        if (l%stage == by_scout) is_rough = .not. seems_smooth(l%scout)
    end function is_rough

    recursive subroutine take_scouts_turn(c, objective, s)
        type(scout), intent(inout) :: c
        type(archive_objective), intent(inout) :: objective
        type(strong_state), intent(inout) :: s
        !> Its calls for each variable.
        integer, parameter :: turn = 3
        !> Times n + 2: the calls before the first review, and the most without a gain.
        real(wp), parameter :: grace = 1.2_wp, patience = 14
        integer :: batch, calls_before

        calls_before = c%calls
        do batch = 1, turn*s%n
            call advance_scout(c, s)
            objective%lowest = c%lowest
            if (.not. is_running(s)) exit
            if (c%calls >= grace*(s%n + 2)) call objective%review(c%promise)
            if (objective%outcome /= going_on) exit
            if (c%calls - c%gained_at > patience*(s%n + 2)) objective%outcome = at_rest
            if (objective%outcome /= going_on .or. c%calls - calls_before >= turn*s%n) exit
        end do
    end subroutine take_scouts_turn

    !> The scout's region becomes the descent's frame.
    recursive subroutine turn_to_secants(l, s)
        type(local_search), intent(inout) :: l
        type(strong_state), intent(inout) :: s
        logical :: solved
        integer :: j

        call begin_descending(l, s, l%scout%lowest, l%scout%region%steps, measures=.false.)
        l%stage = by_secants
        call set_identity(l%basis)
        do j = 1, s%n
            call solve_upper(l%scout%region%l, l%basis(:, j), solved)
            if (.not. solved) exit
        end do
        if (j <= s%n) call set_identity(l%basis)
        call start_with_secants(l%descent, l%basis)
    end subroutine turn_to_secants

    recursive subroutine take_descents_turn(l, objective, s)
        type(local_search), target, intent(inout) :: l
        type(archive_objective), target, intent(inout) :: objective
        type(strong_state), target, intent(inout) :: s
        !> Secants that have failed wait until the scout's calls have grown by this factor.
        real(wp), parameter :: later = 3

        associate (d => l%descent)
            call advance(d)
            if (d%status == solver_no_memory) call halt(s, mcs_no_memory)
            if (objective%outcome /= going_on) return
            if (d%status /= solver_running .and. d%status /= descent_stopped) then
                objective%outcome = at_rest
            else if (l%stage == by_secants .and. d%method /= by_quasi_newton) then
                l%stage = by_scout
                l%trial_at = later*l%scout%calls
                call move_scout(l%scout, objective%lowest)
            else if (objective%may_rest .and. (d%at_rest .or. d%method == by_ranks)) then
                objective%outcome = at_rest
            end if
        end associate
    end subroutine take_descents_turn
end module nag_compat_strong_local_search
