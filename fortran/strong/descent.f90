!> The local search: short runs of BOBYQA, each in coordinates whitened by the curvature that the
!> one before has revealed. BOBYQA's trust region is a ball, so alone it is slow in narrow valleys.
module nag_compat_strong_descent
    use nag_compat_arithmetic, only: capped_quotient, clipped, is_bad
    use nag_compat_bobyqa, only: bobyqa, bobyqa_call_limit, bobyqa_no_memory, bobyqa_settings
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    use nag_compat_strong_algebra, only: add_outer_product, diagonalise, dot, set_identity, &
        sort_indices
    use nag_compat_strong_frame, only: adopt_axes, allocate_frame, frame, reset_frame, shortest, &
        to_frame, to_point
    use nag_compat_strong_model, only: allocate_model, fit, model, terms_of
    use nag_compat_strong_terrain, only: check_allocation, distance, has_ended, is_consolidating, &
        local_scale, negligible, sample, terrain
    implicit none
    private
    public :: allocate_descent, descend

    !> What a descent is for: to see whether a valley holds a new best point, giving up as soon as
    !> that is unlikely; to locate its minimum anyway; or to do so as accurately as F allows.
    integer, parameter, public :: to_explore = 1, to_locate = 2, to_polish = 3
    !> How it ends. It has `retraced` if it was given up on arriving at the best point.
    integer, parameter, public :: converged = 1, abandoned = 2, retraced = 3, unfinished = 4

    !> The final radius for each purpose, as a share of the scale of the variables.
    real(wp), parameter :: tolerances(3) = [1.0e-5_wp, 1.0e-5_wp, 1.0e-10_wp]
    integer, parameter :: most_stages = 8
    !> Up to this n BOBYQA interpolates a full quadratic, whose cost per call grows as n**4.
    integer, parameter :: most_for_full_model = 10
    !> No stage goes further than this many first radii.
    real(wp), parameter :: stage_reach = 1.0e6_wp

    !> F in the coordinates of `frame`. BOBYQA needs two variables, so if n = 1 it gets an idle one.
    type, extends(objective_function), public :: descent
        !> The caller sets its scale, axes and lengths. The lengths are the first radius.
        type(frame) :: frame
        !> The lowest point so far.
        integer :: lowest = 0
        integer :: outcome = unfinished
        type(terrain), pointer, private :: t => null()
        type(bobyqa_settings), private :: settings
        !> The point to beat, or 0 if the descent is not to be given up.
        integer, private :: rival = 0
        integer, private :: purpose = to_explore
        !> Whether it began before the search turned to consolidating.
        logical, private :: began_early = .true.
        !> The latest values, in a ring.
        real(wp), allocatable, private :: recent(:)
        !> The bounds on z.
        real(wp), allocatable, private :: lower(:), upper(:)
        type(model), private :: model
        real(wp), allocatable, private :: z(:), radii(:), vectors(:, :), metric(:, :)
        integer, allocatable, private :: order(:)
    contains
        procedure :: compute => compute_in_frame
    end type descent

contains

    subroutine allocate_descent(d, t, stat)
        type(descent), intent(out) :: d
        type(terrain), target, intent(inout) :: t
        integer, intent(out) :: stat
        integer :: calls, m, n

        n = t%n
        m = max(n, 2)
        d%t => t
        d%settings%rho_begin = 1
        d%settings%points = merge(terms_of(m), 2*m + 1, m <= most_for_full_model)
        ! A stage gathers enough points for a fit of the curvature, and little more.
        calls = 45*m
        if (terms_of(m) > 2*m + 1) calls = nint(2.45_wp*terms_of(m)) + 2*m
        d%settings%max_calls = calls
        allocate (d%recent(n + 2), d%lower(m), d%upper(m), d%z(n), d%radii(calls), &
            d%vectors(n, n), d%metric(n, n), d%order(calls), stat=stat)
        if (stat == 0) call allocate_frame(d%frame, n, stat)
        if (stat == 0) call allocate_model(d%model, n, calls, stat)
    end subroutine allocate_descent

    !> Descend from a point with a good value. The results are `lowest`, `outcome` and `frame`.
    recursive subroutine descend(d, start, purpose)
        type(descent), intent(inout) :: d
        integer, intent(in) :: start, purpose
        !> A descent is given up if this many stages like its latest would not catch the rival.
        real(wp), parameter :: patience = 3
        logical :: at_rest, rescaled
        integer :: first, previous, stage

        d%lowest = start
        d%outcome = unfinished
        d%purpose = purpose
        d%began_early = .not. is_consolidating(d%t)
        d%rival = merge(d%t%best, 0, purpose == to_explore)
        do stage = 1, most_stages
            first = d%t%known%size + 1
            previous = d%lowest
            call run_stage(d, at_rest)
            if (has_ended(d%t) .or. d%outcome /= unfinished) return
            call reshape_frame(d, first)
            if (maxval(d%frame%lengths) < tolerances(purpose)) at_rest = .true.
            if (purpose == to_polish .and. at_rest) at_rest = has_barely_moved(d, previous)
            call rescale(d, at_rest, rescaled)
            if (at_rest .and. .not. rescaled) then
                d%outcome = converged
                return
            end if
            if (patience*(d%t%known%f(previous) - d%t%known%f(d%lowest)) < shortfall(d)) then
                d%outcome = abandoned
                return
            end if
        end do
    end subroutine descend

    !> How far the descent is above its rival, if it has one.
    pure real(wp) function shortfall(d)
        type(descent), intent(in) :: d

        shortfall = 0
        if (d%rival > 0) shortfall = d%t%known%f(d%lowest) - d%t%known%f(d%rival)
    end function shortfall

    !> BOBYQA can come to rest on the side of a narrow valley, so only a stage that finds nothing
    !> new confirms a minimum.
    pure logical function has_barely_moved(d, previous)
        type(descent), intent(in) :: d
        integer, intent(in) :: previous
        real(wp), parameter :: small_step = 1.0e-5_wp

        has_barely_moved = distance(d%t, d%t%known%x(:, previous), d%lowest) <= small_step
    end function has_barely_moved

    !> One run of BOBYQA from the lowest point. `at_rest` is false if it used all its calls.
    recursive subroutine run_stage(d, at_rest)
        type(descent), intent(inout) :: d
        logical, intent(out) :: at_rest
        real(wp), allocatable :: z(:), lower(:), upper(:)
        type(bobyqa_settings) :: settings
        real(wp) :: f
        integer :: m, stat, status

        at_rest = .false.
        m = size(d%lower)
        allocate (z(m), lower(m), upper(m), stat=stat)
        if (stat == 0) call d%start_record(m, stat)
        call check_allocation(d%t, stat)
        if (stat /= 0) return
        call centre_frame(d)
        z(:) = 0
        lower(:) = d%lower
        upper(:) = d%upper
        settings = d%settings
        settings%rho_end = min(0.1_wp, tolerances(d%purpose)/maxval(d%frame%lengths))
        call bobyqa(d, settings, lower, upper, z, f, status)
        call check_allocation(d%t, merge(1, 0, status == bobyqa_no_memory))
        at_rest = status /= bobyqa_call_limit
    end subroutine run_stage

    !> Move the frame to the lowest point. An axis that is a variable's own takes its bounds.
    pure subroutine centre_frame(d)
        type(descent), intent(inout) :: d
        !> BOBYQA needs a range of twice its first radius.
        real(wp), parameter :: widest_radius = 0.45_wp
        real(wp) :: above, below
        integer :: j

        d%frame%origin(:) = d%t%known%x(:, d%lowest)
        d%lower(:) = -stage_reach
        d%upper(:) = stage_reach
        do j = 1, d%t%n
            if (d%frame%axes(j, j) /= 1) cycle
            associate (length => d%frame%lengths(j), x => d%frame%origin(j))
                below = capped_quotient(x - d%t%lower(j), d%frame%scale(j))
                above = capped_quotient(d%t%upper(j) - x, d%frame%scale(j))
                length = min(length, widest_radius*(below + above))
                d%lower(j) = -min(capped_quotient(below, length), stage_reach)
                d%upper(j) = min(capped_quotient(above, length), stage_reach)
            end associate
        end do
    end subroutine centre_frame

    recursive subroutine compute_in_frame(self, x, f)
        class(descent), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        logical :: outside
        integer :: j, k

        associate (t => self%t)
            call to_point(self%frame, x, t%point)
            do j = 1, t%n
                if (abs(x(j)) >= stage_reach) cycle
                if (x(j) <= self%lower(j)) t%point(j) = t%lower(j)
                if (x(j) >= self%upper(j)) t%point(j) = t%upper(j)
            end do
            outside = any(t%point < t%lower .or. t%point > t%upper)
            call sample(t, k)
            f = t%known%f(k)
            self%stopped = has_ended(t)
            if (self%stopped) return
            if (f < t%known%f(self%lowest)) self%lowest = k
            call judge_prospects(self, f)
            if (is_bad(f)) then
                f = huge(f)
            else if (outside) then
                ! A turned frame cannot tell BOBYQA of the bounds, so F is made to rise beyond them.
                call to_frame(self%frame, t%known%x(:, k), self%z)
                self%z(:) = self%z - x(:t%n)
                f = f + (f - t%known%f(self%lowest))*min(1.0_wp, sqrt(dot(self%z, self%z)))
            end if
        end associate
    end subroutine compute_in_frame

    !> Give up when the latest values vary too little to promise a fall below the rival, or when
    !> they are those of the rival's own valley.
    pure subroutine judge_prospects(d, f)
        type(descent), intent(inout) :: d
        real(wp), intent(in) :: f
        !> Shares of a negligible change, of the scale of the variables, and of the spread.
        real(wp), parameter :: at_rest = 0.03_wp, same_valley = 0.01_wp, likely_fall = 0.7_wp
        real(wp) :: lowest_f, spread

        d%recent(mod(d%calls, size(d%recent)) + 1) = f
        if (d%calls <= d%settings%points) return
        lowest_f = d%t%known%f(d%lowest)
        spread = maxval(d%recent) - lowest_f
        if (d%purpose /= to_polish .and. spread <= at_rest*negligible(d%t, lowest_f)) then
            d%stopped = .true.
            if (shortfall(d) <= spread) return
        end if
        if (d%began_early .and. d%lowest /= d%t%best .and. is_consolidating(d%t)) then
            d%outcome = abandoned
        else if (shortfall(d) <= 0) then
            return
        else if (distance(d%t, d%t%known%x(:, d%rival), d%lowest) < same_valley) then
            d%outcome = retraced
        else if (likely_fall*spread < shortfall(d)) then
            d%outcome = abandoned
        end if
        d%stopped = d%outcome /= unfinished
    end subroutine judge_prospects

    !> Fit a quadratic to the nearest of the points from `first` on, and choose the frame in which
    !> it is round. Its size is that of the cluster of those points.
    pure subroutine reshape_frame(d, first)
        type(descent), intent(inout) :: d
        integer, intent(in) :: first
        real(wp), parameter :: widest_radius = 0.2_wp, innermost = 0.8_wp
        real(wp) :: radius
        integer :: count, fitted, k, terms

        count = d%t%known%size - first + 1
        terms = terms_of(d%t%n)
        if (count <= terms/2) return
        d%frame%origin(:) = d%t%known%x(:, d%lowest)
        call sort_by_radius(d, first, count)
        radius = max(d%radii(d%order(min(count, terms))), shortest)
        d%frame%lengths(:) = max(radius*d%frame%lengths, shortest)
        fitted = min(count, 2*terms)
        do k = 1, fitted
            d%model%points(k) = first - 1 + d%order(k)
            d%model%weights(k) = 1/max(d%radii(d%order(k))/radius, innermost)**2
        end do
        call fit(d%model, d%t%known, d%frame, fitted)
        if (d%model%valid) call whiten(d)
        call sort_by_radius(d, first, count)
        radius = d%radii(d%order(min(count, (terms + 1)/2)))
        d%frame%lengths(:) = clipped(radius*d%frame%lengths, shortest, widest_radius)
    end subroutine reshape_frame

    pure subroutine sort_by_radius(d, first, count)
        type(descent), intent(inout) :: d
        integer, intent(in) :: first, count
        integer :: k

        do k = 1, count
            call to_frame(d%frame, d%t%known%x(:, first - 1 + k), d%z)
            d%radii(k) = sqrt(dot(d%z, d%z))
            d%order(k) = k
        end do
        call sort_indices(d%radii, d%order(:count))
    end subroutine sort_by_radius

    !> Turn and stretch the frame so that the model's curvatures have equal sizes. A variable that
    !> is on a bound keeps an axis of its own, so that BOBYQA can hold it there.
    pure subroutine whiten(d)
        type(descent), intent(inout) :: d
        !> One stage corrects the curvatures by at most this ratio.
        real(wp), parameter :: trusted_ratio = 1.0e-3_wp
        real(wp) :: diagonal, largest
        integer :: i, j

        call set_identity(d%vectors)
        call diagonalise(d%model%h, d%vectors)
        largest = maxval(abs(d%model%h))
        if (largest == 0) return
        d%metric(:, :) = 0
        do j = 1, d%t%n
            d%z(:) = 0
            do i = 1, d%t%n
                if (d%vectors(i, j) == 0) cycle
                d%z(:) = d%z + (d%vectors(i, j)/d%frame%lengths(i))*d%frame%axes(:, i)
            end do
            call add_outer_product(d%metric, max(abs(d%model%h(j, j))/largest, trusted_ratio), d%z)
        end do
        do j = 1, d%t%n
            associate (x => d%frame%origin(j))
                if (d%t%lower(j) < x .and. x < d%t%upper(j)) cycle
            end associate
            diagonal = d%metric(j, j)
            d%metric(:, j) = 0
            d%metric(j, :) = 0
            d%metric(j, j) = diagonal
        end do
        call adopt_axes(d%frame, d%metric)
        d%frame%lengths(:) = 1/d%frame%lengths
    end subroutine whiten

    !> Start afresh in the local scales if the descent has outgrown those of its frame, or has come
    !> to rest in scales that are far too coarse. Either takes a vast or infinite box.
    pure subroutine rescale(d, at_rest, rescaled)
        type(descent), intent(inout) :: d
        logical, intent(in) :: at_rest
        logical, intent(out) :: rescaled
        real(wp), parameter :: mismatch = 100, first_radius = 0.05_wp
        integer :: i

        do i = 1, d%t%n
            d%z(i) = local_scale(d%t, i, d%lowest)
        end do
        rescaled = any(d%z > mismatch*d%frame%scale) &
            .or. (at_rest .and. any(d%frame%scale > mismatch*d%z))
        if (.not. rescaled) return
        d%frame%scale(:) = d%z
        call reset_frame(d%frame, first_radius)
    end subroutine rescale
end module nag_compat_strong_descent
