!> The state of a descent, the one routine through which it calls F, and what it counts as a gain.
module nag_compat_descent_state
    use nag_compat_arithmetic, only: bad_value, capped_quotient, clipped, is_bad, tamed
    use nag_compat_descent_frame, only: allocate_frame, extent, frame, move_origin, to_point
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: empty, insert, point_table, position_of
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_no_memory, &
        solver_running, solver_state
    implicit none
    private
    public :: check_allocation, evaluate, evaluate_batch, evaluate_in_frame, halt, has_converged, &
        is_running, measure_noise, negligible_fall, noise_level, open_descent, recentre, review, &
        tolerance_for

    !> Not a result: the descent can go on.
    integer, parameter, public :: descent_running = solver_running
    !> A fresh start has gained nothing: at the tolerance, or at the noise in F.
    integer, parameter, public :: descent_converged = 0, descent_in_noise = 1
    !> It cannot go on, but the point need not be a minimiser: F is bad beside it, or has no bottom.
    integer, parameter, public :: descent_stalled = 2
    !> The objective has set `stopped`.
    integer, parameter, public :: descent_stopped = 3
    integer, parameter, public :: descent_no_memory = solver_no_memory

    !> A fall of F counts only if it is this many times the noise.
    real(wp), parameter, public :: noise_margin = 16

    type, public :: descent_settings
        !> The accuracy of each variable, as a share of the step over which F is roughly quadratic.
        real(wp) :: tolerance = 1.0e-7_wp
        !> BOBYQA's number of points. With 0 the descent chooses that, and its method.
        integer :: points = 0
        !> With fewer variables than this, the first turn is BOBYQA's.
        integer :: fewest_for_secants = 1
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
    type, extends(solver_state), public :: course
        !> F at the frame's origin, and about its second difference along each axis (0 if unknown).
        real(wp) :: f_origin = bad_value, level = 0
        !> The level at which the units were measured, or 0.
        real(wp) :: units_level = 0
        !> By how much F is rough between points that differ negligibly, if that has been measured.
        real(wp) :: noise = 0
        logical :: knows_noise = .false.
        !> Whether F did not respond to some variable, which a slight move of another may change.
        logical :: has_idle_axis = .false.
        !> Whether a ladder has met a kink, and whether F fell towards bad values at the last one.
        logical :: has_met_a_kink = .false., has_met_a_wall = .false.
        !> The calls that BOBYQA may make if the first turn is its own, or 0 for the usual number.
        integer :: first_calls = 0
        !> Whether the first ladders all found their rung, and whether the points of the others may
        !> then be passed over.
        logical :: began_well = .false., may_retreat = .true.
        !> Whether the next turn begins with a fresh start, and whether the last one came to rest.
        logical :: needs_units = .true., at_rest = .false.
        !> F when it last came to rest, and the greatest fall that the fresh start from there
        !> counted as none.
        real(wp) :: f_at_rest = bad_value, resolution = 0
        !> Whether the next turn takes quasi-Newton steps, and whether BOBYQA has checked on those.
        logical :: by_secants = .false., has_widened = .false.
        !> How far F fell for each call in the latest turn of quasi-Newton steps.
        real(wp) :: secant_rate = 0
        !> The turns so far, and those in a row that have not come to rest.
        integer :: turns = 0, restless = 0
    end type course

    !> Every value in it has been through `tamed`.
    type, extends(course), public :: descent
        integer :: n = 0
        type(descent_settings) :: settings
        class(objective_function), pointer :: objective => null()
        !> They are finite.
        real(wp), allocatable :: lower(:), upper(:)
        !> The lowest point so far, and its value.
        real(wp), allocatable :: x(:)
        real(wp) :: f = bad_value
        type(frame) :: frame
        !> The steps along the variables: as the caller guessed them, and as last measured.
        real(wp), allocatable :: first_steps(:), units(:)
        !> For each variable, a step over which F has been found roughly quadratic. 0 until then.
        real(wp), allocatable :: yardsticks(:)
        !> The point of the latest fresh start, and those at which the last two turns began.
        real(wp), allocatable :: measured_at(:), previous(:), earlier(:)

        !> The latest points, so that the ladders and BOBYQA can share them.
        type(point_table), private :: known
        logical, private :: is_in_batch = .false.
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
        integer :: n, stat

        n = size(lower)
        d%n = n
        d%objective => objective
        d%settings = settings
        allocate (d%lower(n), d%upper(n), d%x(n), d%first_steps(n), d%units(n), d%yardsticks(n), &
            d%measured_at(n), d%previous(n), d%earlier(n), d%point(n), d%z(n), &
            d%batch(n, 2*n + 1), d%values(2*n + 1), stat=stat)
        if (stat == 0) call allocate_frame(d%frame, n, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        d%lower(:) = max(lower, -huge(lower))
        d%upper(:) = min(upper, huge(upper))
    end subroutine open_descent

    !> Move `d%point` into the bounds, and find the value there. Once the descent has ended, F is
    !> not called and every value is bad, so a loop need not test for that after each call.
    recursive subroutine evaluate(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(out) :: f
        integer :: position, stat

        f = bad_value
        if (.not. is_running(d)) return
        d%point(:) = clipped(d%point, d%lower, d%upper)
        if (all(d%point == d%x) .and. .not. is_bad(d%f)) then
            f = d%f
            return
        end if
        position = position_of(d%known, d%point)
        if (position > 0) then
            f = d%known%points%f(position)
        else
            call d%objective%evaluate(d%point, f)
            if (d%objective%stopped) call halt(d, descent_stopped)
            f = merge(tamed(f), bad_value, is_running(d))
            if (.not. is_running(d)) return
            ! Within a batch, a point that was known and so not announced must stay known.
            if (d%known%points%size > 1000 + 32*d%n .and. .not. d%is_in_batch) call empty(d%known)
            call insert(d%known, d%point, f, stat)
            call check_allocation(d, stat)
        end if
        if (f >= d%f) return
        d%x(:) = d%point
        d%f = f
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
        integer :: k

        do k = 1, m
            d%batch(:, k) = clipped(d%batch(:, k), d%lower, d%upper)
        end do
        if (d%objective%wants_notice .and. is_running(d)) then
            do k = 1, m
                if (all(d%batch(:, k) == d%x) .and. .not. is_bad(d%f)) cycle
                if (position_of(d%known, d%batch(:, k)) == 0) call d%objective%expect(d%batch(:, k))
            end do
        end if
        d%is_in_batch = .true.
        do k = 1, m
            d%point(:) = d%batch(:, k)
            call evaluate(d, f)
            d%values(k) = f
        end do
        d%is_in_batch = .false.
    end subroutine evaluate_batch

    !> Move the frame to the lowest point.
    pure subroutine recentre(d)
        type(descent), intent(inout) :: d

        call move_origin(d%frame, d%x)
        d%f_origin = d%f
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

    !> Compare F at the frame's origin with two points that differ from it only in their last bits.
    recursive subroutine measure_noise(d)
        type(descent), intent(inout) :: d
        !> A variable with no more numbers than this between it and a bound is left as it is.
        real(wp), parameter :: few = 1.0e4_wp
        real(wp) :: grain
        integer :: i

        do i = 1, d%n
            associate (x => d%frame%origin(i))
                grain = 2*spacing(x)
                if (x - few*grain <= d%lower(i) .or. x + few*grain >= d%upper(i)) grain = 0
                d%batch(i, 1) = x + grain
                d%batch(i, 2) = x + merge(-grain, 2*grain, btest(i, 0))
            end associate
        end do
        call evaluate_batch(d, 2)
        d%noise = max(maxval(abs(d%values(:2) - d%f_origin), .not. is_bad(d%values(:2))), 0.0_wp)
        d%knows_noise = .true.
    end subroutine measure_noise

    !> The least change of F that means anything.
    pure real(wp) function noise_level(d)
        type(descent), intent(in) :: d

        noise_level = max(d%noise, 2*epsilon(d%f)*abs(d%f_origin), tiny(d%f)/epsilon(d%f))
    end function noise_level

    !> The accuracy that is wanted in variable i. A small one keeps its digits, unless it may be 0.
    pure real(wp) function tolerance_for(d, i) result(tolerance)
        type(descent), intent(in) :: d
        integer, intent(in) :: i
        real(wp), parameter :: near_zero = 1024

        tolerance = merge(d%yardsticks(i), d%units(i), d%yardsticks(i) > 0)
        if (d%frame%logarithmic(i) .or. abs(d%x(i)) > near_zero*d%settings%tolerance*tolerance) then
            tolerance = min(tolerance, abs(d%x(i)))
        end if
        tolerance = max(d%settings%tolerance*tolerance, spacing(d%x(i)))
    end function tolerance_for

    !> The greatest fall of F that is lost in its noise, or is so small that no variable need move
    !> by much more than its tolerance to undo it. It depends on the origin and the unit of nothing.
    pure real(wp) function negligible_fall(d) result(fall)
        type(descent), intent(in) :: d
        real(wp), parameter :: tolerances = 32
        real(wp) :: steps
        integer :: i

        steps = merge(0, 1, d%has_idle_axis)
        do i = 1, d%n
            steps = min(steps, capped_quotient(tolerances*tolerance_for(d, i), extent(d%frame, i)))
        end do
        fall = max(noise_margin*noise_level(d), d%level*steps**2)
    end function negligible_fall

    pure logical function has_converged(d)
        type(descent), intent(in) :: d

        has_converged = d%status == descent_converged .or. d%status == descent_in_noise
    end function has_converged
end module nag_compat_descent_state
