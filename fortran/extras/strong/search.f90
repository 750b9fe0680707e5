!> The strong search: multilevel coordinate search, sharing the calls of F with other strategies.
!>
!> The schedule depends on n and on the values found, never on the limit on calls. No point is
!> evaluated twice.
module nag_compat_strong_search
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_call_limit, mcs_exhausted, mcs_settings, mcs_static, &
        mcs_target_met
    use nag_compat_objective, only: objective_function
    use nag_compat_solver_state, only: halt, is_running
    use nag_compat_strong_basket, only: admit_best
    use nag_compat_strong_boxes, only: begin_boxes, catch_up, end_boxes
    use nag_compat_strong_minima, only: best_is_a_minimum, confirm_best, explore, from_near, &
        resuming_step, set_steps
    use nag_compat_strong_schedule, only: has_stood_long, is_consolidating, needs_confirming, &
        needs_descent, succeeds_at_limit, tidying_strategy
    use nag_compat_strong_state, only: fit_window, open_state, strong_state
    use nag_compat_strong_strategies, only: make_opening, next_strategy, open_portfolio, &
        portfolio, pursue
    implicit none
    private
    public :: strong_minimise

    !> After so many turns in a row without a new point, there is taken to be none left.
    integer, parameter :: most_idle_turns = 200

    !> What a caller can ask for beyond E05JBF's options.
    type, public :: strong_request
        !> Unless it is 0, the hard limit on calls. The usual one then ends only a search that has a
        !> verdict.
        integer :: most_calls = 0
        !> Whether the start of the list is known to be a good point.
        logical :: is_start_good = .false.
    end type strong_request

contains

    !> Minimise F over lower <= x <= upper, where lower < upper. The arguments are not checked.
    recursive subroutine strong_minimise(objective, settings, lower, upper, list, status, &
        is_patient, request)
        !> Its record must have been started, and holds the result.
        class(objective_function), target, intent(inout) :: objective
        !> `max_calls` is hard, and the settings for local searches are not used.
        !> `static_limit` should be huge(0) unless the user has chosen one: the default of the plain
        !> method would end this search too early.
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        !> On exit, the list that was used first.
        type(initial_list), intent(inout) :: list
        integer, intent(out) :: status
        !> Whether the user chose `max_calls`.
        logical, intent(in) :: is_patient
        type(strong_request), optional, intent(in) :: request
        type(strong_request) :: asked
        type(strong_state), target :: s
        type(portfolio), target :: p

        if (present(request)) asked = request
        call open_state(s, objective, settings, lower, upper, list)
        s%is_patient = is_patient
        s%enough_calls = settings%max_calls
        if (asked%most_calls > 0) s%settings%max_calls = asked%most_calls
        if (is_running(s)) call open_portfolio(p, s)
        if (is_running(s)) then
            call begin_boxes(p%boxes, s, list)
            if (is_running(s)) call make_opening(p, s, asked%is_start_good)
            call take_turns(p, s)
            call conclude(p, s)
            call end_boxes(p%boxes, s, list)
        end if
        status = s%status
    end subroutine strong_minimise

    recursive subroutine take_turns(p, s)
        type(portfolio), target, intent(inout) :: p
        type(strong_state), target, intent(inout) :: s
        integer :: calls_before, idle_turns

        idle_turns = 0
        call catch_up(p%boxes, s)
        do while (is_running(s))
            calls_before = s%known%size
            s%answer = merge(s%best, 0, succeeds_at_limit(p, s))
            call fit_window(s)
            if (needs_descent(p, s)) then
                call set_steps(p%minima, s, resuming_step)
                call explore(p%minima, s, s%best, from_near)
            else if (needs_confirming(p, s)) then
                call confirm_best(p%minima, s)
            else if (has_stood_long(p, s)) then
                call halt(s, mcs_static)
            else if (is_consolidating(s)) then
                call pursue(p, s, tidying_strategy(p, s))
            else
                call pursue(p, s, next_strategy(p, s))
            end if
            call catch_up(p%boxes, s)
            idle_turns = merge(idle_turns + 1, 0, s%known%size == calls_before)
            if (idle_turns > most_idle_turns) call halt(s, mcs_exhausted)
        end do
    end subroutine take_turns

    !> Complete the basket, and decide whether a search that has spent its calls has succeeded.
    pure subroutine conclude(p, s)
        type(portfolio), intent(in) :: p
        type(strong_state), intent(inout) :: s

        associate (status => s%status)
            if (s%known%size == 0) return
            if (best_is_a_minimum(p%minima, s) .or. status == mcs_target_met) call admit_best(s)
            if (status == mcs_call_limit .and. succeeds_at_limit(p, s)) status = mcs_static
        end associate
    end subroutine conclude
end module nag_compat_strong_search
