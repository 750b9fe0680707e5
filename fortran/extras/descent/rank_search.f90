!> Runs of the evolution strategy, for an F that is rough. Each starts from the frame, stretched to
!> steps of equal effect, and leaves its own principal axes for the next. So a run that has
!> contracted too soon along some direction is followed by one that looks along it afresh.
module nag_compat_descent_rank_search
    use nag_compat_algebra, only: sort_indices
    use nag_compat_arithmetic, only: bad_value, cap, is_bad
    use nag_compat_descent_equalise, only: equalise_axes
    use nag_compat_descent_frame, only: align_axes, displace, extent, recombine_axes, room_for, &
        stretch_axis
    use nag_compat_descent_state, only: by_model, by_ranks, descent, evaluate_batch, recentre, &
        tolerance_for
    use nag_compat_descent_verdict, only: evidence, is_noise_limited, margin, negligible_spread, &
        size_of_f
    use nag_compat_evolution, only: ask, begin_evolution, has_stagnated, tell
    use nag_compat_evolution_ellipsoid, only: half_width
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, is_running
    implicit none
    private
    public :: search_by_ranks, turn_to_ranks

    !> A run whose steps have grown by this factor is begun again, in a new frame.
    real(wp), parameter :: widest = 1.0e4_wp
    !> A run starts at least this many times wider, in F and in x, than it has to contract.
    real(wp), parameter :: inflation = 30

contains

    !> The first run starts wide, since the smooth methods may have stopped anywhere on a kink. A
    !> later one starts from the principal axes of the one before, unless x has since moved on.
    pure subroutine turn_to_ranks(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: first_share = 0.01_wp
        integer :: j

        d%method = by_ranks
        if (d%f_ranked - d%f > d%run_level) d%runs = 0
        if (d%runs == 0) then
            d%run_level = first_share*size_of_f(d)
            do j = 1, d%n
                d%z(j) = min(max(d%intervals(j), d%scales(j)), &
                    max(abs(d%x(j)), inflation**2*tolerance_for(d, j)))
            end do
            call align_axes(d%frame, d%z)
            return
        end if
        associate (s => d%evolution%spread)
            call align_axes(d%frame, s%scale)
            call recombine_axes(d%frame, s%axes)
            do j = 1, d%n
                call stretch_axis(d%frame, j, s%lengths(j))
            end do
        end associate
    end subroutine turn_to_ranks

    !> One turn, of n + 4 generations. If the run ends by contracting, that is `seen`.
    recursive subroutine search_by_ranks(d, seen)
        type(descent), intent(inout) :: d
        type(evidence), intent(out) :: seen
        real(wp), allocatable :: bests(:)
        integer, allocatable :: order(:)
        real(wp) :: spread
        integer :: k, stat

        allocate (bests(d%n + 4), order(d%n + 4), stat=stat)
        call check_allocation(d, stat)
        if (is_running(d) .and. .not. d%is_evolving) call begin_run(d)
        if (.not. is_running(d)) return
        do k = 1, size(bests)
            call breed(d, bests(k))
            order(k) = k
        end do
        ! The median is proof against generations that fell wholly behind a wall.
        call sort_indices(bests, order)
        spread = bests(order(size(bests)/2 + 1)) - bests(order(1))
        if (is_bad(bests(order(1)))) spread = bad_value
        d%point(:) = d%evolution%spread%origin
        call displace(d%frame, d%point)
        if (spread <= max(negligible_spread(d), margin*d%found%noise/2) &
            .or. is_within_tolerance(d)) then
            d%run_level = negligible_spread(d)
            if (spread < d%level) d%run_level = max(d%run_level, 2*spread/margin)
            seen = evidence(.true., d%f_tested - d%f, margin*d%run_level)
            ! A run that has settled on some higher point says nothing of this one.
            if (bests(order(1)) - d%f > merge(seen%negligible, d%level, d%runs == 1) &
                .and. .not. is_beside_x(d)) seen%fall = cap
            d%run_level = inflation*d%run_level
        else if (has_stagnated(d%evolution) .or. maxval(d%evolution%spread%lengths) > widest/2) then
            d%run_level = min(spread, d%f_tested - d%f)
        else
            return
        end if
        ! A restart follows, since F may be smooth where the run has led.
        d%is_evolving = .false.
        d%f_ranked = d%f
        d%method = by_model
        d%at_rest = .true.
        d%needs_restart = .true.
    end subroutine search_by_ranks

    !> In noise the population is larger, so that its mean is steadier.
    recursive subroutine begin_run(d)
        type(descent), intent(inout) :: d
        real(wp), allocatable :: factor(:, :), bounds(:, :)
        integer :: i, population, stat

        allocate (factor(d%n, d%n), bounds(d%n, 2), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        ! On a logarithmic scale a straight kink or wall would be curved.
        if (.not. is_noise_limited(d)) d%frame%logarithmic(:) = .false.
        ! Noise may fall with F. If the restart has halved F, the noise that it measured is stale,
        ! and that gain counts against this run.
        if (d%found%noise == 0 .or. abs(d%f) >= abs(d%f_tested)/2) d%f_tested = d%f
        d%level = max(d%run_level, inflation*negligible_spread(d))
        call equalise_axes(d, inflation**merge(2, 1, d%runs == 0))
        call recentre(d)
        do i = 1, d%n
            d%z(i) = max(extent(d%frame, i), tiny(widest))
            factor(i, :) = d%frame%axes(i, :)/d%z(i)
            d%z(i) = max(d%z(i), tolerance_for(d, i))
            bounds(i, :) = [-room_for(d%frame, i, d%lower(i)), room_for(d%frame, i, d%upper(i))]
        end do
        d%point(:) = 0
        population = nint(4 + 2.9_wp*sqrt(real(d%n, wp)))
        if (is_noise_limited(d)) population = min(3*population/2, size(d%values))
        call begin_evolution(d%evolution, d%point, d%z, factor, bounds, population, widest, &
            is_global=.false., stat=stat)
        call check_allocation(d, stat)
        d%is_evolving = .true.
        d%runs = min(d%runs, huge(0) - 1) + 1
        d%failures = 0
        d%jumps = 0
    end subroutine begin_run

    !> One generation, and its least value. Bounds may put offspring back on x, which shows nothing.
    recursive subroutine breed(d, best)
        type(descent), intent(inout) :: d
        real(wp), intent(out) :: best
        real(wp), parameter :: jump = 1.0e5_wp
        real(wp) :: f_before
        integer :: k

        associate (e => d%evolution, values => d%values(:d%evolution%population))
            call ask(e, d%stream)
            do k = 1, e%population
                d%batch(:, k) = e%x(:, k)
                call displace(d%frame, d%batch(:, k))
            end do
            f_before = d%f
            call evaluate_batch(d, e%population)
            ! Behind a jump, the slope of F may lead further away.
            best = min(minval(values), e%lowest_f)
            e%f(:) = merge(bad_value, values, (values - best)/jump > max(d%level, best - d%f))
            best = bad_value
            do k = 1, e%population
                if (d%f < f_before .or. any(d%batch(:, k) /= d%x)) best = min(best, e%f(k))
            end do
            if (any(is_bad(values))) d%failures = d%failures + 1
            if (any(is_bad(e%f))) d%jumps = d%jumps + 1
            call tell(e)
        end associate
    end subroutine breed

    pure logical function is_within_tolerance(d)
        type(descent), intent(in) :: d
        integer :: i

        do i = 1, d%n
            if (half_width(d%evolution%spread%ellipsoid, i) > tolerance_for(d, i)) exit
        end do
        is_within_tolerance = i > d%n
    end function is_within_tolerance

    !> Whether `d%point` is within a few tolerances of the lowest point.
    pure logical function is_beside_x(d)
        type(descent), intent(in) :: d
        integer :: i

        do i = 1, d%n
            if (abs(d%point(i)/2 - d%x(i)/2) > margin*tolerance_for(d, i)) exit
        end do
        is_beside_x = i > d%n
    end function is_beside_x
end module nag_compat_descent_rank_search
