!> Small dense linear algebra and sorting, with every sum in a fixed order.
module nag_compat_algebra
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: add_outer_product, diagonalise, dot, factorise, set_identity, solve_lower, &
        solve_positive, solve_upper, sort_indices

    !> No factor or solution of a system may have an element that is larger than this.
    real(wp), parameter :: enormous = 1.0e60_wp

contains

    pure real(wp) function dot(a, b)
        real(wp), contiguous, intent(in) :: a(:), b(:)
        integer :: i

        dot = 0
        do i = 1, size(a)
            dot = dot + a(i)*b(i)
        end do
    end function dot

    pure subroutine set_identity(a)
        real(wp), contiguous, intent(out) :: a(:, :)
        integer :: i

        a(:, :) = 0
        do i = 1, size(a, 1)
            a(i, i) = 1
        end do
    end subroutine set_identity

    !> Add weight v v^T to A, keeping it exactly symmetric.
    pure subroutine add_outer_product(a, weight, v)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: weight
        real(wp), contiguous, intent(in) :: v(:)
        integer :: j

        do j = 1, size(v)
            if (v(j) /= 0) a(:, j) = a(:, j) + weight*(v(j)*v)
        end do
    end subroutine add_outer_product

    !> Overwrite b with the solution of A x = b, by Cholesky's method. Only the leading lower
    !> triangle of A is read, and it is destroyed. `solved` is false if A is not safely positive
    !> definite, or if x would be enormous. The data should be of moderate size.
    pure subroutine solve_positive(a, b, solved)
        real(wp), contiguous, intent(inout) :: a(:, :), b(:)
        logical, intent(out) :: solved

        call factorise(a, size(b), solved)
        if (solved) call solve_lower(a, b, solved)
        if (solved) call solve_upper(a, b, solved)
    end subroutine solve_positive

    !> Replace the lower triangle of the leading n by n part of A by L, where L L^T = A.
    pure subroutine factorise(a, n, solved)
        real(wp), contiguous, intent(inout) :: a(:, :)
        integer, intent(in) :: n
        logical, intent(out) :: solved
        real(wp), parameter :: least_pivot = 1.0e-60_wp
        real(wp) :: diagonal, factor
        integer :: i, j, k

        solved = .false.
        do j = 1, n
            diagonal = a(j, j)
            ! Four columns in a pass save most of the stores, and leave the order as it is.
            do k = 1, j - 4, 4
                do i = j, n
                    a(i, j) = (((a(i, j) - a(j, k)*a(i, k)) - a(j, k + 1)*a(i, k + 1)) &
                        - a(j, k + 2)*a(i, k + 2)) - a(j, k + 3)*a(i, k + 3)
                end do
            end do
            do k = j - mod(j - 1, 4), j - 1
                factor = a(j, k)
                do i = j, n
                    a(i, j) = a(i, j) - factor*a(i, k)
                end do
            end do
            if (a(j, j) <= max(epsilon(diagonal)*abs(diagonal), least_pivot)) return
            factor = sqrt(a(j, j))
            a(j:n, j) = a(j:n, j)/factor
            if (any(abs(a(j:n, j)) > enormous)) return
        end do
        solved = .true.
    end subroutine factorise

    !> Overwrite b with the solution of L x = b, unless that is enormous.
    pure subroutine solve_lower(l, b, solved)
        real(wp), contiguous, intent(in) :: l(:, :)
        real(wp), contiguous, intent(inout) :: b(:)
        logical, intent(out) :: solved
        real(wp) :: x
        integer :: j, n

        n = size(b)
        solved = .false.
        do j = 1, n
            x = b(j)/l(j, j)
            if (abs(x) > enormous) return
            b(j) = x
            b(j + 1:) = b(j + 1:) - l(j + 1:n, j)*x
        end do
        solved = .true.
    end subroutine solve_lower

    !> The same for L^T x = b.
    pure subroutine solve_upper(l, b, solved)
        real(wp), contiguous, intent(in) :: l(:, :)
        real(wp), contiguous, intent(inout) :: b(:)
        logical, intent(out) :: solved
        integer :: j, n

        n = size(b)
        solved = .false.
        do j = n, 1, -1
            b(j) = (b(j) - dot(l(j + 1:n, j), b(j + 1:n)))/l(j, j)
            if (abs(b(j)) > enormous) return
        end do
        solved = .true.
    end subroutine solve_upper

    !> Make the symmetric A diagonal by Jacobi's rotations, and apply them to the columns of V.
    !> A coordinate that is coupled to no other is left exactly as it is.
    pure subroutine diagonalise(a, v)
        real(wp), contiguous, intent(inout) :: a(:, :), v(:, :)
        integer, parameter :: most_sweeps = 30
        real(wp), parameter :: negligible = 1.0e-9_wp
        logical :: rotated
        integer :: p, q, sweep

        do sweep = 1, most_sweeps
            rotated = .false.
            do q = 2, size(a, 1)
                do p = 1, q - 1
                    if (abs(a(p, q)) <= negligible*(sqrt(abs(a(p, p)))*sqrt(abs(a(q, q))))) cycle
                    if (abs(a(p, q)) <= epsilon(a)*abs(a(q, q) - a(p, p))) cycle
                    call rotate(a, v, p, q)
                    rotated = .true.
                end do
            end do
            if (.not. rotated) exit
        end do
    end subroutine diagonalise

    !> The rotation that annihilates A(p, q).
    pure subroutine rotate(a, v, p, q)
        real(wp), contiguous, intent(inout) :: a(:, :), v(:, :)
        integer, intent(in) :: p, q
        real(wp) :: app, aqq, c, old, s, tangent, theta
        integer :: i

        theta = (a(q, q) - a(p, p))/(2*a(p, q))
        tangent = 1/(abs(theta) + sqrt(theta*theta + 1))
        if (theta < 0) tangent = -tangent
        c = 1/sqrt(tangent*tangent + 1)
        s = tangent*c
        app = a(p, p) - tangent*a(p, q)
        aqq = a(q, q) + tangent*a(p, q)
        do i = 1, size(a, 1)
            old = a(i, p)
            a(i, p) = c*old - s*a(i, q)
            a(i, q) = s*old + c*a(i, q)
            old = v(i, p)
            v(i, p) = c*old - s*v(i, q)
            v(i, q) = s*old + c*v(i, q)
        end do
        a(p, p) = app
        a(q, q) = aqq
        a(p, q) = 0
        a(q, p) = 0
        do i = 1, size(a, 1)
            a(p, i) = a(i, p)
            a(q, i) = a(i, q)
        end do
    end subroutine rotate

    !> Arrange indices into `keys` by increasing key, the lower index first on a tie (Shell's sort).
    pure subroutine sort_indices(keys, order)
        real(wp), contiguous, intent(in) :: keys(:)
        integer, contiguous, intent(inout) :: order(:)
        integer :: gap, i, j, moving

        gap = size(order)
        do while (gap > 1)
            gap = (gap + 1)/3
            do i = gap + 1, size(order)
                moving = order(i)
                do j = i, gap + 1, -gap
                    if (keys(order(j - gap)) < keys(moving)) exit
                    if (keys(order(j - gap)) == keys(moving) .and. order(j - gap) < moving) exit
                    order(j) = order(j - gap)
                end do
                order(j) = moving
            end do
        end do
    end subroutine sort_indices
end module nag_compat_algebra
