!> A quadratic model of F around a centre, by ridge regression on the points near it.
!>
!> The ridge is a normal prior on the coefficients, so any number of points will do. Solving for one
!> multiplier a point, and not for the n**2/2 coefficients, keeps the cost at O(n**3). Coordinates z
!> are such that a usual step has the length 1.
module nag_compat_strong_local_model
    use nag_compat_algebra, only: dot, factorise, solve_lower, solve_upper, sort_indices
    use nag_compat_arithmetic, only: capped_quotient, clipped, is_bad
    use nag_compat_exponential, only: log_ratio
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_normal, random_stream
    implicit none
    private
    public :: allocate_local_model, draw_gradient, fit_local_model, is_wall

    !> The prior variances, beside 1 for each slope: of the constant, of each element of H, of a
    !> further part of each diagonal element, and of a part that those share.
    real(wp), parameter :: level = 1.6_wp, coupling = 0.2_wp, diagonal = 0.24_wp, bowl = 0.13_wp
    !> A rise that is this many times the next lower one is behind a wall.
    real(wp), parameter :: jump = 30

    !> What the fits have shown of F, and the next one starts from.
    type, public :: roughness
        !> The variance of a residual at the distance 1.
        real(wp) :: misfit = 0.05_wp
        !> Rises of over so many typical ones are modelled by their logarithms.
        real(wp) :: knee = 8
    end type roughness

    !> g.z + z.Hz, in units of a typical rise of F above the centre.
    type, extends(roughness), public :: local_model
        logical :: valid = .false.
        real(wp), allocatable :: g(:), h(:, :)
        !> The factor on the prior's deviations that suits the values.
        real(wp) :: amplitude = 1
        !> The caller puts point k in z(k, :) and its value in f(k). The first is the centre, z = 0,
        !> and the lowest. No coordinate may exceed 1e8 in size.
        real(wp), allocatable :: z(:, :), f(:)
        integer, private :: points = 0
        !> The highest rise that is not behind a wall.
        real(wp), private :: top = 0
        !> For each point: its rise, |z|**2, and the relative variance of its residual.
        real(wp), allocatable, private :: rises(:), squares(:), variances(:)
        !> The prior covariance of the model's values, and Cholesky factors of that of the rises.
        real(wp), allocatable, private :: kernel(:, :), factors(:, :, :)
        !> Which of the factors belongs to the model.
        integer, private :: chosen = 1
        real(wp), allocatable, private :: multipliers(:), work(:), warped(:, :)
        integer, allocatable, private :: order(:)
    end type local_model

contains

    pure subroutine allocate_local_model(q, n, m, stat)
        type(local_model), intent(out) :: q
        !> The number of variables, and the most points.
        integer, intent(in) :: n, m
        integer, intent(out) :: stat

        allocate (q%g(n), q%h(n, n), q%z(m, n), q%f(m), q%rises(m), q%squares(m), q%variances(m), &
            q%kernel(m, m), q%factors(m, m, 2), q%multipliers(m), q%work(m), q%warped(m, 3), &
            q%order(m), stat=stat)
    end subroutine allocate_local_model

    !> Fit the first m points. The model is not valid if no good value is above the centre's.
    pure subroutine fit_local_model(q, m, tries_rougher)
        type(local_model), intent(inout) :: q
        integer, intent(in) :: m
        !> Whether to weigh the latest misfit against a greater one, or against a smaller.
        logical, intent(in) :: tries_rougher

        q%points = m
        call measure_rises(q)
        if (.not. q%valid) return
        call form_kernel(q)
        call choose_roughness(q, tries_rougher)
        if (.not. q%valid) return
        call solve_upper(q%factors(:, :, q%chosen), q%multipliers(:m), q%valid)
        if (q%valid) call form_coefficients(q)
    end subroutine fit_local_model

    !> Whether f is bad, or far above every value that the latest model took at its word.
    pure logical function is_wall(q, f)
        type(local_model), intent(in) :: q
        real(wp), intent(in) :: f

        is_wall = is_bad(f) .or. (f - q%f(1))/jump > q%top
    end function is_wall

    !> The rises in units of a typical one. One behind a wall says only that F is not low there.
    pure subroutine measure_rises(q)
        type(local_model), intent(inout) :: q
        real(wp), parameter :: quantile = 0.6_wp, stand_in = 0.7_wp, highest = 1.0e30_wp
        real(wp) :: typical
        integer :: good, k

        associate (rises => q%rises(:q%points), order => q%order)
            rises = q%f(:q%points) - q%f(1)
            good = 0
            do k = 2, q%points
                if (rises(k) <= 0 .or. is_bad(q%f(k))) cycle
                good = good + 1
                order(good) = k
            end do
            q%valid = good > 0
            if (.not. q%valid) return
            call sort_indices(q%rises, order(:good))
            do k = good/5 + 1, good - 1
                if (rises(order(k + 1))/jump > rises(order(k))) exit
            end do
            q%top = rises(order(k))
            typical = rises(order(1 + int(quantile*k)))
            rises = merge(stand_in, min(capped_quotient(rises, typical), highest), rises > q%top)
        end associate
    end subroutine measure_rises

    !> The lower triangle. A quadratic's error grows with the distance, and so do the variances.
    pure subroutine form_kernel(q)
        type(local_model), intent(inout) :: q
        real(wp), parameter :: at_centre = 0.05_wp
        integer :: i, k, m

        m = q%points
        q%squares(:m) = 0
        do i = 1, size(q%g)
            q%squares(:m) = q%squares(:m) + q%z(:m, i)**2
        end do
        q%variances(:m) = at_centre + q%squares(:m)**2
        do k = 1, m
            associate (products => q%work(k:m), column => q%kernel(k:m, k))
                products = 0
                column = 0
                do i = 1, size(q%g)
                    products = products + q%z(k, i)*q%z(k:m, i)
                    column = column + (q%z(k, i)*q%z(k:m, i))**2
                end do
                column = (level + products*(1 + coupling*products)) &
                    + (diagonal*column + (bowl*q%squares(k))*q%squares(k:m))
            end associate
        end do
    end subroutine form_kernel

    !> Move the misfit and the knee one step towards the greatest likelihood. The multipliers are
    !> left as the solution of L u = y, for the warped rises y.
    pure subroutine choose_roughness(q, tries_rougher)
        type(local_model), intent(inout) :: q
        logical, intent(in) :: tries_rougher
        real(wp), parameter :: misfit_step = 3, least_misfit = 5.0e-5_wp, most_misfit = 0.13_wp
        real(wp), parameter :: knee_step = 1.5_wp, least_knee = 0.01_wp, most_knee = 80
        real(wp) :: greatest, knees(3), likelihood, log_slopes(3), log_volume, misfits(2), variance
        logical :: solved
        integer :: j, k, m

        m = q%points
        misfits = clipped(q%misfit*[1.0_wp, merge(misfit_step, 1/misfit_step, tries_rougher)], &
            least_misfit, most_misfit)
        knees = clipped(q%knee*[1.0_wp, knee_step, 1/knee_step], least_knee, most_knee)
        do k = 1, size(knees)
            q%work(:m) = log_ratio(knees(k) + q%rises(:m), knees(k))
            log_slopes(k) = -sum(q%work(:m))
            q%warped(:m, k) = knees(k)*q%work(:m)
        end do
        greatest = -huge(greatest)
        do j = 1, merge(1, 2, misfits(1) == misfits(2))
            call factorise_covariance(q, j, misfits(j), log_volume, solved)
            if (.not. solved) cycle
            do k = 1, size(knees)
                q%work(:m) = q%warped(:m, k)
                call solve_lower(q%factors(:, :, j), q%work(:m), solved)
                variance = dot(q%work(:m), q%work(:m))/m
                if (.not. solved .or. variance == 0) cycle
                likelihood = (log_slopes(k) - log_volume) - m*log_ratio(variance, 1.0_wp)/2
                if (likelihood <= greatest) cycle
                greatest = likelihood
                q%roughness = roughness(misfits(j), knees(k))
                q%chosen = j
                q%amplitude = sqrt(variance)
                q%multipliers(:m) = q%work(:m)
            end do
        end do
        q%valid = greatest > -huge(greatest)
    end subroutine choose_roughness

    !> Make factor j, and give the logarithm of its determinant.
    pure subroutine factorise_covariance(q, j, misfit, log_volume, solved)
        type(local_model), intent(inout) :: q
        integer, intent(in) :: j
        real(wp), intent(in) :: misfit
        real(wp), intent(out) :: log_volume
        logical, intent(out) :: solved
        integer :: k, m

        m = q%points
        do k = 1, m
            q%factors(k:m, k, j) = q%kernel(k:m, k)
            q%factors(k, k, j) = q%kernel(k, k) + misfit*q%variances(k)
        end do
        call factorise(q%factors(:, :, j), m, solved)
        log_volume = 0
        do k = 1, merge(m, 0, solved)
            log_volume = log_volume + log_ratio(q%factors(k, k, j), 1.0_wp)
        end do
    end subroutine factorise_covariance

    pure subroutine form_coefficients(q)
        type(local_model), intent(inout) :: q
        real(wp) :: shared
        integer :: i, j, m

        m = q%points
        shared = bowl*dot(q%multipliers(:m), q%squares(:m))
        do j = 1, size(q%g)
            q%g(j) = dot(q%multipliers(:m), q%z(:m, j))
            q%work(:m) = q%multipliers(:m)*q%z(:m, j)
            do i = 1, j - 1
                q%h(i, j) = coupling*dot(q%work(:m), q%z(:m, i))
                q%h(j, i) = q%h(i, j)
            end do
            q%h(j, j) = (coupling + diagonal)*dot(q%work(:m), q%z(:m, j)) + shared
        end do
    end subroutine form_coefficients

    !> The model's gradient, plus `doubt` times a random error that the points cannot rule out. That
    !> is what a fit misses of a plane drawn from the prior, when its values have random residuals.
    pure subroutine draw_gradient(q, doubt, stream, g)
        type(local_model), intent(inout) :: q
        real(wp), intent(in) :: doubt
        type(random_stream), intent(inout) :: stream
        real(wp), contiguous, intent(out) :: g(:)
        logical :: solved
        integer :: i, m

        m = q%points
        call draw_normal(stream, g)
        call draw_normal(stream, q%work(:m))
        q%work(:m) = sqrt(q%misfit*q%variances(:m))*q%work(:m)
        do i = 1, size(g)
            q%work(:m) = q%work(:m) + g(i)*q%z(:m, i)
        end do
        call solve_lower(q%factors(:, :, q%chosen), q%work(:m), solved)
        if (solved) call solve_upper(q%factors(:, :, q%chosen), q%work(:m), solved)
        if (.not. solved) q%work(:m) = 0
        do i = 1, size(g)
            g(i) = q%g(i) + (doubt*q%amplitude)*(g(i) - dot(q%work(:m), q%z(:m, i)))
        end do
    end subroutine draw_gradient
end module nag_compat_strong_local_model
