!> The matrix-vector products and rank updates, where BOBYQA spends its time.
!>
!> Every sum adds its terms one at a time in increasing order of index. Speed comes from working
!> on many sums at once, which changes no bit. Most kernels sweep down the rows with four columns
!> in hand, so that a running sum is loaded and stored once for four of its terms.
!>
!> The number of rows is a multiple of `lanes`, and vectors over rows have that length too.
module nag_compat_bobyqa_kernels
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: add_outer_product, add_outer_products, add_product, add_products, add_symmetric, &
        add_symmetric_pair, dot, get_column, largest_above, multiply_both_ways, offset_products, &
        padded, peak, project, quadratic_change, rotate_columns, set_column, squared_distances

    !> The reals in one AVX2 register.
    integer, parameter, public :: lanes = 4

contains

    !> The length rounded up to whole registers. With this for a bound the compiler can see that a
    !> loop leaves no remainder, which matters when n is small.
    pure integer function padded(length)
        integer, intent(in) :: length

        padded = iand(length + (lanes - 1), -lanes)
    end function padded

    pure integer function rows(a)
        real(wp), contiguous, intent(in) :: a(:, :)

        rows = iand(size(a, 1), -lanes)
    end function rows

    !> A number of columns that stay in the first-level cache from one sweep to the next.
    pure integer function panel_width(a)
        real(wp), contiguous, intent(in) :: a(:, :)

        panel_width = merge(64, 8, size(a, 1) <= 32)
    end function panel_width

    pure real(wp) function dot(n, u, v)
        integer, value :: n
        real(wp), intent(in) :: u(n), v(n)
        integer :: i

        dot = 0
        !GCC$ novector
        do i = 1, n
            dot = dot + u(i)*v(i)
        end do
    end function dot

    !> The index of the first of the largest entries, or 0 if none is above `threshold`.
    pure integer function largest_above(n, v, threshold) result(place)
        integer, value :: n
        real(wp), intent(in) :: v(n)
        real(wp), value :: threshold
        integer :: i

        place = 0
        do i = 1, n
            place = merge(i, place, v(i) > threshold)
            threshold = max(threshold, v(i))
        end do
    end function largest_above

    !> The largest entry, or 0 if that is larger.
    pure real(wp) function peak(n, v)
        integer, value :: n
        real(wp), intent(in) :: v(lanes, padded(n)/lanes)
        real(wp) :: peaks(lanes)
        integer :: i

        peaks = 0
        do i = 1, size(v, 2)
            peaks = max(peaks, v(:, i))
        end do
        peak = max(max(peaks(1), peaks(2)), max(peaks(3), peaks(4)))
    end function peak

    !> y = column j of A
    pure subroutine get_column(a, j, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        integer, value :: j
        real(wp), intent(inout) :: y(size(a, 1))

        y(:rows(a)) = a(:rows(a), j)
    end subroutine get_column

    !> column j of A = x
    pure subroutine set_column(a, j, x)
        real(wp), contiguous, intent(inout) :: a(:, :)
        integer, value :: j
        real(wp), intent(in) :: x(size(a, 1))

        a(:rows(a), j) = x(:rows(a))
    end subroutine set_column

    !> y = y + A x
    pure subroutine add_product(a, x, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: i, j

        do j = 1, size(a, 2) - 3, 4
            do i = 1, rows(a)
                y(i) = (((y(i) + a(i, j)*x(j)) + a(i, j + 1)*x(j + 1)) + a(i, j + 2)*x(j + 2)) &
                    + a(i, j + 3)*x(j + 3)
            end do
        end do
        do j = j, size(a, 2)
            do i = 1, rows(a)
                y(i) = y(i) + a(i, j)*x(j)
            end do
        end do
    end subroutine add_product

    !> y = y + A u + B v in rows first + 1 to last, taking a column of A and one of B in turn.
    pure subroutine add_products(first, last, a, u, b, v, y)
        !> Multiples of `lanes`.
        integer, value :: first, last
        real(wp), contiguous, intent(in) :: a(:, :), b(:, :)
        real(wp), intent(in) :: u(size(a, 2)), v(size(a, 2))
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: i, j

        do j = 1, size(a, 2) - 1, 2
            do i = first + 1, first + iand(last - first, -lanes)
                y(i) = (((y(i) + a(i, j)*u(j)) + b(i, j)*v(j)) + a(i, j + 1)*u(j + 1)) &
                    + b(i, j + 1)*v(j + 1)
            end do
        end do
        if (j > size(a, 2)) return
        do i = first + 1, first + iand(last - first, -lanes)
            y(i) = (y(i) + a(i, j)*u(j)) + b(i, j)*v(j)
        end do
    end subroutine add_products

    !> y(k) = y(k) + |row k of A|^2
    pure subroutine add_row_squares(a, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: i, j

        do j = 1, size(a, 2) - 3, 4
            do i = 1, rows(a)
                y(i) = (((y(i) + a(i, j)**2) + a(i, j + 1)**2) + a(i, j + 2)**2) + a(i, j + 3)**2
            end do
        end do
        do j = j, size(a, 2)
            do i = 1, rows(a)
                y(i) = y(i) + a(i, j)**2
            end do
        end do
    end subroutine add_row_squares

    !> y = A' x, over the first `length` rows. These sums run along memory, so they cannot share
    !> a register; eight at a time keep the scalar units busy.
    pure subroutine column_dots(length, a, x, y)
        integer, value :: length
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(length)
        real(wp), intent(inout) :: y(size(a, 2))
        real(wp) :: eight(8), four(4)
        integer :: i, j

        do j = 1, size(a, 2) - 7, 8
            eight = 0
            !GCC$ novector
            do i = 1, length
                eight = eight + a(i, j:j + 7)*x(i)
            end do
            y(j:j + 7) = eight
        end do
        do j = j, size(a, 2) - 3, 4
            four = 0
            !GCC$ novector
            do i = 1, length
                four = four + a(i, j:j + 3)*x(i)
            end do
            y(j:j + 3) = four
        end do
        do j = j, size(a, 2)
            y(j) = dot(length, a(:, j), x)
        end do
    end subroutine column_dots

    !> v = A' u and y = y + A x, in one pass over A. Rows after `length` must be zero.
    pure subroutine multiply_both_ways(length, a, u, v, x, y)
        integer, value :: length
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: u(length), x(size(a, 2))
        real(wp), intent(inout) :: v(size(a, 2)), y(size(a, 1))
        integer :: first, last

        do first = 1, size(a, 2), panel_width(a)
            last = min(first + panel_width(a) - 1, size(a, 2))
            call add_product(a(:, first:last), x(first), y)
            call column_dots(length, a(:, first:last), u, v(first))
        end do
    end subroutine multiply_both_ways

    !> v = A' u and y = y + A v, in one pass over A. Rows after `length` must be zero.
    pure subroutine project(length, a, u, v, y, squares)
        integer, value :: length
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: u(length)
        real(wp), intent(inout) :: v(size(a, 2)), y(size(a, 1))
        !> The square of each row is added to this.
        real(wp), intent(inout), optional :: squares(size(a, 1))
        integer :: first, last

        do first = 1, size(a, 2), panel_width(a)
            last = min(first + panel_width(a) - 1, size(a, 2))
            if (present(squares)) call add_row_squares(a(:, first:last), squares)
            call column_dots(length, a(:, first:last), u, v(first))
            call add_product(a(:, first:last), v(first), y)
        end do
    end subroutine project

    !> y(k) = |row k of A - x|^2
    pure subroutine squared_distances(a, x, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: i, j

        y(:rows(a)) = 0
        do j = 1, size(a, 2) - 3, 4
            do i = 1, rows(a)
                y(i) = (((y(i) + (a(i, j) - x(j))**2) + (a(i, j + 1) - x(j + 1))**2) &
                    + (a(i, j + 2) - x(j + 2))**2) + (a(i, j + 3) - x(j + 3))**2
            end do
        end do
        do j = j, size(a, 2)
            do i = 1, rows(a)
                y(i) = y(i) + (a(i, j) - x(j))**2
            end do
        end do
    end subroutine squared_distances

    !> y(k) = <row k of A - x, g>
    pure subroutine offset_products(a, x, g, y)
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2)), g(size(a, 2))
        real(wp), intent(inout) :: y(size(a, 1))
        integer :: i, j

        y(:rows(a)) = 0
        do j = 1, size(a, 2) - 3, 4
            do i = 1, rows(a)
                y(i) = (((y(i) + (a(i, j) - x(j))*g(j)) + (a(i, j + 1) - x(j + 1))*g(j + 1)) &
                    + (a(i, j + 2) - x(j + 2))*g(j + 2)) + (a(i, j + 3) - x(j + 3))*g(j + 3)
            end do
        end do
        do j = j, size(a, 2)
            do i = 1, rows(a)
                y(i) = y(i) + (a(i, j) - x(j))*g(j)
            end do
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
            !GCC$ novector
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
        integer :: i, j

        do j = 1, size(a, 2)
            do i = 1, rows(a)
                a(i, j) = a(i, j) + u(i)*v(j)
            end do
        end do
    end subroutine add_outer_product

    !> A = (A + u v') + p q'
    pure subroutine add_outer_products(a, u, v, p, q)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 2)), p(size(a, 1)), q(size(a, 2))
        integer :: i, j

        do j = 1, size(a, 2)
            do i = 1, rows(a)
                a(i, j) = (a(i, j) + u(i)*v(j)) + p(i)*q(j)
            end do
        end do
    end subroutine add_outer_products

    !> A = A + u v' in the upper triangle, and its mirror image in the lower.
    pure subroutine add_symmetric(a, u, v)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 1))
        integer :: i, j, edge

        do j = 1, size(a, 2)
            edge = padded(j)
            do i = 1, edge
                a(i, j) = a(i, j) + u(i)*v(j)
            end do
            do i = edge + 1, edge + iand(rows(a) - edge, -lanes)
                a(i, j) = a(i, j) + u(j)*v(i)
            end do
        end do
        call mirror_diagonal_blocks(a)
    end subroutine add_symmetric

    !> A = (A + u v') + p q' in the upper triangle, and its mirror image in the lower.
    pure subroutine add_symmetric_pair(a, u, v, p, q)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 1)), p(size(a, 1)), q(size(a, 1))
        integer :: i, j, edge

        do j = 1, size(a, 2)
            edge = padded(j)
            do i = 1, edge
                a(i, j) = (a(i, j) + u(i)*v(j)) + p(i)*q(j)
            end do
            do i = edge + 1, edge + iand(rows(a) - edge, -lanes)
                a(i, j) = (a(i, j) + u(j)*v(i)) + p(j)*q(i)
            end do
        end do
        call mirror_diagonal_blocks(a)
    end subroutine add_symmetric_pair

    !> The symmetric updates use the upper formula down to the end of the register that holds the
    !> diagonal. This puts right the few entries below the diagonal.
    pure subroutine mirror_diagonal_blocks(a)
        real(wp), contiguous, intent(inout) :: a(:, :)
        integer :: i, j, corner

        do corner = 0, size(a, 2) - 2, lanes
            do j = 2, lanes
                if (corner + j > size(a, 2)) exit
                do i = 1, j - 1
                    a(corner + j, corner + i) = a(corner + i, corner + j)
                end do
            end do
        end do
    end subroutine mirror_diagonal_blocks

    !> Reduce row t of A to its first entry by rotating column 1 with each other column in turn.
    !> An entry no larger than `negligible` is set to zero without a rotation.
    pure subroutine rotate_columns(a, t, negligible)
        real(wp), contiguous, intent(inout) :: a(:, :)
        integer, value :: t
        real(wp), value :: negligible
        real(wp) :: pivot, entry, length, cosine, sine
        integer :: j

        ! `pivot` repeats a(t, 1), so that the next angle need not wait for the sweep.
        pivot = a(t, 1)
        do j = 2, size(a, 2)
            entry = a(t, j)
            if (abs(entry) > negligible) then
                length = sqrt(pivot**2 + entry**2)
                cosine = pivot/length
                sine = entry/length
                pivot = cosine*pivot + sine*entry
                call rotate_pair(rows(a), a(:, 1), a(:, j), cosine, sine)
            end if
            a(t, j) = 0
        end do
    end subroutine rotate_columns

    pure subroutine rotate_pair(length, u, v, cosine, sine)
        integer, value :: length
        real(wp), intent(inout) :: u(length), v(length)
        real(wp), value :: cosine, sine
        real(wp) :: old_u
        integer :: i

        do i = 1, length
            old_u = u(i)
            u(i) = cosine*old_u + sine*v(i)
            v(i) = cosine*v(i) - sine*old_u
        end do
    end subroutine rotate_pair
end module nag_compat_bobyqa_kernels
