!> The matrix-vector products and rank updates, where BOBYQA spends its time.
!>
!> Every sum adds its terms one at a time in increasing order of index. Speed comes from working
!> on many sums at once, which changes no bit.
!>
!> A matrix has padded(rows) rows, and a vector over its rows has that length too. `rows` is passed
!> by value, so that where it is a constant the compiler can unroll the loops over registers.
module nag_compat_bobyqa_kernels
    use nag_compat_bobyqa_target, only: fixed_m_rows, lanes
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: add_multiple, add_outer_product, add_outer_products, add_product, add_products, &
        add_symmetric, add_symmetric_pair, add_upper_pair, add_upper_square, &
 mirror_upper_triangle, clear, copy, dot, largest_above, multiply_both_ways, &
        offset_products, padded, peak, project, quadratic_change, rotate_columns, &
        squared_distances

    !> The most registers of running sums that a strip of rows may take.
    integer, parameter :: strip_registers = 8
    !> The most columns whose inner products are formed together.
    integer, parameter :: tile_width = 2*lanes

contains

    !> The length rounded up to whole registers. With this for a bound the compiler can see that a
    !> loop leaves no remainder, which matters when n is small.
    pure integer function padded(length)
        integer, value :: length

        padded = iand(length + (lanes - 1), -lanes)
    end function padded

    !> The last of some columns from `first` that stay in the first-level cache between two sweeps.
    pure integer function panel_end(rows, first, columns) result(last)
        integer, value :: rows, first, columns

        last = columns
        if (fixed_m_rows > 0) return
        last = min(last, first - 1 + merge(64, tile_width, rows <= 64))
    end function panel_end

    pure real(wp) function dot(n, u, v)
        integer, value :: n
        real(wp), intent(in) :: u(n), v(n)
        integer :: i

        dot = 0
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
    pure real(wp) function peak(rows, v)
        integer, value :: rows
        real(wp), intent(in) :: v(padded(rows))
        real(wp) :: peaks(lanes)
        integer :: i, first

        call clear(lanes, peaks)
        do first = 0, padded(rows) - lanes, lanes
            !$omp simd
            do i = 1, lanes
                peaks(i) = max(peaks(i), v(first + i))
            end do
        end do
        peak = peaks(1)
        do i = 2, lanes
            peak = max(peak, peaks(i))
        end do
    end function peak

    !> y = 0
    pure subroutine clear(rows, y)
        integer, value :: rows
        real(wp), intent(out) :: y(padded(rows))
        integer :: i

        !$omp simd
        do i = 1, padded(rows)
            y(i) = 0
        end do
    end subroutine clear

    !> y = x
    pure subroutine copy(rows, x, y)
        integer, value :: rows
        real(wp), intent(in) :: x(padded(rows))
        real(wp), intent(out) :: y(padded(rows))
        integer :: i

        !$omp simd
        do i = 1, padded(rows)
            y(i) = x(i)
        end do
    end subroutine copy

    !> y = y + c x
    pure subroutine add_multiple(rows, c, x, y)
        integer, value :: rows
        real(wp), value :: c
        real(wp), intent(in) :: x(padded(rows))
        real(wp), intent(inout) :: y(padded(rows))
        integer :: i

        !$omp simd
        do i = 1, padded(rows)
            y(i) = y(i) + c*x(i)
        end do
    end subroutine add_multiple

    !> y = y + A x
    pure subroutine add_product(rows, a, x, y)
        integer, value :: rows
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(inout) :: y(padded(rows))

        call add_panel_product(rows, size(a, 2), a, x, y)
    end subroutine add_product

    !> The same for a panel of adjacent columns. Each short length has its own code, in which y
    !> stays in registers.
    pure subroutine add_panel_product(rows, columns, a, x, y)
        integer, value :: rows, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(columns)
        real(wp), intent(inout) :: y(padded(rows))

        select case (padded(rows))
        case (lanes)
            call add_columns(lanes, columns, a, x, y)
        case (2*lanes)
            call add_columns(2*lanes, columns, a, x, y)
        case (3*lanes)
            call add_columns(3*lanes, columns, a, x, y)
        case (4*lanes)
            call add_columns(4*lanes, columns, a, x, y)
        case (5*lanes)
            call add_columns(5*lanes, columns, a, x, y)
        case (6*lanes)
            call add_columns(6*lanes, columns, a, x, y)
        case (7*lanes)
            call add_columns(7*lanes, columns, a, x, y)
        case (8*lanes)
            call add_columns(8*lanes, columns, a, x, y)
        case default
            call add_columns_in_fours(rows, columns, a, x, y)
        end select
    end subroutine add_panel_product

    pure subroutine add_columns(rows, columns, a, x, y)
        integer, value :: rows, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(columns)
        real(wp), intent(inout) :: y(padded(rows))
        integer :: i, j

        do j = 1, columns
            !$omp simd
            do i = 1, padded(rows)
                y(i) = y(i) + a(i, j)*x(j)
            end do
        end do
    end subroutine add_columns

    !> A running sum is loaded and stored once for four of its terms.
    pure subroutine add_columns_in_fours(rows, columns, a, x, y)
        integer, value :: rows, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(columns)
        real(wp), intent(inout) :: y(padded(rows))
        integer :: i, j

        do j = 1, columns - 3, 4
            !$omp simd
            do i = 1, padded(rows)
                y(i) = (((y(i) + a(i, j)*x(j)) + a(i, j + 1)*x(j + 1)) + a(i, j + 2)*x(j + 2)) &
                    + a(i, j + 3)*x(j + 3)
            end do
        end do
        call add_columns(rows, columns - j + 1, a(:, j:), x(j:), y)
    end subroutine add_columns_in_fours

    !> y = A u + B v in the register after row `first`, taking a column of A and one of B in turn.
    pure subroutine add_products(first, rows, a, u, b, v, y)
        integer, value :: first, rows
        real(wp), contiguous, intent(in) :: a(:, :), b(:, :)
        real(wp), intent(in) :: u(size(a, 2)), v(size(a, 2))
        real(wp), intent(inout) :: y(padded(rows))
        integer :: i, j

        call clear(lanes, y(first + 1:))
        do j = 1, size(a, 2)
            !$omp simd
            do i = 1, lanes
                y(first + i) = (y(first + i) + a(first + i, j)*u(j)) + b(first + i, j)*v(j)
            end do
        end do
    end subroutine add_products

    !> y = y + A x, and squares(k) = squares(k) + |row k of A|^2
    pure subroutine add_product_and_squares(rows, columns, a, x, y, squares)
        integer, value :: rows, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(columns)
        real(wp), intent(inout) :: y(padded(rows)), squares(padded(rows))
        integer :: i, j

        do j = 1, columns - 3, 4
            !$omp simd
            do i = 1, padded(rows)
                y(i) = (((y(i) + a(i, j)*x(j)) + a(i, j + 1)*x(j + 1)) + a(i, j + 2)*x(j + 2)) &
                    + a(i, j + 3)*x(j + 3)
                squares(i) = (((squares(i) + a(i, j)**2) + a(i, j + 1)**2) + a(i, j + 2)**2) &
                    + a(i, j + 3)**2
            end do
        end do
        do j = j, columns
            !$omp simd
            do i = 1, padded(rows)
                y(i) = y(i) + a(i, j)*x(j)
                squares(i) = squares(i) + a(i, j)**2
            end do
        end do
    end subroutine add_product_and_squares

    !> y(first:last) = A(:length, first:last)' x. The last tile may go back over earlier columns.
    pure subroutine column_dots(rows, length, first, last, a, x, y)
        integer, value :: rows, length, first, last
        real(wp), intent(in) :: a(padded(rows), last), x(length)
        real(wp), intent(inout) :: y(last)
        integer :: j, start

        if (fixed_m_rows > 0 .or. last < lanes) then
            call scalar_dots(rows, length, last - first + 1, a(:, first:), x, y(first:))
            return
        end if
        j = first
        do while (last - j >= lanes .and. last >= 2*lanes)
            start = min(j, last - 2*lanes + 1)
            call tile_dots(rows, length, 2*lanes, a(:, start:), x, y(start:))
            j = j + 2*lanes
        end do
        do j = j, last, lanes
            start = min(j, last - lanes + 1)
            call tile_dots(rows, length, lanes, a(:, start:), x, y(start:))
        end do
    end subroutine column_dots

    !> y = A(:length, :)' x for a matrix too small for tiles. Several sums at a time keep the scalar
    !> units busy.
    pure subroutine scalar_dots(rows, length, columns, a, x, y)
        integer, value :: rows, length, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(length)
        real(wp), intent(out) :: y(columns)
        real(wp) :: four(4), two(2)
        integer :: i, j

        do j = 1, columns - 3, 4
            four = 0
            do i = 1, length
                four = four + a(i, j:j + 3)*x(i)
            end do
            y(j:j + 3) = four
        end do
        if (j < columns) then
            two = 0
            do i = 1, length
                two = two + a(i, j:j + 1)*x(i)
            end do
            y(j:j + 1) = two
            j = j + 2
        end if
        if (j == columns) y(j) = dot(length, a(:, j), x)
    end subroutine scalar_dots

    !> y = A(:length, :)' x for a few columns. These sums run along memory, so the products are
    !> formed in a tile of a few rows, which the compiler transposes within the registers.
    pure subroutine tile_dots(rows, length, width, a, x, y)
        integer, value :: rows, length, width
        real(wp), intent(in) :: a(padded(rows), width), x(length)
        real(wp), intent(out) :: y(width)
        integer, parameter :: height = lanes/2
        real(wp) :: tile(height, tile_width)
        integer :: top, i, j

        !$omp simd
        do j = 1, width
            y(j) = 0
        end do
        do top = 0, length - height, height
            !$omp simd
            do j = 1, width
                do i = 1, height
                    tile(i, j) = a(top + i, j)*x(top + i)
                end do
            end do
            !$omp simd
            do j = 1, width
                do i = 1, height
                    y(j) = y(j) + tile(i, j)
                end do
            end do
        end do
        do i = top + 1, length
            !$omp simd
            do j = 1, width
                y(j) = y(j) + a(i, j)*x(i)
            end do
        end do
    end subroutine tile_dots

    !> v = A(:length, :)' u and y = y + A x, in one pass over A.
    pure subroutine multiply_both_ways(rows, length, a, u, v, x, y)
        integer, value :: rows, length
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: u(length), x(size(a, 2))
        real(wp), intent(inout) :: v(size(a, 2)), y(padded(rows))
        integer :: first, last

        last = 0
        do while (last < size(a, 2))
            first = last + 1
            last = panel_end(rows, first, size(a, 2))
            call column_dots(rows, length, first, last, a, u, v)
            call add_panel_product(rows, last - first + 1, a(:, first:last), x(first:), y)
        end do
    end subroutine multiply_both_ways

    !> v = A(:length, :)' u and y = y + A v, in one pass over A.
    pure subroutine project(rows, length, a, u, v, y, squares)
        integer, value :: rows, length
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: u(length)
        real(wp), intent(inout) :: v(size(a, 2)), y(padded(rows))
        !> The square of each row is added to this.
        real(wp), intent(inout), optional :: squares(padded(rows))
        integer :: first, last

        last = 0
        do while (last < size(a, 2))
            first = last + 1
            last = panel_end(rows, first, size(a, 2))
            call column_dots(rows, length, first, last, a, u, v)
            if (present(squares)) then
                call add_product_and_squares(rows, last - first + 1, a(:, first:last), v(first:), &
                    y, squares)
            else
                call add_panel_product(rows, last - first + 1, a(:, first:last), v(first:), y)
            end if
        end do
    end subroutine project

    !> y(k) = |row k of A - x|^2
    pure subroutine squared_distances(rows, a, x, y)
        integer, value :: rows
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(out) :: y(padded(rows))
        integer :: i, j

        call clear(rows, y)
        do j = 1, size(a, 2) - 3, 4
            !$omp simd
            do i = 1, padded(rows)
                y(i) = (((y(i) + (a(i, j) - x(j))**2) + (a(i, j + 1) - x(j + 1))**2) &
                    + (a(i, j + 2) - x(j + 2))**2) + (a(i, j + 3) - x(j + 3))**2
            end do
        end do
        do j = j, size(a, 2)
            !$omp simd
            do i = 1, padded(rows)
                y(i) = y(i) + (a(i, j) - x(j))**2
            end do
        end do
    end subroutine squared_distances

    !> y(k) = <row k of A - x, g>
    pure subroutine offset_products(rows, a, x, g, y)
        integer, value :: rows
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2)), g(size(a, 2))
        real(wp), intent(out) :: y(padded(rows))
        integer :: i, j

        call clear(rows, y)
        do j = 1, size(a, 2) - 3, 4
            !$omp simd
            do i = 1, padded(rows)
                y(i) = (((y(i) + (a(i, j) - x(j))*g(j)) + (a(i, j + 1) - x(j + 1))*g(j + 1)) &
                    + (a(i, j + 2) - x(j + 2))*g(j + 2)) + (a(i, j + 3) - x(j + 3))*g(j + 3)
            end do
        end do
        do j = j, size(a, 2)
            !$omp simd
            do i = 1, padded(rows)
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
            do i = 1, j - 1
                total = total + a(i, j)*(d(i)*d(j))
            end do
            total = total + a(j, j)*(0.5_wp*d(j)**2)
        end do
    end function quadratic_change

    !> A = A + u v'
    pure subroutine add_outer_product(rows, a, u, v)
        integer, value :: rows
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(padded(rows)), v(size(a, 2))
        integer :: j

        do j = 1, size(a, 2)
            call add_multiple(rows, v(j), u, a(:, j))
        end do
    end subroutine add_outer_product

    !> A = (A + u v') + p q'
    pure subroutine add_outer_products(rows, a, u, v, p, q)
        integer, value :: rows
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(padded(rows)), v(size(a, 2)), p(padded(rows)), q(size(a, 2))
        integer :: i, j

        do j = 1, size(a, 2)
            !$omp simd
            do i = 1, padded(rows)
                a(i, j) = (a(i, j) + u(i)*v(j)) + p(i)*q(j)
            end do
        end do
    end subroutine add_outer_products

    !> A = A + u v' in the upper triangle, and its mirror image in the lower.
    pure subroutine add_symmetric(rows, a, u, v)
        integer, value :: rows
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(padded(rows)), v(padded(rows))
        integer(long) :: i, j, top, bottom

        do j = 1, size(a, 2)
            call find_diagonal(rows, j, top, bottom)
            !$omp simd
            do i = 1, top
                a(i, j) = a(i, j) + u(i)*v(j)
            end do
            !$omp simd
            do i = top + 1, top + lanes
                a(i, j) = a(i, j) + mirrored(i <= j, u(i), v(j), u(j), v(i))
            end do
            !$omp simd
            do i = top + lanes + 1, top + lanes + bottom
                a(i, j) = a(i, j) + u(j)*v(i)
            end do
        end do
    end subroutine add_symmetric

    !> A = (A + u v') + p q' in the upper triangle, and its mirror image in the lower.
    pure subroutine add_symmetric_pair(rows, a, u, v, p, q)
        integer, value :: rows
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in), dimension(padded(rows)) :: u, v, p, q
        integer(long) :: i, j, top, bottom

        do j = 1, size(a, 2)
            call find_diagonal(rows, j, top, bottom)
            !$omp simd
            do i = 1, top
                a(i, j) = (a(i, j) + u(i)*v(j)) + p(i)*q(j)
            end do
            !$omp simd
            do i = top + 1, top + lanes
                a(i, j) = (a(i, j) + mirrored(i <= j, u(i), v(j), u(j), v(i))) &
                    + mirrored(i <= j, p(i), q(j), p(j), q(i))
            end do
            !$omp simd
            do i = top + lanes + 1, top + lanes + bottom
                a(i, j) = (a(i, j) + u(j)*v(i)) + p(j)*q(i)
            end do
        end do
    end subroutine add_symmetric_pair

    !> The numbers of rows above and below the register that holds the diagonal entry of column j.
    pure subroutine find_diagonal(rows, j, top, bottom)
        integer, value :: rows
        integer(long), value :: j
        integer(long), intent(out) :: top, bottom

        top = merge(iand(j - 1, -int(lanes, long)), 0_long, rows > lanes)
        bottom = iand(padded(rows) - lanes - top, -int(lanes, long))
    end subroutine find_diagonal

    !> A = A + u u' in the upper triangle. Below it A is spoilt until `mirror_upper_triangle`.
    pure subroutine add_upper_square(a, u)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1))
        integer :: j

        do j = 1, size(a, 2)
            call add_multiple(j, u(j), u, a(:, j))
        end do
    end subroutine add_upper_square

    !> The same for A = (A + u v') + v u'.
    pure subroutine add_upper_pair(a, u, v)
        real(wp), contiguous, intent(inout) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 1)), v(size(a, 1))
        integer :: i, j

        do j = 1, size(a, 2)
            !$omp simd
            do i = 1, padded(j)
                a(i, j) = (a(i, j) + u(i)*v(j)) + v(i)*u(j)
            end do
        end do
    end subroutine add_upper_pair

    pure subroutine mirror_upper_triangle(a)
        real(wp), contiguous, intent(inout) :: a(:, :)
        integer :: i, j

        do j = 2, size(a, 2)
            do i = 1, j - 1
                a(j, i) = a(i, j)
            end do
        end do
    end subroutine mirror_upper_triangle

    !> u(i) v(j) in the upper triangle, and u(j) v(i) in the lower.
    pure real(wp) function mirrored(upper, u_i, v_j, u_j, v_i)
        logical, value :: upper
        real(wp), value :: u_i, v_j, u_j, v_i

        mirrored = merge(u_i, u_j, upper)*merge(v_j, v_i, upper)
    end function mirrored

    !> Reduce row t of A to its first entry by rotating column 1 with each other column in turn.
    !> An entry no larger than `negligible` is set to zero without a rotation.
    pure subroutine rotate_columns(rows, a, t, negligible)
        integer, value :: rows, t
        real(wp), contiguous, intent(inout) :: a(:, :)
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
                call rotate_pair(rows, a(:, 1), a(:, j), cosine, sine)
            end if
            a(t, j) = 0
        end do
    end subroutine rotate_columns

    pure subroutine rotate_pair(rows, u, v, cosine, sine)
        integer, value :: rows
        real(wp), intent(inout) :: u(padded(rows)), v(padded(rows))
        real(wp), value :: cosine, sine
        real(wp) :: old_u
        integer :: i

        !$omp simd private(old_u)
        do i = 1, padded(rows)
            old_u = u(i)
            u(i) = cosine*old_u + sine*v(i)
            v(i) = cosine*v(i) - sine*old_u
        end do
    end subroutine rotate_pair
end module nag_compat_bobyqa_kernels
