!> A short run of BOBYQA in the frame, and a new frame from the curvature that it reveals.
!> BOBYQA's trust region is a ball, so alone it is slow in a narrow valley.
module nag_compat_descent_model_run
    use nag_compat_algebra, only: dot, set_identity, sort_indices
    use nag_compat_arithmetic, only: capped_quotient, clipped, is_bad
    use nag_compat_bobyqa, only: bobyqa, bobyqa_call_limit, bobyqa_no_memory, bobyqa_settings, &
        bobyqa_stopped
    use nag_compat_descent_frame, only: extent, farthest, is_own_axis, pin_bounds, recombine_axes, &
        room_for, stretch_axis, to_point
    use nag_compat_descent_hessian, only: whiten
    use nag_compat_descent_state, only: descent, evaluate, evaluate_batch, noise_level, review, &
        tolerance_for
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    use nag_compat_regression, only: allocate_model, fit, model, terms_of
    use nag_compat_solver_state, only: check_allocation, is_running
    implicit none
    private
    public :: run_model

    !> Up to this n a later run interpolates a full quadratic, whose cost per call grows as n**4.
    integer, parameter :: most_for_full_model = 6

    !> F in the frame's coordinates. BOBYQA needs two variables, so if n = 1 it gets an idle one.
    type, extends(objective_function) :: model_run
        type(descent), pointer :: d => null()
        integer :: points = 0
        !> The latest points and their values, in a ring, and the lowest point.
        real(wp), allocatable :: trail(:, :), heights(:), lowest(:)
    contains
        procedure :: compute => compute_in_frame
    end type model_run

contains

    !> `at_rest` is false if the run has used all its calls.
    recursive subroutine run_model(d, at_rest)
        type(descent), target, intent(inout) :: d
        logical, intent(out) :: at_rest
        type(model_run) :: s
        type(bobyqa_settings) :: settings
        real(wp), allocatable :: z(:), low(:), high(:)
        real(wp) :: f
        integer :: m, ring, stat, status

        at_rest = .false.
        m = max(d%n, 2)
        s%d => d
        allocate (z(m), low(m), high(m), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        call fit_into_bounds(d, z, low, high)
        call take_first_values(d, z, low, high)
        settings = settings_for(d, m)
        s%points = settings%points
        ring = min(3*terms_of(m), settings%max_calls)
        allocate (s%trail(d%n, ring), s%heights(ring), s%lowest(d%n), stat=stat)
        if (stat == 0) call s%start_record(m, stat)
        call check_allocation(d, stat)
        if (.not. is_running(d)) return
        s%lowest(:) = 0
        call bobyqa(s, settings, low, high, z, f, status)
        call check_allocation(d, merge(1, 0, status == bobyqa_no_memory))
        at_rest = all(status /= [bobyqa_call_limit, bobyqa_stopped]) .and. .not. is_opening(d)
        if (is_running(d) .and. .not. is_bad(d%f_origin)) call reshape_frame(s, d)
    end subroutine run_model

    pure type(bobyqa_settings) function settings_for(d, m) result(settings)
        type(descent), intent(in) :: d
        integer, intent(in) :: m
        real(wp), parameter :: finest = 1.0e-8_wp, wide = 3.0e-3_wp, coarsest = 0.1_wp
        !> The last radius. The Newton step of the restart that follows does the rest.
        real(wp), parameter :: tolerances = 16
        !> For each variable.
        integer, parameter :: opening_calls = 3
        integer :: i

        settings%points = 2*m + 1
        if (m == 2 .or. (d%turns > 0 .and. m <= most_for_full_model)) settings%points = terms_of(m)
        if (d%settings%points > 0 .and. d%n > 1) settings%points = d%settings%points
        ! A run gathers enough points for a fit of the curvature, and little more.
        settings%max_calls = nint(2.45_wp*terms_of(m)) + 12*m
        if (terms_of(m) == 2*m + 1) settings%max_calls = 45*m
        if (d%turns == 0) settings%max_calls = settings%max_calls/2
        settings%max_calls = int(min(max(real(settings%max_calls, wp), 3.0_wp*settings%points), &
            real(huge(0), wp)/2))
        if (is_opening(d)) settings%max_calls = opening_calls*m + 2
        if (is_bad(d%f)) settings%max_calls = huge(0)
        settings%rho_begin = 1
        settings%rho_end = coarsest
        do i = 1, d%n
            settings%rho_end = min(settings%rho_end, &
                capped_quotient(tolerances*tolerance_for(d, i), extent(d%frame, i)))
        end do
        if (d%level > 0) then
            settings%rho_end = max(settings%rho_end, &
                min(sqrt(capped_quotient(noise_level(d), d%level)), coarsest))
        end if
        settings%rho_end = max(settings%rho_end, merge(wide, finest, is_opening(d)))
    end function settings_for

    !> An opening is for wide steps alone. It does not come to rest, since BOBYQA's radius also
    !> collapses in a narrow valley.
    pure logical function is_opening(d)
        type(descent), intent(in) :: d

        is_opening = d%turns == 0 .and. d%settings%has_opening .and. d%settings%points == 0 &
            .and. .not. is_bad(d%f_origin)
    end function is_opening

    !> A variable with an axis of its own gives BOBYQA its bounds, and any other is clipped to them.
    !> The start is either on a bound or at least one step from it, as BOBYQA would have it.
    pure subroutine fit_into_bounds(d, start, low, high)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(out) :: start(:), low(:), high(:)
        real(wp), parameter :: reach = 1.0e6_wp
        real(wp) :: room(2), factor
        integer :: j

        call pin_bounds(d%frame, d%lower, d%upper)
        start(:) = 0
        low(:) = -reach
        high(:) = reach
        do j = 1, d%n
            if (.not. is_own_axis(d%frame, j)) cycle
            room(1) = capped_quotient(room_for(d%frame, j, d%lower(j)), d%frame%axes(j, j))
            room(2) = capped_quotient(room_for(d%frame, j, d%upper(j)), d%frame%axes(j, j))
            factor = min(1.0_wp, 0.45_wp*sum(room))
            if (minval(room) > factor/4) factor = min(factor, 0.999_wp*minval(room))
            if (factor == 0) cycle
            call stretch_axis(d%frame, j, factor)
            low(j) = -min(capped_quotient(room(1), factor), reach)
            high(j) = min(capped_quotient(room(2), factor), reach)
            if (low(j) < 0 .and. low(j) >= -1) start(j) = low(j) + 1
            if (high(j) > 0 .and. high(j) <= 1) start(j) = high(j) - 1
        end do
    end subroutine fit_into_bounds

    !> Evaluate the first points of BOBYQA's model in one batch.
    recursive subroutine take_first_values(d, start, low, high)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: start(:), low(:), high(:)
        real(wp) :: steps(2)
        integer :: j, k

        call to_point(d%frame, start(:d%n), d%batch(:, 1))
        do j = 1, d%n
            steps = [1, -1]
            if (low(j) == 0) steps = [1, 2]
            if (high(j) == 0) steps = [-1, -2]
            do k = 1, 2
                d%z(:) = start(:d%n)
                d%z(j) = d%z(j) + steps(k)
                call to_point(d%frame, d%z, d%batch(:, 1 + j + (k - 1)*d%n))
            end do
        end do
        k = 2*d%n + 1
        if (d%settings%points > 0) k = min(k, d%settings%points)
        call evaluate_batch(d, k)
    end subroutine take_first_values

    recursive subroutine compute_in_frame(self, x, f)
        class(model_run), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer :: slot

        associate (d => self%d)
            call set_point(d, x(:d%n))
            call evaluate(d, f)
            if (f == d%f) self%lowest(:) = x(:d%n)
            slot = mod(self%calls, size(self%heights)) + 1
            self%trail(:, slot) = x(:d%n)
            self%heights(slot) = f
            if (self%calls > self%points) call review(d, recent_spread(self, d))
            self%stopped = .not. is_running(d) .or. (is_bad(d%f_origin) .and. .not. is_bad(d%f))
        end associate
        if (is_bad(f)) f = huge(f)
    end subroutine compute_in_frame

    !> Through a pointer to d, gfortran 16 would make an unchecked copy of the point.
    pure subroutine set_point(d, z)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: z(:)

        call to_point(d%frame, z, d%point)
    end subroutine set_point

    !> How far the latest n + 2 values are above the lowest.
    pure real(wp) function recent_spread(s, d) result(spread)
        type(model_run), intent(in) :: s
        type(descent), intent(in) :: d
        integer :: k

        spread = 0
        do k = s%calls - d%n - 1, s%calls
            spread = max(spread, s%heights(mod(k, size(s%heights)) + 1) - d%f)
        end do
    end function recent_spread

    !> Fit a quadratic to the points nearest the lowest, and choose the frame in which it is round.
    !> Its size is that of the cluster of those points.
    pure subroutine reshape_frame(s, d)
        type(model_run), intent(inout) :: s
        type(descent), intent(inout) :: d
        real(wp), parameter :: innermost = 0.8_wp, least_radius = 1.0e-8_wp
        !> One run corrects the curvatures by at most this ratio.
        real(wp), parameter :: trusted_ratio = 1.0e-3_wp
        type(model) :: q
        real(wp), allocatable :: radii(:), basis(:, :)
        integer, allocatable :: order(:)
        real(wp) :: radius, largest
        integer :: count, j, k, stat, terms

        count = min(s%calls, size(s%heights))
        terms = terms_of(d%n)
        if (count <= terms/2) return
        allocate (radii(count), order(count), basis(d%n, d%n), stat=stat)
        if (stat == 0) call allocate_model(q, d%n, 2*terms, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        do k = 1, count
            s%trail(:, k) = s%trail(:, k) - s%lowest
        end do
        call sort_by_radius(s%trail, radii, order)
        radius = max(radii(order(min(count, terms))), least_radius)
        do k = 1, min(count, 2*terms)
            q%z(:, k) = clipped(s%trail(:, order(k))/radius, -farthest, farthest)
            q%values(k) = s%heights(order(k))
            q%weights(k) = 1/max(radii(order(k))/radius, innermost)**2
        end do
        call fit(q, min(count, 2*terms))
        call set_identity(basis)
        largest = 0
        if (q%valid) largest = maxval(abs(q%h))
        if (largest > 0) then
            q%h(:, :) = q%h/largest
            call whiten(q%h, trusted_ratio, basis)
            do k = 1, count
                do j = 1, d%n
                    d%z(j) = dot(basis(:, j), s%trail(:, k))*max(abs(q%h(j, j)), trusted_ratio)
                end do
                s%trail(:, k) = d%z
            end do
            call sort_by_radius(s%trail, radii, order)
        end if
        radius = clipped(radii(order(min(count, (terms + 1)/2))), least_radius, 1.0e4_wp)
        basis(:, :) = radius*basis
        call recombine_axes(d%frame, basis)
        d%level = 0
    end subroutine reshape_frame

    pure subroutine sort_by_radius(points, radii, order)
        real(wp), contiguous, intent(in) :: points(:, :)
        real(wp), contiguous, intent(out) :: radii(:)
        integer, contiguous, intent(out) :: order(:)
        integer :: k

        do k = 1, size(radii)
            radii(k) = sqrt(dot(points(:, k), points(:, k)))
            order(k) = k
        end do
        call sort_indices(radii, order)
    end subroutine sort_by_radius
end module nag_compat_descent_model_run
