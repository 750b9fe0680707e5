!> The scout: a trust-region search with wide steps, whose points come in batches.
!>
!> Its model is fitted to many points and interpolates none, so it follows the trend of F over
!> ripples, noise, kinks and walls. Each point of a batch minimises the model with another random
!> error in its gradient, as in Thompson sampling, so no step is needed for the geometry alone.
module nag_compat_strong_scout
    use nag_compat_algebra, only: add_outer_product, dot, sort_indices
    use nag_compat_arithmetic, only: capped_quotient
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_normal, draw_uniform
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_local_model, only: allocate_local_model, draw_gradient, fit_local_model, &
        is_wall, local_model, roughness
    use nag_compat_strong_region, only: allocate_region, begin_region, find_move, region, &
        reshape_region, set_curvature, to_coordinates
    use nag_compat_strong_state, only: negligible, sample_all, strong_state
    implicit none
    private
    public :: advance_scout, begin_scout, move_scout, open_scout, seems_smooth

    type, public :: scout
        type(region) :: region
        !> The lowest point, which is the centre.
        integer :: lowest = 0
        !> The points asked for: in all, and until the latest gain that was not negligible.
        integer :: calls = 0, gained_at = 0
        !> A generous guess at how much further F will fall.
        real(wp) :: promise = 0
        !> The value after that gain, and the calls until the latest point behind a wall.
        real(wp), private :: f_gained = 0
        integer, private :: walled_at = 0
        type(local_model), private :: model
        !> The points that models may use, their coordinates, and the squares of their distances.
        integer, private :: size = 0
        integer, allocatable, private :: members(:), order(:)
        real(wp), allocatable, private :: z(:, :), squares(:)
        !> The latest batch: its points, their names, and the lengths of their moves.
        real(wp), allocatable, private :: points(:, :), lengths(:)
        integer, allocatable, private :: names(:)
        !> The latest values, in a ring.
        real(wp), allocatable, private :: latest(:)
        real(wp), allocatable, private :: vector(:), matrix(:, :)
    end type scout

contains

    pure subroutine open_scout(c, s)
        type(scout), intent(out) :: c
        type(strong_state), intent(inout) :: s
        integer :: fitted, n, room, stat

        n = s%n
        fitted = model_size(n, 0.0_wp)
        room = 8*fitted/5 + n
        allocate (c%members(room), c%order(room), c%z(n, room), c%squares(room), c%points(n, n), &
            c%lengths(n), c%names(n), c%latest(n + 2), c%vector(n), c%matrix(n, n), stat=stat)
        if (stat == 0) call allocate_region(c%region, n, stat)
        if (stat == 0) call allocate_local_model(c%model, n, fitted, stat)
        call check_allocation(s, stat)
    end subroutine open_scout

    !> Start from a point whose value is good, with one step in each variable.
    recursive subroutine begin_scout(c, s, start, steps)
        type(scout), intent(inout) :: c
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: start
        real(wp), contiguous, intent(in) :: steps(:)
        real(wp), parameter :: first_radius = 1.3_wp
        real(wp) :: step, u
        integer :: i

        c%model%roughness = roughness()
        c%lowest = start
        c%size = 1
        c%members(1) = start
        c%calls = 0
        c%gained_at = 0
        c%walled_at = 0
        c%f_gained = s%known%f(start)
        c%latest(:) = s%known%f(start)
        call begin_region(c%region, steps)
        call scale_region(c, s, first_radius)
        do i = 1, s%n
            call draw_uniform(s%stream, u)
            associate (x => s%known%x(:, start))
                step = sign(steps(i), u - 0.5_wp)
                if (x(i) + step < s%lower(i) .or. x(i) + step > s%upper(i)) step = -step
                c%points(:, i) = x
                c%points(i, i) = x(i) + step
            end associate
        end do
        call take_batch(c, s, s%n)
    end subroutine begin_scout

    !> Go on from a point that another method has reached, which is no higher than the centre.
    pure subroutine move_scout(c, k)
        type(scout), intent(inout) :: c
        integer, intent(in) :: k

        if (k == c%lowest) return
        c%size = min(c%size + 1, size(c%members))
        c%members(c%size) = k
        c%lowest = k
    end subroutine move_scout

    !> Fit a model, evaluate a batch of its steps, and adapt the region.
    recursive subroutine advance_scout(c, s)
        type(scout), intent(inout) :: c
        type(strong_state), intent(inout) :: s
        real(wp) :: u
        integer :: centre, k, m

        centre = c%lowest
        call gather_neighbours(c, s, m)
        call draw_uniform(s%stream, u)
        call fit_local_model(c%model, m, u < 0.5_wp)
        if (c%model%valid) call set_curvature(c%region, c%model%h)
        c%region%low(:) = capped_quotient(s%lower - s%known%x(:, centre), c%region%steps)
        c%region%high(:) = capped_quotient(s%upper - s%known%x(:, centre), c%region%steps)
        m = batch_size(s%n)
        do k = 1, m
            call draw_uniform(s%stream, u)
            call propose(c, s, k, (k - u)/m)
        end do
        call take_batch(c, s, m)
        if (.not. is_running(s)) return
        if (c%model%valid) call adapt_shape(c, s, centre, m)
        call adapt_size(c, s, centre, m)
    end subroutine advance_scout

    !> A larger batch would keep more workers busy, but each of its calls would gain less.
    pure integer function batch_size(n)
        integer, intent(in) :: n

        batch_size = max(1, min(n/2, nint(1.45_wp*sqrt(real(n, wp)))))
    end function batch_size

    !> It falls from 1 to 0, and is a half after 20n calls. A young scout has to find its valley
    !> quickly, and an old one to follow it closely.
    pure real(wp) function youth(c)
        type(scout), intent(in) :: c
        real(wp), parameter :: middle_age = 20

        youth = 1/(1 + (c%calls/(middle_age*size(c%names)))**2)
    end function youth

    !> The most points in a model, at a given youth.
    pure integer function model_size(n, young)
        integer, intent(in) :: n
        real(wp), intent(in) :: young

        model_size = nint((5.5_wp - 1.75_wp*young)*(n + 0.65_wp))
    end function model_size

    !> Whether the models have fitted F closely, and met no wall of late.
    pure logical function seems_smooth(c)
        type(scout), intent(in) :: c
        real(wp), parameter :: close_fit = 0.02_wp
        integer, parameter :: calls_clear = 4

        seems_smooth = c%model%misfit <= close_fit &
            .and. c%calls - c%walled_at > calls_clear*size(c%names)
    end function seems_smooth

    !> Give the model the m members nearest the centre, and forget the farthest.
    pure subroutine gather_neighbours(c, s, m)
        type(scout), intent(inout) :: c
        type(strong_state), intent(in) :: s
        integer, intent(out) :: m
        integer :: k

        do k = 1, c%size
            call to_coordinates(c%region, s%known%x(:, c%lowest), s%known%x(:, c%members(k)), &
                c%z(:, k))
            c%squares(k) = merge(-1.0_wp, dot(c%z(:, k), c%z(:, k)), c%members(k) == c%lowest)
            c%order(k) = k
        end do
        call sort_indices(c%squares, c%order(:c%size))
        c%size = min(c%size, size(c%members) - s%n)
        m = min(c%size, model_size(s%n, youth(c)))
        do k = 1, c%size
            if (k <= m) c%model%z(k, :) = c%z(:, c%order(k))
            c%order(k) = c%members(c%order(k))
            if (k <= m) c%model%f(k) = s%known%f(c%order(k))
        end do
        c%members(:c%size) = c%order(:c%size)
    end subroutine gather_neighbours

    !> Choose point k of the batch. The greater its `boldness`, from 0 to 1, the more it doubts the
    !> model. A short move would teach the next model little, so a random one is added to it.
    pure subroutine propose(c, s, k, boldness)
        type(scout), intent(inout) :: c
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: k
        real(wp), intent(in) :: boldness
        real(wp), parameter :: shortest = 0.3_wp
        !> So many moves stop halfway to a bound, where a variable often has no effect on others.
        real(wp), parameter :: timid = 0.25_wp
        real(wp) :: length, u

        associate (w => c%points(:, k), r => c%region)
            w = 0
            c%lengths(k) = 0
            length = 1
            if (c%model%valid) then
                call draw_gradient(c%model, boldness*(1.2_wp + 4.3_wp*boldness), s%stream, c%vector)
                call draw_uniform(s%stream, u)
                call find_move(r, c%vector, merge(0.5_wp, 1.0_wp, u < timid), w, c%lengths(k))
                length = shortest*boldness - c%lengths(k)
            end if
            if (length > 0) then
                call draw_normal(s%stream, c%vector)
                w = w + (length/sqrt(real(s%n, wp)))*c%vector
            end if
            ! Rounding must not keep a variable just off the bound that holds it.
            w = merge(s%lower, merge(s%upper, s%known%x(:, c%lowest) + w*r%steps, w >= r%high), &
                w <= r%low)
        end associate
    end subroutine propose

    !> Evaluate the first m points.
    recursive subroutine take_batch(c, s, m)
        type(scout), intent(inout) :: c
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: m
        integer :: k

        call sample_all(s, c%points(:, :m), c%names(:m))
        if (.not. is_running(s)) return
        do k = 1, m
            associate (name => c%names(k), f => s%known%f(c%names(k)))
                c%calls = min(c%calls, huge(0) - 1) + 1
                c%latest(mod(c%calls, size(c%latest)) + 1) = f
                if (any(c%members(:c%size) == name)) cycle
                c%size = c%size + 1
                c%members(c%size) = name
                if (f < s%known%f(c%lowest)) c%lowest = name
            end associate
        end do
        call estimate_promise(c, s)
        if (c%f_gained - s%known%f(c%lowest) <= negligible(s, c%f_gained)) return
        c%f_gained = s%known%f(c%lowest)
        c%gained_at = c%calls
    end subroutine take_batch

    !> The region narrows where the model curves most, and towards each point behind a wall.
    pure subroutine adapt_shape(c, s, centre, m)
        type(scout), intent(inout) :: c
        type(strong_state), intent(in) :: s
        integer, intent(in) :: centre, m
        real(wp), parameter :: by_curvature = 0.65_wp, by_wall = 0.15_wp
        !> The first models say little of the couplings, which fade by this share for about so many
        !> calls a variable. Later the region may become as thin as the valley.
        real(wp), parameter :: fading = 0.02_wp, fading_calls = 12, least_fading = 1.0e-10_wp
        real(wp) :: norm, trace
        integer :: j, k

        norm = 0
        trace = 0
        do j = 1, s%n
            norm = norm + dot(c%model%h(:, j), c%model%h(:, j))
            trace = trace + c%model%h(j, j)
        end do
        ! A curvature that is slight beside the model's uncertainty changes little.
        norm = (sqrt(norm) + c%model%amplitude/2)/(by_curvature*m/(m + 0.5_wp))
        c%matrix(:, :) = c%model%h/norm
        do j = 1, s%n
            c%matrix(j, j) = c%matrix(j, j) + (1 - trace/(s%n*norm))
        end do
        do k = 1, m
            if (.not. is_wall(c%model, s%known%f(c%names(k)))) cycle
            c%walled_at = c%calls
            call to_coordinates(c%region, s%known%x(:, centre), s%known%x(:, c%names(k)), c%vector)
            call add_outer_product(c%matrix, by_wall/max(dot(c%vector, c%vector), epsilon(norm)), &
                c%vector)
        end do
        call reshape_region(c%region, c%matrix, &
            max(fading/(1 + (c%calls/(fading_calls*s%n))**4), least_fading))
    end subroutine adapt_shape

    !> The region grows with the share of the batch that has gained, and follows a short move.
    pure subroutine adapt_size(c, s, centre, m)
        type(scout), intent(inout) :: c
        type(strong_state), intent(in) :: s
        integer, intent(in) :: centre, m
        !> Over n calls its logarithm rises by the first if all gain, and falls by the second, which
        !> doubles in youth, whether they do or not.
        real(wp), parameter :: growing = 1.9_wp, shrinking = 0.17_wp
        !> The powers of the move's length, if it has gained and if none has.
        real(wp), parameter :: after_gain = 0.85_wp, after_loss = 0.04_wp, shortest = 0.03_wp
        real(wp) :: change
        integer :: best, gains, k

        gains = 0
        best = 1
        do k = 1, m
            if (s%known%f(c%names(k)) < s%known%f(centre)) gains = gains + 1
            if (c%names(k) == c%lowest .and. gains > 0) best = k
        end do
        change = (growing*sqrt(real(gains*m, wp)) - shrinking*(1 + youth(c))*m)/(s%n + 0.75_wp)
        if (c%model%valid) change = change + merge(after_gain, after_loss, gains > 0) &
            *log_ratio(max(c%lengths(best), shortest), 1.0_wp)
        call scale_region(c, s, grown(1.0_wp, change))
    end subroutine adapt_size

    pure subroutine scale_region(c, s, factor)
        type(scout), intent(inout) :: c
        type(strong_state), intent(in) :: s
        real(wp), intent(in) :: factor
        !> No step is longer than this share of the window, times sqrt(n).
        real(wp), parameter :: widest = 0.11_wp

        c%region%steps(:) = max(min(factor*c%region%steps, widest*sqrt(real(s%n, wp))*s%width), &
            spacing(s%known%x(:, c%lowest)))
    end subroutine scale_region

    !> A multiple of how far the latest values are above the lowest. Their median is proof against
    !> walls.
    pure subroutine estimate_promise(c, s)
        type(scout), intent(inout) :: c
        type(strong_state), intent(in) :: s
        real(wp), parameter :: hope = 4
        integer :: k

        do k = 1, size(c%latest)
            c%order(k) = k
        end do
        call sort_indices(c%latest, c%order(:size(c%latest)))
        c%promise = hope*(c%latest(c%order(size(c%latest)/2 + 1)) - s%known%f(c%lowest))
    end subroutine estimate_promise
end module nag_compat_strong_scout
