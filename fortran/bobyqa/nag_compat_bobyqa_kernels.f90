!> The matrix-vector products and rank updates, where BOBYQA spends its time.
!>
!> Every sum adds its terms one at a time in increasing order of index. Speed comes from working
!> on many sums at once, which changes no bit. The number of rows is a multiple of `lanes`.
module nag_compat_bobyqa_kernels
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: add_outer_product, add_outer_products, add_product, add_products, add_symmetric, &
        add_symmetric_pair, column_dots, dot, offset_products, quadratic_change, rotate_columns, &
        row_squares, squared_distances

    !> The reals in one AVX2 register.
    integer, parameter, public :: lanes = 4

contains

    pure real(wp) function dot(n, u, v)
        integer, value :: n
        real(wp), intent(in) :: u(n), v(n)
        integer :: i

        dot = 0
        do i = 1, n
            dot = dot + u(i)*v(i)
        end do
    end function dot

    !> y = y + A x
    pure subroutine add_product(a, x, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: j

        do j = 1, size(a, 2)
            y = y + a(:, j)*x(j)
        end do
    end subroutine add_product

    !> y = y + A u + B v, taking a column of A and a column of B in turn.
    pure subroutine add_products(a, u, b, v, y)
        real(wp), contiguous, intent(in) :: a(:, :), b(:, :)
        real(wp), intent(in) :: u(size(a, 2)), v(size(a, 2))
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: j

        do j = 1, size(a, 2)
            y = (y + a(:, j)*u(j)) + b(:, j)*v(j)
        end do
    end subroutine add_products

    !> y = A' x
    pure subroutine column_dots(a, x, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 1))
        real(wp), intent(out) :: y(size(a, 2))
        integer :: j

        do j = 1, size(a, 2)
            y(j) = dot(size(a, 1), a(:, j), x)
        end do
    end subroutine column_dots

    !> y(k) = |row k of A|^2
    pure subroutine row_squares(a, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(out) :: y(size(a, 1))
        integer :: j

        y = 0
        do j = 1, size(a, 2)
            y = y + a(:, j)**2
        end do
    end subroutine row_squares

    !> y(k) = |row k of A - x|^2
    pure subroutine squared_distances(a, x, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(out) :: y(size(a, 1))
        integer :: j

        y = 0
        do j = 1, size(a, 2)
            y = y + (a(:, j) - x(j))**2
        end do
    end subroutine squared_distances

    !> y(k) = <row k of A - x, g>
    pure subroutine offset_products(a, x, g, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2)), g(size(a, 2))
        real(wp), intent(out) :: y(size(a, 1))
        integer :: j

        y = 0
        do j = 1, size(a, 2)
            y = y + (a(:, j) - x(j))*g(j)
        end do
    end subroutine offset_products

    !> <g, d> + <d, A d>/2 for a symmetric A, as one sum over its upper triangle.
    pure real(wp) function quadratic_change(a, g, d) result(total)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: g(size(a, 2)), d(size(a, 2))
        integer :: i, j

        total = 0
        do j = 1, size(a, 2)
            total = total + d(j)*g(j)
            do i = 1, j - 1
                total = total + a(i, j)*(d(i)*d(j))
            end do
            total = total + a(j, j)*(0.5_wp*d(j)**2)
        end do
    end function quadratic_change

    !> A = A + u v'
    pure subroutine add_outer_product(a, u, v)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 2))
        integer :: j

        do j = 1, size(a, 2)
            a(:, j) = a(:, j) + u*v(j)
        end do
    end subroutine add_outer_product

    !> A = (A + u v') + p q'
    pure subroutine add_outer_products(a, u, v, p, q)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 2)), p(size(a, 1)), q(size(a, 2))
        integer :: j

        do j = 1, size(a, 2)
            a(:, j) = (a(:, j) + u*v(j)) + p*q(j)
        end do
    end subroutine add_outer_products

    !> A = A + u v' in the upper triangle, and its mirror image in the lower.
    pure subroutine add_symmetric(a, u, v)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 1))
        integer :: j

        do j = 1, size(a, 2)
            a(:j, j) = a(:j, j) + u(:j)*v(j)
            a(j + 1:, j) = a(j + 1:, j) + u(j)*v(j + 1:)
        end do
    end subroutine add_symmetric

    !> A = (A + u v') + p q' in the upper triangle, and its mirror image in the lower.
    pure subroutine add_symmetric_pair(a, u, v, p, q)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 1)), p(size(a, 1)), q(size(a, 1))
        integer :: j

        do j = 1, size(a, 2)
            a(:j, j) = (a(:j, j) + u(:j)*v(j)) + p(:j)*q(j)
            a(j + 1:, j) = (a(j + 1:, j) + u(j)*v(j + 1:)) + p(j)*q(j + 1:)
        end do
    end subroutine add_symmetric_pair

    !> Reduce row t of A to its first entry by rotating column 1 with each other column in turn.
    !> An entry no larger than `negligible` is set to zero without a rotation.
    pure subroutine rotate_columns(a, t, negligible)
        integer, value :: t
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), value :: negligible
        real(wp) :: length, cosine, sine, first
        integer :: j, k

        do j = 2, size(a, 2)
            if (abs(a(t, j)) > negligible) then
                length = sqrt(a(t, 1)**2 + a(t, j)**2)
                cosine = a(t, 1)/length
                sine = a(t, j)/length
                do k = 1, size(a, 1)
                    first = a(k, 1)
                    a(k, 1) = cosine*first + sine*a(k, j)
                    a(k, j) = cosine*a(k, j) - sine*first
                end do
            end if
            a(t, j) = 0
        end do
    end subroutine rotate_columns
end module nag_compat_bobyqa_kernels
