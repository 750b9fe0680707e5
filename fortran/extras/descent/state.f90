!> The state of a descent, and the one routine through which it calls F.
module nag_compat_descent_state
    use nag_compat_arithmetic, only: bad_value, clipped, is_bad, tamed
    use nag_compat_descent_frame, only: allocate_frame, frame, move_origin, to_point
    use nag_compat_evolution, only: evolution
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: findings, objective_function
    use nag_compat_points, only: empty, insert, point_table, position_of
    use nag_compat_random, only: random_stream, seeded_stream
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_state
    implicit none
    private
    public :: evaluate, evaluate_batch, evaluate_in_frame, noise_level, open_descent, recentre, &
        review, scale_of, span_of, tolerance_for

    !> There is evidence that x is a minimiser. Or it cannot go on, since no value is good or F has
    !> no bottom. Or the objective has set `stopped`.
    integer, parameter, public :: descent_converged = 0, descent_stalled = 2, descent_stopped = 3

    !> The methods: BOBYQA's models, quasi-Newton steps, and the evolution strategy.
    integer, parameter, public :: by_model = 1, by_quasi_newton = 2, by_ranks = 3

    !> The retries of bad values that a restart allows, and that each successful one earns.
    integer, parameter, public :: usual_retries = 3
    !> The batch has room for at least so many points.
    integer, parameter, public :: least_batch = 20

    type, public :: descent_settings
        !> The accuracy of each variable, as a share of its scale.
        real(wp) :: tolerance = 1.0e-7_wp
        !> The accuracy of a rough F, as a share of its size.
        real(wp) :: f_tolerance = 1.0e-6_wp
        !> BOBYQA's number of points. If it is not 0, there are no quasi-Newton steps.
        integer :: points = 0
        !> Whether the first turn is only a few wide steps of BOBYQA, or a whole run.
        logical :: has_opening = .true.
    end type descent_settings

    !> An objective of this type is told how the descent is doing, so that it can give up in time.
    type, abstract, extends(objective_function), public :: supervised_objective
    contains
        procedure(review_prospects), deferred :: review
    end type supervised_objective

    abstract interface
        !> May set `self%stopped`. No announced point is outstanding.
        subroutine review_prospects(self, promise)
            import :: supervised_objective, wp
            implicit none
            class(supervised_objective), intent(inout) :: self
            !> A generous guess at how much further F will fall.
            real(wp), intent(in) :: promise
        end subroutine review_prospects
    end interface

    !> What a descent has learned, apart from its arrays.
    type, extends(solver_state), public :: progress
        !> F at the frame's origin, and about its second difference along each axis (0 if unknown).
        real(wp) :: f_origin = bad_value, level = 0
        !> The level at which the intervals were measured, or 0.
        real(wp) :: scaled_level = 0
        !> A value that F has far from the minimum, such as the first good one.
        real(wp) :: f_far = -bad_value
        !> The noise in F and, once there is a verdict, what kind of point x is.
        type(findings) :: found = findings()
        logical :: knows_noise = .false.
        !> How many more bad values may be tried again.
        integer :: retries = 0
        !> The latest value that was vastly too high, and one that recurred and so counts as bad.
        real(wp) :: outlier = bad_value, penalty = bad_value
        !> Whether F did not respond to some variable, which a slight move of another may change.
        logical :: has_idle_axis = .false.
        !> The value at `passed_over`.
        real(wp) :: f_passed_over = bad_value
        !> Whether the next turn begins with a restart, and whether the last one came to rest.
        logical :: needs_restart = .true., at_rest = .false.
        !> F at the latest restart, and the greatest fall that the verdict counted as none.
        real(wp) :: f_tested = bad_value, resolution = 0
        integer :: method = by_model
        !> How far F fell for each call in the latest turn of quasi-Newton steps.
        real(wp) :: quasi_newton_rate = 0
        !> The turns so far, and those since the last that came to rest.
        integer :: turns = 0, turns_since_rest = 0
        !> The runs of the evolution strategy, and whether one is under way.
        integer :: runs = 0
        logical :: is_evolving = .false.
        !> F at the end of the latest one, and the level at which the next starts.
        real(wp) :: f_ranked = bad_value, run_level = 0
        !> How many generations of that run have met a bad value, and how many a jump.
        integer :: failures = 0, jumps = 0
    end type progress

    !> Every value in it has been through `tamed`.
    type, extends(progress), public :: descent
        integer :: n = 0
        type(descent_settings) :: settings
        class(objective_function), pointer :: objective => null()
        !> They are finite.
        real(wp), allocatable :: lower(:), upper(:)
        !> The lowest point so far, and its value.
        real(wp), allocatable :: x(:)
        real(wp) :: f = bad_value
        type(frame) :: frame
        !> The difference intervals of the variables: as the caller guessed them, and as measured.
        real(wp), allocatable :: first_steps(:), intervals(:)
        !> For each variable, a step over which F has been found roughly quadratic. 0 until then.
        real(wp), allocatable :: scales(:)
        !> The point of the latest restart, and those at which the last two turns began.
        real(wp), allocatable :: measured_at(:), previous(:), earlier(:)
        !> The least and the greatest value of each variable at which F has been good.
        real(wp), allocatable :: been(:, :)
        !> A low point that the first scaling passed over.
        real(wp), allocatable :: passed_over(:)
        type(evolution) :: evolution
        type(random_stream) :: stream

        !> The latest points, so that the stencils and BOBYQA can share them.
        type(point_table), private :: known
        !> Where `evaluate` calls F, and the coordinates for `evaluate_in_frame`.
        real(wp), allocatable :: point(:), z(:)
        !> The points for `evaluate_batch`, and their values.
        real(wp), allocatable :: batch(:, :), values(:)
    end type descent

contains

    !> Make room for descents within lower <= x <= upper, where lower < upper. Bounds may be
    !> infinite. A pointer to the objective is kept, whose record must have been started.
    subroutine open_descent(d, objective, settings, lower, upper)
        type(descent), intent(out) :: d
        class(objective_function), target, intent(inout) :: objective
        type(descent_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        integer :: m, n, stat

        n = size(lower)
        m = max(2*n + 1, least_batch)
        d%n = n
        d%objective => objective
        d%settings = settings
        d%stream = seeded_stream(2)
        allocate (d%lower(n), d%upper(n), d%x(n), d%first_steps(n), d%intervals(n), d%scales(n), &
            d%measured_at(n), d%previous(n), d%earlier(n), d%passed_over(n), d%point(n), d%z(n), &
            d%been(n, 2), d%batch(n, m), d%values(m), stat=stat)
        if (stat == 0) call allocate_frame(d%frame, n, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        d%lower(:) = max(lower, -huge(lower))
        d%upper(:) = min(upper, huge(upper))
        d%been(:, 1) = d%upper
        d%been(:, 2) = d%lower
    end subroutine open_descent

    !> Move `d%point` into the bounds, and find the value there. Once the descent has ended, F is
    !> not called and every value is bad, so a loop need not test for that after each call.
    recursive subroutine evaluate(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(out) :: f

        call tidy_table(d)
        call find_value(d, f)
        call retry(d, f)
    end subroutine evaluate

    !> F at the coordinates `d%z`.
    recursive subroutine evaluate_in_frame(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(out) :: f

        call to_point(d%frame, d%z, d%point)
        call evaluate(d, f)
    end subroutine evaluate_in_frame

    !> Set the first m `values` to F at the first m points of `batch`, which are announced first.
    recursive subroutine evaluate_batch(d, m)
        type(descent), intent(inout) :: d
        integer, intent(in) :: m
        real(wp) :: f
        integer :: earlier, k

        call tidy_table(d)
        do k = 1, m
            d%batch(:, k) = clipped(d%batch(:, k), d%lower, d%upper)
            if (.not. (d%objective%wants_notice .and. is_running(d))) cycle
            if (position_of(d%known, d%batch(:, k)) > 0) cycle
            do earlier = 1, k
                if (all(d%batch(:, earlier) == d%batch(:, k))) exit
            end do
            if (earlier == k) call d%objective%expect(d%batch(:, k))
        end do
        do k = 1, m
            d%point(:) = d%batch(:, k)
            call find_value(d, f)
            d%values(k) = f
        end do
        do k = 1, m
            d%point(:) = d%batch(:, k)
            f = d%values(k)
            call retry(d, f)
            d%values(k) = f
        end do
    end subroutine evaluate_batch

    recursive subroutine find_value(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(out) :: f
        integer :: position, stat

        f = bad_value
        if (.not. is_running(d)) return
        d%point(:) = clipped(d%point, d%lower, d%upper)
        position = position_of(d%known, d%point)
        if (position > 0) then
            f = d%known%points%f(position)
        else
            call d%objective%evaluate(d%point, f)
            if (d%objective%stopped) call halt(d, descent_stopped)
            f = merge(tamed(f), bad_value, is_running(d))
            if (.not. is_running(d)) return
            call insert(d%known, d%point, f, stat)
            call check_allocation(d, stat)
            call look_for_penalty(d, f)
        end if
        if (f == d%penalty) f = bad_value
        if (is_bad(f)) return
        d%been(:, 1) = min(d%been(:, 1), d%point)
        d%been(:, 2) = max(d%been(:, 2), d%point)
        if (f >= d%f) return
        d%x(:) = d%point
        d%f = f
    end subroutine find_value

    !> A simulation may signal a failure by a constant, such as 1e10.
    pure subroutine look_for_penalty(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(in) :: f
        real(wp) :: usual

        usual = max(abs(d%f), d%level)
        if (is_bad(f) .or. f < d%f_far .or. usual == 0 .or. (f - d%f)/256 <= usual) return
        if (f == d%outlier) d%penalty = f
        d%outlier = f
    end subroutine look_for_penalty

    !> A stray failure gives way to a change in the last bit of `d%point`, and a region where F
    !> fails does not. So bad values are tried again for as long as that often succeeds.
    recursive subroutine retry(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(inout) :: f
        integer :: attempt

        do attempt = 1, usual_retries
            if (.not. is_bad(f) .or. d%retries == 0) exit
            where (d%lower < d%point .and. d%point < d%upper) d%point = nearest(d%point, 1.0_wp)
            call find_value(d, f)
            d%retries = min(d%retries + merge(-1, usual_retries, is_bad(f)), 4*usual_retries)
        end do
    end subroutine retry

    !> Empty the table if it is full, but never forget the lowest point.
    pure subroutine tidy_table(d)
        type(descent), intent(inout) :: d
        integer :: stat

        if (d%known%points%size > 1000 + 32*d%n) call empty(d%known)
        if (is_bad(d%f)) return
        if (position_of(d%known, d%x) > 0) return
        call insert(d%known, d%x, d%f, stat)
        call check_allocation(d, stat)
    end subroutine tidy_table

    !> Move the frame to the lowest point.
    pure subroutine recentre(d)
        type(descent), intent(inout) :: d

        call move_origin(d%frame, d%x)
        d%f_origin = d%f
        if (.not. is_bad(d%f)) d%f_far = max(d%f_far, d%f)
    end subroutine recentre

    !> Let a supervisor judge the descent.
    subroutine review(d, promise)
        type(descent), intent(inout) :: d
        real(wp), intent(in) :: promise

        if (.not. is_running(d)) return
        select type (objective => d%objective)
        class is (supervised_objective)
            call objective%review(promise)
            if (objective%stopped) call halt(d, descent_stopped)
        end select
    end subroutine review

    !> The standard deviation of the noise in F, or else its rounding error.
    pure real(wp) function noise_level(d)
        type(descent), intent(in) :: d

        noise_level = max(d%found%noise, 2*epsilon(d%f)*abs(d%f_origin), tiny(d%f)/epsilon(d%f))
    end function noise_level

    !> The length against which the accuracy of variable i is judged. A small variable keeps its
    !> digits, unless it may be 0.
    pure real(wp) function scale_of(d, i) result(length)
        type(descent), intent(in) :: d
        integer, intent(in) :: i
        real(wp), parameter :: near_zero = 1024

        length = merge(d%scales(i), d%intervals(i), d%scales(i) > 0)
        if (d%frame%logarithmic(i) .or. abs(d%x(i)) > near_zero*d%settings%tolerance*length) then
            length = min(length, abs(d%x(i)))
        end if
    end function scale_of

    !> The width of the range in which variable i has been.
    pure real(wp) function span_of(d, i) result(span)
        type(descent), intent(in) :: d
        integer, intent(in) :: i

        span = 2*min(d%been(i, 2)/2 - d%been(i, 1)/2, bad_value)
    end function span_of

    !> The accuracy that is wanted in variable i.
    pure real(wp) function tolerance_for(d, i) result(tolerance)
        type(descent), intent(in) :: d
        integer, intent(in) :: i

        tolerance = max(d%settings%tolerance*scale_of(d, i), spacing(d%x(i)))
    end function tolerance_for
end module nag_compat_descent_state
