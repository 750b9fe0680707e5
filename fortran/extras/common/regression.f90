!> Quadratic models of F, fitted by weighted least squares to values that are already known.
module nag_compat_regression
    use nag_compat_algebra, only: dot, solve_positive
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: allocate_model, fit, height_of, minimise_within, terms_of

    !> A full quadratic costs n**6 operations to fit, so beyond this n there are no cross terms.
    integer, parameter :: most_coupled = 30

    !> g.z + z.Hz/2 in the caller's coordinates. It is F apart from an offset and a positive factor.
    type, public :: model
        logical :: valid = .false.
        real(wp), allocatable :: g(:), h(:, :)
        !> The caller puts the points to fit here, with their values and the weights of their
        !> residuals. No coordinate may exceed 1e12 in size.
        real(wp), allocatable :: z(:, :), values(:), weights(:)
        !> The normal equations, and one row of the design.
        real(wp), allocatable, private :: normal(:, :), coefficients(:), row(:)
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
        allocate (q%g(n), q%h(n, n), q%z(n, most_points), q%values(most_points), &
            q%weights(most_points), q%normal(p, p), q%coefficients(p), q%row(p), stat=stat)
    end subroutine allocate_model

    !> Fit the good values among the first m points. If they are few, the model goes without its
    !> cross terms, or is linear. It is not valid if they are too few for that, or all equal.
    pure subroutine fit(q, m)
        type(model), intent(inout) :: q
        integer, intent(in) :: m
        real(wp) :: least, greatest
        integer :: good, k, n, p

        good = 0
        least = huge(least)
        greatest = -huge(least)
        do k = 1, m
            if (is_bad(q%values(k))) cycle
            good = good + 1
            least = min(least, q%values(k))
            greatest = max(greatest, q%values(k))
        end do
        n = size(q%g)
        p = terms_of(n)
        if (good <= p + p/10) p = 2*n + 1
        if (good <= p + p/10) p = n + 1
        q%valid = good > p .and. greatest > least
        if (.not. q%valid) return

        call form_normal_equations(q, m, p, least, greatest - least)
        call solve_positive(q%normal, q%coefficients(:p), q%valid)
        if (q%valid) call unpack_coefficients(q)
    end subroutine fit

    !> The equations for p terms and the values (F - least)/spread.
    !> The terms are 1, each z(i), each z(i)**2/2, and each z(i) z(j) with i < j.
    pure subroutine form_normal_equations(q, m, p, least, spread)
        type(model), intent(inout) :: q
        integer, intent(in) :: m, p
        real(wp), intent(in) :: least, spread
        !> Enough to determine a term that the points leave open.
        real(wp), parameter :: ridge = 1.0e-13_wp, least_ridge = 1.0e-30_wp
        real(wp) :: y
        integer :: j, k, last, n

        n = size(q%g)
        q%normal(:p, :p) = 0
        q%coefficients(:) = 0
        do k = 1, m
            if (is_bad(q%values(k))) cycle
            q%row(1) = 1
            q%row(2:n + 1) = q%z(:, k)
            q%row(n + 2:2*n + 1) = q%z(:, k)**2/2
            last = 2*n + 1
            do j = 2, merge(n, 0, p > last)
                q%row(last + 1:last + j - 1) = q%z(:j - 1, k)*q%z(j, k)
                last = last + j - 1
            end do
            q%row(:p) = q%weights(k)*q%row(:p)
            y = q%weights(k)*((q%values(k) - least)/spread)
            do j = 1, p
                q%normal(j:p, j) = q%normal(j:p, j) + q%row(j)*q%row(j:p)
            end do
            q%coefficients(:p) = q%coefficients(:p) + y*q%row(:p)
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
end module nag_compat_regression
