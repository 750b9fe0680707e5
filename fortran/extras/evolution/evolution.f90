!> An evolution strategy (CMA-ES). It goes by the ranks of the values alone, and so follows the
!> trend of F through noise, steps, kinks and failures.
!>
!> As in Hansen's lq-CMA-ES, a quadratic surrogate may rank the offspring whenever it has ranked
!> the latest points well, so that most of them need no call of F. The caller evaluates F: it calls
!> `ask`, sets `f` for the `asked` columns of `x`, and calls `tell`.
module nag_compat_evolution
    use nag_compat_algebra, only: dot, sort_indices
    use nag_compat_arithmetic, only: bad_value, clipped
    use nag_compat_evolution_adaptation, only: adapt, begin_distribution, distribution
    use nag_compat_evolution_ellipsoid, only: from_coordinates, to_coordinates
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_normal, random_stream
    use nag_compat_regression, only: allocate_model, fit, height_of, minimise_within, model, &
        terms_of
    implicit none
    private
    public :: ask, begin_evolution, has_stagnated, latest_value, tell

    !> Beyond this n the surrogate would cost more time than most objectives.
    integer, parameter :: most_for_surrogate = 12

    type, public :: evolution
        type(distribution) :: spread
        integer :: population = 0
        !> The points that are wanted next, and their values, which must have been `tamed`.
        integer :: asked = 0
        real(wp), allocatable :: x(:, :), f(:)
        !> How many of the present generation have been evaluated. It is 0 between generations.
        integer :: evaluated = 0
        !> The calls of this run, and its lowest point.
        integer :: calls = 0
        real(wp), allocatable :: lowest_x(:)
        real(wp) :: lowest_f = bad_value
        logical, private :: has_surrogate = .false.
        integer, private :: last_improvement = 0
        real(wp), allocatable, private :: lower(:), upper(:)
        !> The offspring, their values, their order, and which of them each column of x is.
        real(wp), allocatable, private :: z(:, :), values(:)
        integer, allocatable, private :: order(:), chosen(:)
        logical, allocatable, private :: is_evaluated(:)
        !> The latest points and their values, in a ring, and their order.
        real(wp), allocatable, private :: past_x(:, :), past_f(:)
        integer, allocatable, private :: ranked(:)
        type(model), private :: surrogate
        real(wp), allocatable, private :: y(:), heights(:)
    end type evolution

contains

    !> Start a run whose offspring are centre + scale*(factor z), for standard normal z. They stay
    !> within `bounds`, whose columns are the lower and the upper ones.
    pure subroutine begin_evolution(e, centre, scale, factor, bounds, population, widest, &
        is_global, stat)
        type(evolution), intent(out) :: e
        real(wp), contiguous, intent(in) :: centre(:), scale(:), factor(:, :), bounds(:, :)
        integer, intent(in) :: population
        !> The greatest standard deviation, as a multiple of `scale`.
        real(wp), intent(in) :: widest
        !> Whether it looks for a valley, and so contracts slowly and has the surrogate. Otherwise
        !> each generation is one batch.
        logical, intent(in) :: is_global
        integer, intent(out) :: stat
        integer :: memory, n

        n = size(centre)
        memory = 2*population
        e%has_surrogate = is_global .and. n <= most_for_surrogate
        if (e%has_surrogate) memory = max(memory, nint(3.2_wp*terms_of(n)))
        allocate (e%x(n, population), e%f(population), e%lowest_x(n), e%lower(n), e%upper(n), &
            e%z(n, population), e%values(population), e%order(population), e%chosen(population), &
            e%is_evaluated(population), e%past_x(n, memory), e%past_f(memory), e%ranked(memory), &
            e%y(n), e%heights(memory), stat=stat)
        if (stat == 0) call begin_distribution(e%spread, centre, scale, factor, population, &
            merge(2.3_wp, 1.0_wp, is_global), stat)
        if (stat == 0 .and. e%has_surrogate) call allocate_model(e%surrogate, n, memory, stat)
        if (stat /= 0) return
        e%population = population
        e%spread%widest = widest
        e%lowest_x(:) = centre
        e%lower(:) = bounds(:, 1)
        e%upper(:) = bounds(:, 2)
    end subroutine begin_evolution

    !> Choose the next points. A generation is evaluated in growing batches, the most promising
    !> first, until the surrogate can be trusted to rank it or none is left.
    pure subroutine ask(e, stream)
        type(evolution), intent(inout) :: e
        type(random_stream), intent(inout) :: stream
        !> From this n on there are just two batches, which workers can share.
        integer, parameter :: many = 7
        integer :: j, k, wanted

        if (e%evaluated == 0) call draw_offspring(e, stream)
        wanted = max(1, (e%evaluated + 1)/2)
        if (size(e%y) >= many) wanted = (e%population + 1)/2
        if (.not. e%surrogate%valid) wanted = e%population
        e%asked = 0
        do j = 1, e%population
            k = e%order(j)
            if (e%is_evaluated(k) .or. e%asked == wanted) cycle
            e%asked = e%asked + 1
            e%chosen(e%asked) = k
            call from_coordinates(e%spread%ellipsoid, e%z(:, k), e%x(:, e%asked))
            e%x(:, e%asked) = clipped(e%x(:, e%asked), e%lower, e%upper)
        end do
    end subroutine ask

    !> Take the values of the points that were asked for. That may complete the generation.
    pure subroutine tell(e)
        type(evolution), intent(inout) :: e
        real(wp), parameter :: trusted_tau = 0.92_wp
        real(wp) :: tau
        integer :: j

        do j = 1, e%asked
            call remember(e, j)
        end do
        if (e%evaluated == e%population) then
            call rank_by_values(e)
        else
            call refit(e)
            call rank_by_surrogate(e)
            call correlate(e, tau)
            if (tau < trusted_tau) return
        end if
        call adapt(e%spread, e%z, e%order)
        e%spread%origin(:) = clipped(e%spread%origin, e%lower, e%upper)
        e%evaluated = 0
    end subroutine tell

    !> Mirrored pairs and the surrogate's minimiser, all moved into the bounds.
    pure subroutine draw_offspring(e, stream)
        type(evolution), intent(inout) :: e
        type(random_stream), intent(inout) :: stream
        real(wp) :: length, longest
        integer :: k

        ! The most that a point which was not drawn at random may differ from the mean.
        longest = sqrt(real(size(e%y), wp)) + (2.0_wp*size(e%y))/(size(e%y) + 2)
        do k = 1, e%population
            e%order(k) = k
            if (btest(k, 0)) then
                call draw_normal(stream, e%z(:, k))
            else
                e%z(:, k) = -e%z(:, k - 1)
            end if
        end do
        call refit(e)
        if (e%surrogate%valid) then
            call minimise_within(e%surrogate, 1.6_wp*longest, e%z(:, e%population))
        end if
        do k = 1, e%population
            call from_coordinates(e%spread%ellipsoid, e%z(:, k), e%y)
            if (all(e%lower <= e%y .and. e%y <= e%upper)) cycle
            e%y(:) = clipped(e%y, e%lower, e%upper)
            call to_coordinates(e%spread%ellipsoid, e%y, e%z(:, k))
            length = sqrt(dot(e%z(:, k), e%z(:, k)))
            if (length > longest) e%z(:, k) = e%z(:, k)*(longest/length)
        end do
        e%is_evaluated(:) = .false.
        call rank_by_surrogate(e)
    end subroutine draw_offspring

    !> Record column j of the latest batch.
    pure subroutine remember(e, j)
        type(evolution), intent(inout) :: e
        integer, intent(in) :: j

        e%is_evaluated(e%chosen(j)) = .true.
        e%values(e%chosen(j)) = e%f(j)
        e%evaluated = e%evaluated + 1
        e%calls = min(e%calls, huge(0) - 1) + 1
        e%past_x(:, slot_of(e, 1)) = e%x(:, j)
        e%past_f(slot_of(e, 1)) = e%f(j)
        if (e%f(j) >= e%lowest_f) return
        e%lowest_x(:) = e%x(:, j)
        e%lowest_f = e%f(j)
        e%last_improvement = e%spread%generation
    end subroutine remember

    !> If all the values are equal, as on a plateau or behind a wall, the way back to the lowest
    !> point decides.
    pure subroutine rank_by_values(e)
        type(evolution), intent(inout) :: e
        integer :: j, k

        if (all(e%values == e%values(1))) then
            call to_coordinates(e%spread%ellipsoid, e%lowest_x, e%y)
            do k = 1, e%population
                e%values(k) = 0
                do j = 1, size(e%y)
                    e%values(k) = e%values(k) + (e%z(j, k) - e%y(j))**2
                end do
            end do
        end if
        call sort_indices(e%values, e%order)
    end subroutine rank_by_values

    pure subroutine rank_by_surrogate(e)
        type(evolution), intent(inout) :: e
        integer :: k

        if (.not. e%surrogate%valid) return
        do k = 1, e%population
            e%heights(k) = height_of(e%surrogate, e%z(:, k))
        end do
        call sort_indices(e%heights, e%order)
    end subroutine rank_by_surrogate

    !> Fit the latest points without their worst tenth, giving more weight to the lower ones.
    pure subroutine refit(e)
        type(evolution), intent(inout) :: e
        integer :: k, m, terms

        if (.not. e%has_surrogate) return
        m = min(e%calls, size(e%past_f))
        do k = 1, m
            e%ranked(k) = k
        end do
        call sort_indices(e%past_f, e%ranked(:m))
        terms = terms_of(size(e%y))
        m = min(m, max(m - m/10, terms + terms/10 + 2))
        do k = 1, m
            call to_coordinates(e%spread%ellipsoid, e%past_x(:, e%ranked(k)), e%surrogate%z(:, k))
            e%surrogate%values(k) = e%past_f(e%ranked(k))
            e%surrogate%weights(k) = 5 - 4*(real(k - 1, wp)/m)
        end do
        call fit(e%surrogate, m)
    end subroutine refit

    !> Kendall's rank correlation between the surrogate and F, over the latest points.
    pure subroutine correlate(e, tau)
        type(evolution), intent(inout) :: e
        real(wp), intent(out) :: tau
        integer, parameter :: fewest = 14
        real(wp) :: f_i, f_j
        integer :: balance, i, j, m

        tau = 0
        if (.not. e%surrogate%valid) return
        m = min(e%calls, size(e%past_f), max(fewest, e%evaluated))
        balance = 0
        do i = 1, m
            call to_coordinates(e%spread%ellipsoid, e%past_x(:, slot_of(e, i)), e%y)
            e%heights(i) = height_of(e%surrogate, e%y)
            f_i = latest_value(e, i)
            do j = 1, i - 1
                f_j = latest_value(e, j)
                if (f_i == f_j) cycle
                balance = balance + merge(1, -1, e%heights(i) < e%heights(j) .eqv. f_i < f_j)
            end do
        end do
        tau = real(2*balance, wp)/(m*(m - 1))
    end subroutine correlate

    !> The place in the ring of the k-th latest point.
    pure integer function slot_of(e, k)
        type(evolution), intent(in) :: e
        integer, intent(in) :: k

        slot_of = modulo(e%calls - k, size(e%past_f)) + 1
    end function slot_of

    !> The value of the k-th latest point, where k is at most the calls and twice the population.
    pure real(wp) function latest_value(e, k)
        type(evolution), intent(in) :: e
        integer, intent(in) :: k

        latest_value = e%past_f(slot_of(e, k))
    end function latest_value

    !> Whether the lowest point of the run has stood for many generations.
    pure logical function has_stagnated(e)
        type(evolution), intent(in) :: e

        has_stagnated = e%spread%generation - e%last_improvement > 25 + 30*size(e%y)/e%population
    end function has_stagnated
end module nag_compat_evolution
