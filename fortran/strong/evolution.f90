!> An evolution strategy, which follows the trend of F beneath ripples, steps and kinks.
!>
!> It is Hansen and Ostermeier's covariance matrix adaptation (CMA-ES), with mirrored samples and
!> negative weights. As in Hansen's lq-CMA-ES, a quadratic model ranks the offspring whenever it
!> has ranked the latest points well, so that most of them need no call of F. Roots and quotients
!> stand in for the usual logarithms and exponentials, whose last bits vary between systems.
module nag_compat_strong_evolution
    use nag_compat_algebra, only: add_outer_product, dot, set_identity, sort_indices
    use nag_compat_arithmetic, only: clipped
    use nag_compat_kinds, only: wp
    use nag_compat_regression, only: allocate_model, fit, height_of, minimise_within, model, &
        terms_of
    use nag_compat_strong_ellipsoid, only: adopt_axes, allocate_ellipsoid, ellipsoid, &
        from_coordinates, make_ball, shortest, to_coordinates
    use nag_compat_strong_terrain, only: announce, check_allocation, draw_normal, has_ended, &
        sample, terrain
    implicit none
    private
    public :: begin_evolution, breed

    !> Beyond this n the model would cost more time than most objectives.
    integer, parameter :: most_for_model = 12

    !> The learning rates, and the other constants that depend on n and the population.
    type :: rates
        !> The variance-effective number of parents.
        real(wp) :: parents
        real(wp) :: step_path, shape_path, rank_one, rank_many, damping
        !> The mean length of a normal vector, and the most that an altered one may have.
        real(wp) :: usual_length, longest
    end type rates

    type, public :: evolution
        logical :: running = .false.
        !> The offspring are normal in this ellipsoid's coordinates.
        type(ellipsoid) :: shape
        !> The lowest point of this run, or 0 if it has none yet.
        integer :: lowest = 0
        integer, private :: population = 0, generation = 0, last_improvement = 0
        type(rates), private :: rate
        !> The ellipsoid's lengths are `step` times the roots of the eigenvalues of `covariance`.
        real(wp), private :: step = 0
        real(wp), allocatable, private :: covariance(:, :), step_path(:), shape_path(:)
        !> By rank. Those of the better half are positive, and add up to 1.
        real(wp), allocatable, private :: weights(:)
        !> The offspring, the point that each has become (or 0), their values, and their order.
        real(wp), allocatable, private :: z(:, :), values(:)
        integer, allocatable, private :: points(:), order(:)
        !> The latest points, the newest first, and the same by value.
        integer, allocatable, private :: history(:), ranked(:)
        integer, private :: remembered = 0
        type(model), private :: model
        real(wp), allocatable, private :: mean(:), y(:), heights(:), matrix(:, :)
    end type evolution

contains

    !> Start a run around `t%point`. `step` is a share of the window.
    pure subroutine begin_evolution(e, t, step, population)
        type(evolution), intent(out) :: e
        type(terrain), intent(inout) :: t
        real(wp), intent(in) :: step
        integer, intent(in) :: population
        integer :: memory, n, stat

        n = t%n
        memory = 2*population
        if (n <= most_for_model) memory = max(memory, nint(3.2_wp*terms_of(n)))
        allocate (e%covariance(n, n), e%step_path(n), e%shape_path(n), e%weights(population), &
            e%z(n, population), e%values(population), e%points(population), e%order(population), &
            e%history(memory), e%ranked(memory), e%mean(n), e%y(n), e%heights(memory), &
            e%matrix(n, n), stat=stat)
        if (stat == 0) call allocate_ellipsoid(e%shape, n, stat)
        if (stat == 0 .and. n <= most_for_model) call allocate_model(e%model, n, memory, stat)
        call check_allocation(t, stat)
        if (stat /= 0) return
        e%running = .true.
        e%population = population
        e%step = step
        e%shape%origin(:) = t%point
        e%shape%scale(:) = t%width
        call make_ball(e%shape, step)
        call set_identity(e%covariance)
        e%step_path(:) = 0
        e%shape_path(:) = 0
        call choose_rates(e, real(n, wp))
    end subroutine begin_evolution

    !> The usual rates of the method, but for two factors that suit a short run.
    pure subroutine choose_rates(e, n)
        type(evolution), intent(inout) :: e
        real(wp), intent(in) :: n
        real(wp), parameter :: haste = 1.2_wp, caution = 2.3_wp
        real(wp) :: negative, positive
        integer :: half, k

        half = e%population/2
        positive = 0
        negative = 0
        do k = 1, e%population
            e%weights(k) = sqrt(sqrt((e%population + 1)/2.0_wp)) - sqrt(sqrt(real(k, wp)))
            positive = positive + max(e%weights(k), 0.0_wp)
            negative = negative - min(e%weights(k), 0.0_wp)
        end do
        e%weights(:half) = e%weights(:half)/positive
        associate (r => e%rate, mu => e%rate%parents)
            mu = 1/dot(e%weights(:half), e%weights(:half))
            r%step_path = (mu + 2)/((n + 3) + mu)
            r%shape_path = (4 + mu/n)/((n + 4) + 2*mu/n)
            r%rank_one = haste*2/((n + 1.3_wp)**2 + mu)
            r%rank_many = haste*2*((mu - 1.75_wp) + 1/mu)/((n + 2)**2 + mu)
            r%rank_many = min(r%rank_many, 0.9_wp - r%rank_one)
            r%damping = caution*((1 + r%step_path) + 2*max(0.0_wp, sqrt((mu - 1)/(n + 1)) - 1))
            r%usual_length = sqrt(n)*((1 - 1/(4*n)) + 1/(21*(n*n)))
            r%longest = sqrt(n) + 2*n/(n + 2)
            ! The second limit keeps the covariance positive definite.
            e%weights(half + 1:) = (e%weights(half + 1:)/negative)*min(1 + r%rank_one/r%rank_many, &
                ((1 - r%rank_one) - r%rank_many)/(n*r%rank_many))
        end associate
    end subroutine choose_rates

    !> One generation. It may end the run.
    recursive subroutine breed(e, t)
        type(evolution), intent(inout) :: e
        type(terrain), intent(inout) :: t

        call draw_offspring(e, t)
        call rank_offspring(e, t)
        if (has_ended(t)) return
        e%generation = e%generation + 1
        call follow_paths(e, t)
        call adapt_covariance(e)
        call adapt_shape(e, t)
        e%running = is_promising(e, t)
    end subroutine breed

    !> Mirrored pairs and the model's minimiser, all moved into the bounds.
    pure subroutine draw_offspring(e, t)
        type(evolution), intent(inout) :: e
        type(terrain), intent(inout) :: t
        real(wp), parameter :: model_reach = 1.6_wp
        real(wp) :: length
        integer :: k

        do k = 1, e%population, 2
            call draw_normal(t%stream, e%z(:, k))
            if (k < e%population) e%z(:, k + 1) = -e%z(:, k)
        end do
        call refit(e, t)
        if (e%model%valid) then
            call minimise_within(e%model, model_reach*e%rate%longest, e%z(:, e%population))
        end if
        do k = 1, e%population
            e%order(k) = k
            call from_coordinates(e%shape, e%z(:, k), e%y)
            if (all(t%lower <= e%y .and. e%y <= t%upper)) cycle
            e%y(:) = clipped(e%y, t%lower, t%upper)
            call to_coordinates(e%shape, e%y, e%z(:, k))
            length = sqrt(dot(e%z(:, k), e%z(:, k)))
            if (length > e%rate%longest) e%z(:, k) = e%z(:, k)*(e%rate%longest/length)
        end do
    end subroutine draw_offspring

    !> Evaluate the offspring in growing batches, the most promising first, until the model can be
    !> trusted to rank them or none is left. The result is `order`.
    recursive subroutine rank_offspring(e, t)
        type(evolution), intent(inout) :: e
        type(terrain), intent(inout) :: t
        real(wp), parameter :: trusted_tau = 0.92_wp
        !> From this n on there are just two batches, which workers can share.
        integer, parameter :: many = 7
        real(wp) :: tau
        integer :: evaluated, j, k, wanted

        e%points(:) = 0
        evaluated = 0
        wanted = merge(1, (e%population + 1)/2, t%n < many)
        if (.not. e%model%valid) wanted = e%population
        call rank_by_model(e)
        do while (evaluated < e%population)
            call announce_offspring(e, t, wanted - evaluated)
            do j = 1, e%population
                k = e%order(j)
                if (e%points(k) /= 0 .or. evaluated == wanted) cycle
                call evaluate_offspring(e, t, k)
                evaluated = evaluated + 1
            end do
            if (has_ended(t)) return
            if (evaluated == e%population) exit
            call refit(e, t)
            call rank_by_model(e)
            if (e%model%valid) then
                call correlate(e, t, evaluated, tau)
                if (tau >= trusted_tau) return
            end if
            wanted = min(e%population, wanted + merge((wanted + 1)/2, wanted, t%n < many))
        end do
        do k = 1, e%population
            e%values(k) = t%known%f(e%points(k))
        end do
        call sort_indices(e%values, e%order)
    end subroutine rank_offspring

    !> Give notice of the next so many in order that have no value yet.
    recursive subroutine announce_offspring(e, t, number)
        type(evolution), intent(inout) :: e
        type(terrain), intent(inout) :: t
        integer, intent(in) :: number
        integer :: announced, j

        if (.not. t%objective%wants_notice) return
        announced = 0
        do j = 1, e%population
            if (e%points(e%order(j)) /= 0 .or. announced == number) cycle
            call from_coordinates(e%shape, e%z(:, e%order(j)), e%y)
            call announce(t, e%y)
            announced = announced + 1
        end do
    end subroutine announce_offspring

    pure subroutine rank_by_model(e)
        type(evolution), intent(inout) :: e
        integer :: k

        if (.not. e%model%valid) return
        do k = 1, e%population
            e%values(k) = height_of(e%model, e%z(:, k))
        end do
        call sort_indices(e%values, e%order)
    end subroutine rank_by_model

    recursive subroutine evaluate_offspring(e, t, k)
        type(evolution), intent(inout) :: e
        type(terrain), intent(inout) :: t
        integer, intent(in) :: k
        integer :: j, point

        call from_coordinates(e%shape, e%z(:, k), t%point)
        call sample(t, point)
        e%points(k) = point
        e%remembered = min(e%remembered + 1, size(e%history))
        do j = e%remembered, 2, -1
            e%history(j) = e%history(j - 1)
        end do
        e%history(1) = point
        if (e%lowest == 0) e%lowest = point
        if (t%known%f(point) >= t%known%f(e%lowest)) return
        e%lowest = point
        e%last_improvement = e%generation
    end subroutine evaluate_offspring

    !> Fit the history without its worst tenth, giving more weight to the lower points.
    pure subroutine refit(e, t)
        type(evolution), intent(inout) :: e
        type(terrain), intent(in) :: t
        real(wp), parameter :: heaviest = 5
        integer :: k, m, terms

        if (t%n > most_for_model) return
        m = e%remembered
        e%ranked(:m) = e%history(:m)
        call sort_indices(t%known%f, e%ranked(:m))
        terms = terms_of(t%n)
        m = min(m, max(m - m/10, terms + terms/10 + 2))
        do k = 1, m
            call to_coordinates(e%shape, t%known%x(:, e%ranked(k)), e%model%z(:, k))
            e%model%values(k) = t%known%f(e%ranked(k))
            e%model%weights(k) = heaviest - (heaviest - 1)*(real(k - 1, wp)/m)
        end do
        call fit(e%model, m)
    end subroutine refit

    !> Kendall's rank correlation between the model and F, over the latest points.
    pure subroutine correlate(e, t, evaluated, tau)
        type(evolution), intent(inout) :: e
        type(terrain), intent(in) :: t
        integer, intent(in) :: evaluated
        real(wp), intent(out) :: tau
        integer, parameter :: fewest = 14
        integer :: balance, i, j, m

        m = min(e%remembered, max(fewest, evaluated))
        balance = 0
        do i = 1, m
            call to_coordinates(e%shape, t%known%x(:, e%history(i)), e%y)
            e%heights(i) = height_of(e%model, e%y)
            do j = 1, i - 1
                associate (f_i => t%known%f(e%history(i)), f_j => t%known%f(e%history(j)))
                    if (f_i == f_j) cycle
                    balance = balance + merge(1, -1, e%heights(i) < e%heights(j) .eqv. f_i < f_j)
                end associate
            end do
        end do
        tau = real(2*balance, wp)/(m*(m - 1))
    end subroutine correlate

    !> Find the weighted mean of the parents, and add it to the two fading sums of such moves.
    pure subroutine follow_paths(e, t)
        type(evolution), intent(inout) :: e
        type(terrain), intent(in) :: t
        real(wp) :: gain
        integer :: j

        e%mean(:) = 0
        do j = 1, e%population/2
            e%mean(:) = e%mean + e%weights(j)*e%z(:, e%order(j))
        end do
        associate (r => e%rate, axes => e%shape%axes)
            gain = sqrt((r%step_path*(2 - r%step_path))*r%parents)
            e%step_path(:) = (1 - r%step_path)*e%step_path
            do j = 1, t%n
                e%step_path(:) = e%step_path + (gain*e%mean(j))*axes(:, j)
            end do
            e%shape_path(:) = (1 - r%shape_path)*e%shape_path
            ! While the step is far too short, the path would stretch the covariance in its place.
            if (path_ratio(e) >= 1.4_wp + 2.0_wp/(t%n + 1)) return
            call unwhiten(e%shape, e%step, e%mean, e%y)
            gain = sqrt((r%shape_path*(2 - r%shape_path))*r%parents)
            e%shape_path(:) = e%shape_path + gain*e%y
        end associate
    end subroutine follow_paths

    !> The length of the step path, relative to what it would be if the ranks were random.
    pure real(wp) function path_ratio(e)
        type(evolution), intent(in) :: e

        path_ratio = sqrt(dot(e%step_path, e%step_path))/e%rate%usual_length
    end function path_ratio

    !> The move z in the units of the covariance.
    pure subroutine unwhiten(shape, step, z, y)
        type(ellipsoid), intent(in) :: shape
        real(wp), intent(in) :: step
        real(wp), contiguous, intent(in) :: z(:)
        real(wp), contiguous, intent(out) :: y(:)
        integer :: j

        y(:) = 0
        do j = 1, size(z)
            y(:) = y + ((shape%lengths(j)/step)*z(j))*shape%axes(:, j)
        end do
    end subroutine unwhiten

    pure subroutine adapt_covariance(e)
        type(evolution), intent(inout) :: e
        real(wp) :: kept, weight
        integer :: j

        kept = 1 - e%rate%rank_one
        do j = 1, e%population
            kept = kept - e%rate%rank_many*e%weights(j)
        end do
        e%covariance(:, :) = kept*e%covariance
        call add_outer_product(e%covariance, e%rate%rank_one, e%shape_path)
        do j = 1, e%population
            associate (z => e%z(:, e%order(j)))
                weight = e%rate%rank_many*e%weights(j)
                if (weight < 0) weight = weight*(size(z)/max(dot(z, z), epsilon(weight)))
                call unwhiten(e%shape, e%step, z, e%y)
            end associate
            call add_outer_product(e%covariance, weight, e%y)
        end do
    end subroutine adapt_covariance

    !> Move to the mean, and take up the new step and covariance.
    pure subroutine adapt_shape(e, t)
        type(evolution), intent(inout) :: e
        type(terrain), intent(in) :: t
        real(wp), parameter :: widest = 0.5_wp
        real(wp) :: change, longest

        call from_coordinates(e%shape, e%mean, e%y)
        e%shape%origin(:) = clipped(e%y, t%lower, t%upper)
        change = min(1.0_wp, (e%rate%step_path/e%rate%damping)*(path_ratio(e) - 1))
        ! The covariance changes slowly when n is large, and its eigenvectors cost n**3.
        if (mod(e%generation, 1 + t%n/8) == 0) then
            e%matrix(:, :) = e%covariance
            call adopt_axes(e%shape, e%matrix)
        else
            e%shape%lengths(:) = e%shape%lengths/e%step
        end if
        longest = maxval(e%shape%lengths)
        e%step = min(e%step*((2 + change)/(2 - change)), widest/longest)
        e%shape%lengths(:) = max(e%step*e%shape%lengths, shortest)
    end subroutine adapt_shape

    !> A run ends when it has contracted, or has stagnated, or its values vary too little to promise
    !> a new best point.
    pure logical function is_promising(e, t)
        type(evolution), intent(in) :: e
        type(terrain), intent(in) :: t
        real(wp), parameter :: narrowest = 2.0e-5_wp
        real(wp) :: highest
        integer :: j

        is_promising = maxval(e%shape%lengths) >= narrowest &
            .and. e%generation - e%last_improvement <= 25 + 30*t%n/e%population
        if (.not. is_promising .or. e%remembered < 2*e%population) return
        associate (f => t%known%f)
            highest = f(e%lowest)
            do j = 1, 3*e%population/2
                highest = max(highest, f(e%history(j)))
            end do
            is_promising = 1.5_wp*(highest - f(e%lowest)) > f(e%lowest) - f(t%best)
        end associate
    end function is_promising
end module nag_compat_strong_evolution
