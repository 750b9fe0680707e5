!> The descent on a tether, as it runs under a NAG name. The tether stands between it and F. It
!> refuses any point beyond its reach, widens that only for a fall that matters, and ends the
!> descent when such falls have ceased. So all three hold whatever the descent does.
module nag_compat_extensions_tether
    use nag_compat_arithmetic, only: bad_value, is_bad, tamed
    use nag_compat_descent, only: advance, begin_descent
    use nag_compat_descent_challenge, only: challenge, outcome
    use nag_compat_descent_state, only: descent, descent_converged, descent_settings, &
        descent_stalled, descent_stopped, evaluate, open_descent, supervised_objective
    use nag_compat_descent_verdict, only: negligible_fall
    use nag_compat_kinds, only: long, wp
    use nag_compat_objective, only: objective_function
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_running
    implicit none
    private
    public :: descend_on_tether, is_still_falling, matters, open_tether, widen

    !> The columns of a box.
    integer, parameter, public :: low = 1, high = 2

    type, extends(supervised_objective), public :: tether
        class(objective_function), pointer :: inner => null()
        !> Three boxes, each inside the one before: the problem's, the one within which F may be
        !> called, and the one from which distances are measured when that is widened.
        real(wp), allocatable :: bounds(:, :), reach(:, :), home(:, :)
        !> A fall matters if it is more than this, and more than F's rounding errors.
        real(wp) :: negligible = 0
        !> F after the latest fall that mattered, and the number of that call.
        real(wp) :: mark = bad_value
        integer :: calls_at_mark = 0
        !> Whether to give up when such falls cease, or to wait for the descent's verdict.
        logical :: is_impatient = .false.
        !> The calls that `inner` is sure to allow, and those that are made or announced.
        integer :: sure_calls = huge(0)
        integer, private :: promised = 0
        !> The greatest fall that the noise in F could explain.
        real(wp), private :: noise = 0
        !> The calls when the steps of this turn began, and whether they have come to nothing.
        integer, private :: calls_at_steps = 0
        logical, private :: may_wander = .false., has_wandered = .false.
        !> The size below which a variable is given to F as 0, lest a power of it underflow there.
        real(wp), allocatable, private :: least(:)
        !> Room for the point that F is given, and for the steps of a descent that begins again.
        real(wp), allocatable, private :: point(:), steps(:)
    contains
        procedure :: compute => compute_within_reach
        procedure :: expect => pass_notice_on
        procedure :: review => stop_if_wandering
    end type tether

    !> In calls for each variable, and for one more: the wait for the first fall, the least wait for
    !> a later one, and the time for which a fall is recent.
    integer(long), parameter :: first_wait = 20, later_wait = 30, recent = 5
    !> A turn that is under way may take so many waits, since it may be crossing a plateau.
    integer, parameter :: most_waits = 3

contains

    !> Open a descent of F from x, within the part of lower <= x <= upper that lies in `reach`. That
    !> part must have room along each variable. A lack of memory is left in `d%status`.
    subroutine open_tether(t, d, objective, x, lower, upper, reach)
        type(tether), target, intent(out) :: t
        type(descent), intent(out) :: d
        class(objective_function), target, intent(inout) :: objective
        real(wp), contiguous, intent(in) :: x(:), lower(:), upper(:), reach(:, :)
        real(wp), parameter :: least_share = 2.0_wp**(-200)
        integer :: n, stat

        n = size(lower)
        allocate (t%bounds(n, 2), t%reach(n, 2), t%home(n, 2), t%least(n), t%point(n), &
            t%steps(n), stat=stat)
        if (stat == 0) call t%start_record(n, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        t%inner => objective
        t%wants_notice = objective%wants_notice
        t%bounds(:, low) = lower
        t%bounds(:, high) = upper
        t%reach(:, low) = max(reach(:, low), lower)
        t%reach(:, high) = min(reach(:, high), upper)
        t%home(:, low) = x
        t%home(:, high) = x
        t%least(:) = least_share*min(merge(1.0_wp, abs(x), x == 0), 1.0_wp, upper - lower)
        where (t%reach(:, low) > 0 .or. t%reach(:, high) < 0) t%least = 0
        call open_descent(d, t, descent_settings(), t%reach(:, low), t%reach(:, high))
    end subroutine open_tether

    !> Take the turns of a descent that has begun, to the end. Its bounds follow the reach.
    recursive subroutine descend_on_tether(t, d)
        type(tether), target, intent(inout) :: t
        type(descent), target, intent(inout) :: d
        integer, parameter :: most_idle_turns = 20
        real(wp), parameter :: deviations = 3
        integer :: calls_before, idle_turns
        logical :: was_at_rest

        idle_turns = 0
        do while (is_running(d))
            calls_before = t%calls
            was_at_rest = d%at_rest
            t%may_wander = .not. was_at_rest
            t%calls_at_steps = huge(0)
            call advance(d)
            if (t%has_wandered) call put_to_rest(t, d)
            t%noise = deviations*d%found%noise
            if (d%status == descent_converged .and. is_held_back(t, d)) call begin_again(t, d)
            call follow_reach(t, d)
            if (was_at_rest .and. d%at_rest .and. has_vanished(d)) call accept_zero(d)
            if (t%calls >= deadline(t, 1)) call halt(d, descent_stopped)
            idle_turns = merge(idle_turns + 1, 0, t%calls == calls_before)
            if (idle_turns > most_idle_turns) call halt(d, descent_stalled)
        end do
    end subroutine descend_on_tether

    !> Once rounding has spoilt their gradient, steps can go on promising falls and making none.
    subroutine stop_if_wandering(self, promise)
        class(tether), intent(inout) :: self
        real(wp), intent(in) :: promise

        self%calls_at_steps = min(self%calls_at_steps, self%calls)
        self%has_wandered = self%may_wander .and. promise > 0 .and. self%calls &
            - max(self%calls_at_steps, self%calls_at_mark) > recent*(size(self%steps) + 1_long)
        self%stopped = self%has_wandered
    end subroutine stop_if_wandering

    !> Let such a descent go on with its convergence test.
    pure subroutine put_to_rest(t, d)
        type(tether), intent(inout) :: t
        type(descent), intent(inout) :: d

        t%has_wandered = .false.
        t%stopped = .false.
        if (d%status == descent_stopped) d%status = solver_running
        d%at_rest = .true.
        d%needs_restart = .true.
    end subroutine put_to_rest

    !> Whether the descent's point is on one of its bounds, and the reach now goes beyond that.
    pure logical function is_held_back(t, d)
        type(tether), intent(in) :: t
        type(descent), intent(in) :: d

        is_held_back = any((d%x <= d%lower .and. d%x > t%reach(:, low)) &
            .or. (d%x >= d%upper .and. d%x < t%reach(:, high)))
    end function is_held_back

    !> A verdict that rests on such a bound is none.
    recursive subroutine begin_again(t, d)
        type(tether), target, intent(inout) :: t
        type(descent), target, intent(inout) :: d
        real(wp) :: f_far

        f_far = d%f_far
        t%steps(:) = d%first_steps
        call begin_descent(d, t%best_x, tamed(t%best_f), t%steps, measures=.true.)
        d%f_far = f_far
    end subroutine begin_again

    !> Move the descent's bounds out to the reach. The variables that they held go with them for as
    !> long as F falls, since a whole turn for each doubling would be slow.
    recursive subroutine follow_reach(t, d)
        type(tether), target, intent(inout) :: t
        type(descent), target, intent(inout) :: d
        real(wp) :: f
        logical :: is_held

        do while (is_running(d))
            is_held = is_held_back(t, d)
            d%point(:) = merge(t%reach(:, low), d%x, d%x <= d%lower)
            d%point(:) = merge(t%reach(:, high), d%point, d%x >= d%upper)
            d%lower(:) = t%reach(:, low)
            d%upper(:) = t%reach(:, high)
            if (.not. is_held) exit
            call evaluate(d, f)
        end do
    end subroutine follow_reach

    !> Whether F has fallen to 0, as nearly as its terms can cancel and the tolerance on x can tell.
    !> If a convergence test has led no lower than that, only rounding errors are left to search.
    pure logical function has_vanished(d)
        type(descent), intent(in) :: d
        real(wp), parameter :: rounding = 16*epsilon(1.0_wp)

        has_vanished = abs(d%f) < rounding*d%f_far
        if (has_vanished) has_vanished = abs(d%f) <= negligible_fall(d)
    end function has_vanished

    !> F may also be 0 at a saddle, so that success too must stand up to the challenge.
    recursive subroutine accept_zero(d)
        type(descent), target, intent(inout) :: d
        type(outcome) :: found

        if (.not. is_running(d)) return
        call challenge(d, .true., found)
        if (has_vanished(d)) call halt(d, descent_converged)
    end subroutine accept_zero

    recursive subroutine compute_within_reach(self, x, f)
        class(tether), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        f = huge(f)
        self%stopped = self%calls >= deadline(self, most_waits)
        if (self%stopped .or. .not. is_within_reach(self, x)) return
        self%point(:) = merge(0.0_wp, x, abs(x) < self%least)
        call self%inner%evaluate(self%point, f)
        self%stopped = self%inner%stopped
        if (self%stopped .or. is_bad(tamed(f))) return
        if (f >= self%best_f .or. .not. matters(self, self%mark, tamed(f) + self%noise)) return
        self%mark = tamed(f)
        self%calls_at_mark = self%calls + 1
        call widen(self, x)
    end subroutine compute_within_reach

    !> Workers start on a notice, so none is given of a call that may come after the end.
    recursive subroutine pass_notice_on(self, x)
        class(tether), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)

        self%promised = max(self%promised, self%calls)
        if (self%promised >= min(int(self%sure_calls, long), deadline(self, most_waits))) return
        self%promised = self%promised + 1
        self%point(:) = merge(0.0_wp, x, abs(x) < self%least)
        if (is_within_reach(self, x)) call self%inner%expect(self%point)
    end subroutine pass_notice_on

    pure logical function is_within_reach(t, x)
        type(tether), intent(in) :: t
        real(wp), contiguous, intent(in) :: x(:)

        is_within_reach = all(t%reach(:, low) <= x .and. x <= t%reach(:, high))
    end function is_within_reach

    !> After a fall to x, each variable may go twice as far from home as x is.
    pure subroutine widen(t, x)
        type(tether), intent(inout) :: t
        real(wp), contiguous, intent(in) :: x(:)

        t%reach(:, low) = max(min(t%reach(:, low), x - (t%home(:, low) - x)), t%bounds(:, low))
        t%reach(:, high) = min(max(t%reach(:, high), x + (x - t%home(:, high))), t%bounds(:, high))
    end subroutine widen

    pure logical function matters(t, before, after)
        type(tether), intent(in) :: t
        real(wp), intent(in) :: before, after

        matters = before - after > max(t%negligible, 16*epsilon(before)*abs(before))
    end function matters

    !> The calls after which to give up. The longer that F has taken to fall so far, the longer its
    !> next fall is waited for.
    pure integer(long) function deadline(t, waits)
        type(tether), intent(in) :: t
        integer, intent(in) :: waits
        integer(long) :: wait

        wait = merge(first_wait, later_wait, t%calls_at_mark == 0)*(size(t%steps) + 1_long)
        deadline = merge(2_long*t%calls_at_mark + waits*wait, huge(wait), t%is_impatient)
    end function deadline

    pure logical function is_still_falling(t)
        type(tether), intent(in) :: t

        is_still_falling = t%calls_at_mark > 0 &
            .and. t%calls - t%calls_at_mark <= recent*(size(t%steps) + 1_long)
    end function is_still_falling
end module nag_compat_extensions_tether
