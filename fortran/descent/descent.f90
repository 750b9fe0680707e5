!> A local minimiser that takes its units from how F responds, and says that it has converged only
!> when a fresh start, in freshly measured units, gains nothing.
!>
!> It goes in turns, so that a caller can put it aside and resume it with all that it has learned.
module nag_compat_descent
    use nag_compat_arithmetic, only: cap, is_bad, tamed
    use nag_compat_descent_frame, only: align_axes
    use nag_compat_descent_fresh_start, only: findings, start_afresh
    use nag_compat_descent_state, only: course, descent, descent_no_memory, descent_running, &
        descent_settings, descent_stalled, evaluate, halt, has_converged, is_running, recentre
    use nag_compat_descent_turns, only: begin_turn, has_no_bottom, plan_next_turn, run_method
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: advance, begin_check, begin_descent, descend, minimise_locally

contains

    !> Descend from x to the end. The result is in the objective's record.
    recursive subroutine minimise_locally(d, x, f, steps, measures)
        type(descent), target, intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:), steps(:)
        real(wp), intent(in) :: f
        logical, intent(in) :: measures
        real(wp) :: least
        integer :: verdict

        call begin_descent(d, x, f, steps, measures)
        call descend(d)
        least = d%f
        verdict = d%status
        ! Where a variable has lost its effect, as a width does at a height of 0, a long step may
        ! have led into a dead end. BOBYQA's shorter ones get a chance.
        if (has_converged(d) .and. d%has_idle_axis .and. d%began_well) then
            call begin_descent(d, x, f, steps, measures)
            d%by_secants = .false.
            call descend(d)
            if (d%f >= least .and. d%status == descent_stalled) d%status = verdict
            least = min(least, d%f)
        end if
        ! BOBYQA looks for a way round bad values, if it has the calls for that.
        if (d%status == descent_stalled .and. d%has_met_a_wall) then
            call begin_descent(d, d%objective%best_x, tamed(d%objective%best_f), steps, .false.)
            d%by_secants = .false.
            d%first_calls = huge(0)
            call descend(d)
            least = d%f
        end if
        ! The first ladders may have passed over a point that is lower still.
        if (has_converged(d) .and. tamed(d%objective%best_f) < least) then
            call begin_descent(d, d%objective%best_x, tamed(d%objective%best_f), steps, .true.)
            d%may_retreat = .false.
            call descend(d)
        end if
    end subroutine minimise_locally

    !> Start from x, which is within the bounds.
    recursive subroutine begin_descent(d, x, f, steps, measures)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:)
        !> F(x) if that is known, and otherwise `bad_value`.
        real(wp), intent(in) :: f
        !> A guess at a first step for each variable.
        real(wp), contiguous, intent(in) :: steps(:)
        !> Whether to measure the units at once, or to trust the guess for one turn.
        logical, intent(in) :: measures
        real(wp) :: f_start

        if (d%status == descent_no_memory) return
        d%status = descent_running
        d%course = course(needs_units=measures)
        d%by_secants = d%settings%points == 0 .and. d%n >= d%settings%fewest_for_secants
        ! They are worth a try if BOBYQA's first turn does not come to rest.
        if (d%settings%points == 0) d%secant_rate = cap
        d%x(:) = x
        d%f = f
        d%point(:) = d%x
        call evaluate(d, f_start)
        d%units(:) = max(steps, spacing(d%x))
        d%yardsticks(:) = 0
        d%first_steps(:) = d%units
        d%measured_at(:) = d%x
        d%previous(:) = d%x
        d%frame%logarithmic(:) = .false.
        call align_axes(d%frame, d%units)
        call recentre(d)
    end subroutine begin_descent

    !> Start from a point that is supposed to be a minimiser, with a fresh start on a small scale.
    recursive subroutine begin_check(d, x, f)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        !> The first steps as a share of the sizes, and the tolerance as a share of those.
        real(wp), parameter :: share = 2.0_wp**(-10), tolerance = 1.0e-5_wp

        if (d%status == descent_no_memory) return
        d%settings = descent_settings(tolerance)
        d%z(:) = share*min(d%upper - d%lower, max(abs(x), 1.0_wp))
        call begin_descent(d, x, f, d%z, measures=.true.)
        d%at_rest = .true.
        ! Steps so short would pass over no ripple.
        d%has_widened = .true.
    end subroutine begin_check

    !> Take turns to the end. The results are `d%x`, `d%f` and `d%status`.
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

    !> One turn: a fresh start if it is due, and a run of one of the methods.
    recursive subroutine advance(d)
        type(descent), target, intent(inout) :: d
        type(findings) :: found
        real(wp) :: f_before
        logical :: at_rest

        call begin_turn(d)
        f_before = d%f
        if (d%needs_units .and. .not. is_bad(d%f)) then
            call start_afresh(d, found)
            if (max(found%promise, f_before - d%f) <= found%negligible) call halt(d, found%verdict)
        end if
        at_rest = .false.
        if (is_running(d) .and. .not. found%has_leapt) call run_method(d, at_rest)
        if (at_rest .and. f_before - d%f <= found%negligible) call halt(d, found%verdict)
        if (is_bad(d%f) .or. has_no_bottom(d)) call halt(d, descent_stalled)
        call plan_next_turn(d, at_rest, found%has_leapt)
    end subroutine advance
end module nag_compat_descent
