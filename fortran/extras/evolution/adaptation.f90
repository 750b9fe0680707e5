!> Covariance matrix adaptation with cumulative step-size control and negative weights, as in
!> N. Hansen, "The CMA evolution strategy: a tutorial" (2016). Roots and quotients stand in for the
!> usual logarithms and exponentials, whose last bits vary between systems.
module nag_compat_evolution_adaptation
    use nag_compat_algebra, only: add_outer_product, dot
    use nag_compat_evolution_ellipsoid, only: adopt_axes, allocate_ellipsoid, ellipsoid, &
        from_coordinates, shortest
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: adapt, begin_distribution

    !> The learning rates, and the other constants that depend on n and the population.
    type :: rates
        !> The variance-effective number of parents.
        real(wp) :: parents
        real(wp) :: step_path, shape_path, rank_one, rank_many, damping
        !> The mean length of a normal vector.
        real(wp) :: usual_length
    end type rates

    !> The offspring are standard normal in the ellipsoid's coordinates.
    type, extends(ellipsoid), public :: distribution
        integer :: generation = 0
        !> No length grows beyond this.
        real(wp) :: widest = 0
        type(rates), private :: rate
        !> The lengths are `step` times the roots of the eigenvalues of `covariance`.
        real(wp), private :: step = 1
        real(wp), allocatable, private :: covariance(:, :), step_path(:), shape_path(:)
        !> By rank. Those of the better half are positive, and add up to 1.
        real(wp), allocatable, private :: weights(:)
        real(wp), allocatable, private :: mean(:), y(:), matrix(:, :)
    end type distribution

contains

    !> Make it that of centre + scale*(factor z), for standard normal z.
    pure subroutine begin_distribution(s, centre, scale, factor, population, caution, stat)
        type(distribution), intent(out) :: s
        real(wp), contiguous, intent(in) :: centre(:), scale(:), factor(:, :)
        !> The factor on the usual damping of the step size.
        real(wp), intent(in) :: caution
        integer, intent(in) :: population
        integer, intent(out) :: stat
        integer :: j, n

        n = size(centre)
        allocate (s%covariance(n, n), s%step_path(n), s%shape_path(n), s%weights(population), &
            s%mean(n), s%y(n), s%matrix(n, n), stat=stat)
        if (stat == 0) call allocate_ellipsoid(s%ellipsoid, n, stat)
        if (stat /= 0) return
        s%origin(:) = centre
        s%scale(:) = scale
        s%covariance(:, :) = 0
        do j = 1, n
            call add_outer_product(s%covariance, 1.0_wp, factor(:, j))
        end do
        s%matrix(:, :) = s%covariance
        call adopt_axes(s%ellipsoid, s%matrix)
        s%step_path(:) = 0
        s%shape_path(:) = 0
        call choose_rates(s, real(n, wp), population, caution)
    end subroutine begin_distribution

    !> The usual rates of the method, but for a factor that suits a short run.
    pure subroutine choose_rates(s, n, population, caution)
        type(distribution), intent(inout) :: s
        real(wp), intent(in) :: n
        integer, intent(in) :: population
        real(wp), intent(in) :: caution
        real(wp), parameter :: haste = 1.2_wp
        real(wp) :: negative, positive
        integer :: half, k

        half = population/2
        positive = 0
        negative = 0
        do k = 1, population
            s%weights(k) = sqrt(sqrt((population + 1)/2.0_wp)) - sqrt(sqrt(real(k, wp)))
            positive = positive + max(s%weights(k), 0.0_wp)
            negative = negative - min(s%weights(k), 0.0_wp)
        end do
        s%weights(:half) = s%weights(:half)/positive
        associate (r => s%rate, mu => s%rate%parents)
            mu = 1/dot(s%weights(:half), s%weights(:half))
            r%step_path = (mu + 2)/((n + 3) + mu)
            r%shape_path = (4 + mu/n)/((n + 4) + 2*mu/n)
            r%rank_one = haste*2/((n + 1.3_wp)**2 + mu)
            r%rank_many = haste*2*((mu - 1.75_wp) + 1/mu)/((n + 2)**2 + mu)
            r%rank_many = min(r%rank_many, 0.9_wp - r%rank_one)
            r%damping = caution*((1 + r%step_path) + 2*max(0.0_wp, sqrt((mu - 1)/(n + 1)) - 1))
            r%usual_length = sqrt(n)*((1 - 1/(4*n)) + 1/(21*(n*n)))
            ! The second limit keeps the covariance positive definite.
            s%weights(half + 1:) = (s%weights(half + 1:)/negative)*min(1 + r%rank_one/r%rank_many, &
                ((1 - r%rank_one) - r%rank_many)/(n*r%rank_many))
        end associate
    end subroutine choose_rates

    !> Learn from a generation, whose offspring are the columns of z and whose best is order(1).
    pure subroutine adapt(s, z, order)
        type(distribution), intent(inout) :: s
        real(wp), contiguous, intent(in) :: z(:, :)
        integer, contiguous, intent(in) :: order(:)
        integer :: j

        s%generation = s%generation + 1
        s%mean(:) = 0
        do j = 1, size(order)/2
            s%mean(:) = s%mean + s%weights(j)*z(:, order(j))
        end do
        call follow_paths(s)
        call adapt_covariance(s, z, order)
        call from_coordinates(s%ellipsoid, s%mean, s%y)
        s%origin(:) = s%y
        call adapt_lengths(s)
    end subroutine adapt

    !> Add the move of the mean to the two evolution paths.
    pure subroutine follow_paths(s)
        type(distribution), intent(inout) :: s
        real(wp) :: gain
        integer :: j

        associate (r => s%rate, n => size(s%mean))
            gain = sqrt((r%step_path*(2 - r%step_path))*r%parents)
            s%step_path(:) = (1 - r%step_path)*s%step_path
            do j = 1, n
                s%step_path(:) = s%step_path + (gain*s%mean(j))*s%axes(:, j)
            end do
            s%shape_path(:) = (1 - r%shape_path)*s%shape_path
            ! While the step is far too short, the path would stretch the covariance in its place.
            if (path_ratio(s) >= 1.4_wp + 2.0_wp/(n + 1)) return
            call unwhiten(s%ellipsoid, s%step, s%mean, s%y)
            gain = sqrt((r%shape_path*(2 - r%shape_path))*r%parents)
            s%shape_path(:) = s%shape_path + gain*s%y
        end associate
    end subroutine follow_paths

    !> The length of the step path, relative to what it would be if the ranks were random.
    pure real(wp) function path_ratio(s)
        type(distribution), intent(in) :: s

        path_ratio = sqrt(dot(s%step_path, s%step_path))/s%rate%usual_length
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

    pure subroutine adapt_covariance(s, z, order)
        type(distribution), intent(inout) :: s
        real(wp), contiguous, intent(in) :: z(:, :)
        integer, contiguous, intent(in) :: order(:)
        real(wp) :: kept, weight
        integer :: j, k

        kept = 1 - s%rate%rank_one
        do j = 1, size(order)
            kept = kept - s%rate%rank_many*s%weights(j)
        end do
        s%covariance(:, :) = kept*s%covariance
        call add_outer_product(s%covariance, s%rate%rank_one, s%shape_path)
        do j = 1, size(order)
            k = order(j)
            weight = s%rate%rank_many*s%weights(j)
            if (weight < 0) weight = weight*(size(z, 1)/max(dot(z(:, k), z(:, k)), epsilon(weight)))
            call unwhiten(s%ellipsoid, s%step, z(:, k), s%y)
            call add_outer_product(s%covariance, weight, s%y)
        end do
    end subroutine adapt_covariance

    !> Take up the new step and covariance.
    pure subroutine adapt_lengths(s)
        type(distribution), intent(inout) :: s
        real(wp) :: change

        change = min(1.0_wp, (s%rate%step_path/s%rate%damping)*(path_ratio(s) - 1))
        ! The covariance changes slowly when n is large, and its eigenvectors cost n**3.
        if (mod(s%generation, 1 + size(s%mean)/8) == 0) then
            s%matrix(:, :) = s%covariance
            call adopt_axes(s%ellipsoid, s%matrix)
        else
            s%lengths(:) = s%lengths/s%step
        end if
        s%step = min(s%step*((2 + change)/(2 - change)), s%widest/maxval(s%lengths))
        s%step = max(s%step, shortest)
        s%lengths(:) = max(s%step*s%lengths, shortest)
    end subroutine adapt_lengths
end module nag_compat_evolution_adaptation
