!> A local minimiser that takes its units from how F responds, chooses its method by how rough F is,
!> and succeeds only on evidence. docs/descent.md gives the method.
!>
!> It goes in turns, so that a caller can put it aside and resume it with all that it has learned.
module nag_compat_descent
    use nag_compat_arithmetic, only: bad_value, cap, is_bad
    use nag_compat_descent_challenge, only: challenge, outcome
    use nag_compat_descent_frame, only: align_axes, recombine_axes
    use nag_compat_descent_rank_search, only: search_by_ranks, turn_to_ranks
    use nag_compat_descent_restart, only: restart
    use nag_compat_descent_state, only: by_model, by_quasi_newton, by_ranks, descent, &
        descent_settings, descent_stalled, evaluate, progress, recentre, usual_retries
    use nag_compat_descent_turns, only: begin_turn, has_no_bottom, plan_next_turn, run_smooth_method
    use nag_compat_descent_verdict, only: evidence, is_evidence, succeed
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: halt, is_running, solver_no_memory
    implicit none
    private
    public :: advance, begin_check, begin_descent, descend, minimise_locally, start_with_secants

contains

    !> Descend from x to the end. The arguments are those of `begin_descent`.
    recursive subroutine minimise_locally(d, x, steps, measures)
        type(descent), target, intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:), steps(:)
        logical, intent(in) :: measures

        call begin_descent(d, x, bad_value, steps, measures)
        call descend(d)
    end subroutine minimise_locally

    !> Start from x, which is within the bounds.
    recursive subroutine begin_descent(d, x, f, steps, measures)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:)
        !> F(x) if that is known, and otherwise `bad_value`.
        real(wp), intent(in) :: f
        !> A guess at a first step for each variable.
        real(wp), contiguous, intent(in) :: steps(:)
        !> Whether to scale the variables at once, or to trust the guess for one turn.
        logical, intent(in) :: measures
        real(wp) :: f_start

        if (d%status == solver_no_memory) return
        d%progress = progress(needs_restart=measures, retries=usual_retries, quasi_newton_rate=cap)
        d%x(:) = x
        d%f = f
        d%point(:) = d%x
        d%been(:, 1) = x
        d%been(:, 2) = x
        call evaluate(d, f_start)
        d%intervals(:) = max(steps, spacing(d%x))
        d%scales(:) = 0
        d%first_steps(:) = d%intervals
        d%measured_at(:) = d%x
        d%previous(:) = d%x
        d%frame%logarithmic(:) = .false.
        call align_axes(d%frame, d%intervals)
        call recentre(d)
        d%f_tested = d%f
    end subroutine begin_descent

    !> Start from a point that is supposed to be a minimiser, with the convergence test.
    recursive subroutine begin_check(d, x, f, f_far)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:)
        !> F(x), and F where the search that found x began.
        real(wp), intent(in) :: f, f_far
        !> The first steps as a share of the sizes, and the tolerance as a share of those.
        real(wp), parameter :: share = 2.0_wp**(-10), tolerance = 1.0e-5_wp

        if (d%status == solver_no_memory) return
        d%settings = descent_settings(tolerance, tolerance)
        d%z(:) = share*min(d%upper - d%lower, max(abs(x), 1.0_wp))
        call begin_descent(d, x, f, d%z, measures=.true.)
        ! That search has been around x, too.
        d%been(:, 1) = max(x/2 - 8*d%first_steps, d%lower/2)*2
        d%been(:, 2) = min(x/2 + 8*d%first_steps, d%upper/2)*2
        d%f_far = max(d%f_far, f_far)
        d%at_rest = .true.
    end subroutine begin_check

    !> Let a descent that has just begun go without its first run of BOBYQA, since another method
    !> has done that work. The columns of `basis` combine its first steps into the frame's axes.
    pure subroutine start_with_secants(d, basis)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: basis(:, :)

        if (.not. is_running(d)) return
        call recombine_axes(d%frame, basis)
        d%method = by_quasi_newton
        d%turns = 1
    end subroutine start_with_secants

    !> Take turns to the end. The results are `d%x`, `d%f`, `d%status` and `d%found`.
    recursive subroutine descend(d)
        type(descent), target, intent(inout) :: d
        !> A turn that calls F nowhere new is all but impossible to repeat so often.
        integer, parameter :: most_idle_turns = 20
        integer :: calls_before, idle_turns

        idle_turns = 0
        do while (is_running(d))
            calls_before = d%objective%calls
            call advance(d)
            idle_turns = merge(idle_turns + 1, 0, d%objective%calls == calls_before)
            if (idle_turns > most_idle_turns) call halt(d, descent_stalled)
        end do
    end subroutine descend

    !> One turn: a restart if it is due, and a run of one of the methods. Ranks are slow, so the
    !> challenge comes before their first run as well as after any evidence.
    recursive subroutine advance(d)
        type(descent), target, intent(inout) :: d
        type(evidence) :: seen

        call begin_turn(d)
        if (d%method == by_ranks) then
            if (d%runs == 0) call put_to_challenge(d, seen)
            if (is_running(d) .and. d%method == by_ranks) call search_by_ranks(d, seen)
            if (is_evidence(d, seen)) call put_to_challenge(d, seen)
        else
            if (d%needs_restart .and. .not. is_bad(d%f)) call restart(d, seen)
            if (is_evidence(d, seen)) then
                call put_to_challenge(d, seen)
            else if (is_running(d) .and. d%method /= by_ranks) then
                call run_smooth_method(d, seen)
            end if
            call plan_next_turn(d)
        end if
        if (is_bad(d%f) .or. has_no_bottom(d)) call halt(d, descent_stalled)
    end subroutine advance

    !> Succeed if x stands up to the challenge, and that or the search has evidence. Ripples, or no
    !> evidence, leave the matter to ranks. A gain restarts the descent at the challenge's lengths.
    recursive subroutine put_to_challenge(d, seen)
        type(descent), intent(inout) :: d
        type(evidence), intent(inout) :: seen
        type(outcome) :: found
        logical :: has_evidence

        has_evidence = is_evidence(d, seen)
        call challenge(d, has_evidence .and. .not. seen%by_ranks, found)
        if (found%has_ripples .and. .not. seen%by_ranks) then
            call recentre(d)
            if (has_evidence) call turn_to_ranks(d)
        else if (.not. (has_evidence .or. found%has_arrived)) then
            call recentre(d)
        else if (found%has_gained) then
            d%intervals(:) = max(d%z, spacing(d%x))
            d%scales(:) = max(d%intervals, min(d%scales, abs(d%x)))
            d%method = by_model
            d%at_rest = .true.
            d%needs_restart = .true.
        else
            if (.not. has_evidence) seen = evidence(.not. found%is_smooth, 0, found%least_gain)
            call succeed(d, seen)
        end if
        seen = evidence()
    end subroutine put_to_challenge
end module nag_compat_descent
