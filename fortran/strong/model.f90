!> Quadratic models of F, fitted by weighted least squares to points that are already known.
module nag_compat_strong_model
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_points, only: point_list
    use nag_compat_strong_algebra, only: dot, solve_positive
    use nag_compat_strong_frame, only: frame, to_frame
    implicit none
    private
    public :: allocate_model, fit, height_of, minimise_within, terms_of

    !> A full quadratic costs n**6 operations to fit, so beyond this n there are no cross terms.
    integer, parameter :: most_coupled = 30

    !> g.z + z.Hz/2 in a frame's coordinates. It is F apart from an offset and a positive factor.
    type, public :: model
        logical :: valid = .false.
        real(wp), allocatable :: g(:), h(:, :)
        !> The share of the variance of the values that the model leaves unexplained, allowing for
        !> the number of its terms.
        real(wp) :: unexplained = 1
        !> The caller lists the points to fit here, and the weights of their residuals.
        integer, allocatable :: points(:)
        real(wp), allocatable :: weights(:)
        !> The normal equations, and one row of the design.
        real(wp), allocatable, private :: normal(:, :), right(:), coefficients(:), row(:), z(:)
    end type model

contains

    !> The number of terms in the fullest model in n variables.
    pure integer function terms_of(n)
        integer, intent(in) :: n

        terms_of = 2*n + 1
        if (n <= most_coupled) terms_of = (n + 1)*(n + 2)/2
    end function terms_of

    pure subroutine allocate_model(q, n, most_points, stat)
        type(model), intent(out) :: q
        integer, intent(in) :: n, most_points
        integer, intent(out) :: stat
        integer :: p

        p = terms_of(n)
        allocate (q%g(n), q%h(n, n), q%points(most_points), q%weights(most_points), &
            q%normal(p, p), q%right(p), q%coefficients(p), q%row(p), q%z(n), stat=stat)
    end subroutine allocate_model

    !> Fit the good values among the first m points. If they are few, the model goes without its
    !> cross terms, or is linear. It is not valid if they are too few for that, or all equal.
    pure subroutine fit(q, known, fr, m)
        type(model), intent(inout) :: q
        type(point_list), intent(in) :: known
        type(frame), intent(in) :: fr
        integer, intent(in) :: m
        real(wp) :: least, greatest, squares, variance, residual
        integer :: good, k, n, p

        good = 0
        least = huge(least)
        greatest = -huge(least)
        do k = 1, m
            if (is_bad(known%f(q%points(k)))) cycle
            good = good + 1
            least = min(least, known%f(q%points(k)))
            greatest = max(greatest, known%f(q%points(k)))
        end do
        n = size(q%g)
        p = terms_of(n)
        if (good <= p + p/10) p = 2*n + 1
        if (good <= p + p/10) p = n + 1
        q%valid = good > p .and. greatest > least
        if (.not. q%valid) return

        call form_normal_equations(q, known, fr, m, p, least, greatest - least, squares)
        variance = squares - q%right(1)**2/q%normal(1, 1)
        q%coefficients(:) = q%right
        call solve_positive(q%normal, q%coefficients(:p), q%valid)
        if (.not. q%valid) return
        call unpack_coefficients(q)
        residual = (squares - dot(q%right, q%coefficients))*(real(good - 1, wp)/(good - p))
        q%unexplained = 1
        if (abs(residual) < variance) q%unexplained = residual/variance
    end subroutine fit

    !> The equations for p terms and the values (F - least)/spread, whose weighted sum of squares is
    !> returned too. The terms are 1, each z(i), each z(i)**2/2, and each z(i) z(j) with i < j.
    pure subroutine form_normal_equations(q, known, fr, m, p, least, spread, squares)
        type(model), intent(inout) :: q
        type(point_list), intent(in) :: known
        type(frame), intent(in) :: fr
        integer, intent(in) :: m, p
        real(wp), intent(in) :: least, spread
        real(wp), intent(out) :: squares
        !> Enough to determine a term that the points leave open.
        real(wp), parameter :: ridge = 1.0e-13_wp, least_ridge = 1.0e-30_wp
        real(wp) :: y
        integer :: j, k, last, n

        n = size(q%g)
        q%normal(:p, :p) = 0
        q%right(:) = 0
        squares = 0
        do k = 1, m
            if (is_bad(known%f(q%points(k)))) cycle
            call to_frame(fr, known%x(:, q%points(k)), q%z)
            q%row(1) = 1
            q%row(2:n + 1) = q%z
            q%row(n + 2:2*n + 1) = q%z*q%z/2
            last = 2*n + 1
            do j = 2, merge(n, 0, p > last)
                q%row(last + 1:last + j - 1) = q%z(:j - 1)*q%z(j)
                last = last + j - 1
            end do
            q%row(:p) = q%weights(k)*q%row(:p)
            y = q%weights(k)*((known%f(q%points(k)) - least)/spread)
            do j = 1, p
                q%normal(j:p, j) = q%normal(j:p, j) + q%row(j)*q%row(j:p)
            end do
            q%right(:p) = q%right(:p) + y*q%row(:p)
            squares = squares + y*y
        end do
        do j = 1, p
            q%normal(j, j) = q%normal(j, j) + (ridge*q%normal(j, j) + least_ridge)
        end do
    end subroutine form_normal_equations

    pure subroutine unpack_coefficients(q)
        type(model), intent(inout) :: q
        integer :: i, j, last, n

        n = size(q%g)
        q%g(:) = q%coefficients(2:n + 1)
        q%h(:, :) = 0
        last = 2*n + 1
        do j = 1, n
            q%h(j, j) = q%coefficients(n + 1 + j)
            do i = 1, merge(j - 1, 0, n <= most_coupled)
                last = last + 1
                q%h(i, j) = q%coefficients(last)
                q%h(j, i) = q%coefficients(last)
            end do
        end do
    end subroutine unpack_coefficients

    pure real(wp) function height_of(q, z) result(height)
        type(model), intent(in) :: q
        real(wp), contiguous, intent(in) :: z(:)
        integer :: j

        height = 0
        do j = 1, size(z)
            height = height + z(j)*(q%g(j) + dot(q%h(:, j), z)/2)
        end do
    end function height_of

    !> The model's minimiser, or a damped Newton step towards it that is no longer than `radius`.
    pure subroutine minimise_within(q, radius, z)
        type(model), intent(inout) :: q
        real(wp), intent(in) :: radius
        real(wp), contiguous, intent(out) :: z(:)
        integer, parameter :: most_doublings = 60
        real(wp) :: damping
        logical :: solved
        integer :: doubling, i, n

        n = size(z)
        damping = 0
        do doubling = 0, most_doublings
            q%normal(:n, :n) = q%h
            do i = 1, n
                q%normal(i, i) = q%normal(i, i) + damping
            end do
            z(:) = -q%g
            call solve_positive(q%normal, z, solved)
            if (solved) solved = dot(z, z) <= radius**2
            if (solved) return
            damping = max(2*damping, sqrt(dot(q%g, q%g))/(32*radius))
        end do
        z(:) = 0
    end subroutine minimise_within
end module nag_compat_strong_model
