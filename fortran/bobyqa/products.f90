!> The matrix-vector products, where BOBYQA spends most of its time.
!>
!> Every sum adds its terms one at a time in increasing order of index. Speed comes from working
!> on many sums at once, and from fetching a matrix once for two uses. Neither changes a bit.
!>
!> A matrix has padded(rows) rows, and a vector over its rows has that length too.
module nag_compat_bobyqa_products
    use nag_compat_bobyqa_registers, only: clear, dot, padded
    use nag_compat_bobyqa_target, only: fixed_m_rows, lanes
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: add_product, add_two_products, interleaved_products, measure_rows, &
        multiply_both_ways, offset_products, project, quadratic_change

    !> The most running sums that can stay in registers, of which AVX-512 has more.
    integer, parameter :: short_rows = merge(16, 13, lanes == 8)*lanes
    !> A matrix with columns no longer than this is quickly fetched again.
    integer, parameter :: cached_rows = 8*lanes
    !> The most columns whose inner products are formed together.
    integer, parameter :: tile_width = 2*lanes

contains

    !> y = y + A x
    pure subroutine add_product(rows, a, x, y)
        integer, value :: rows
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(inout) :: y(padded(rows))

        call add_panel_product(rows, size(a, 2), a, x, y)
    end subroutine add_product

    !> The same for a panel of adjacent columns.
    pure subroutine add_panel_product(rows, columns, a, x, y)
        integer, value :: rows, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(columns)
        real(wp), intent(inout) :: y(padded(rows))
        integer :: k

        if (fixed_m_rows > 0) then
            call add_columns(rows, columns, a, x, y)
        else if (rows > short_rows) then
            call add_long_columns(rows, columns, a, x, y)
        else
            ! Unrolled, this gives each length its own code, in which y stays in registers.
            !GCC$ unroll 16
            !DIR$ unroll
            do k = 1, short_rows/lanes
                if (padded(rows) == k*lanes) call add_columns(k*lanes, columns, a, x, y)
            end do
        end if
    end subroutine add_panel_product

    !> The same, one column at a time.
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

    !> The same for long columns. A running sum is loaded and stored once for eight of its terms.
    pure subroutine add_long_columns(rows, columns, a, x, y)
        integer, value :: rows, columns
        real(wp), intent(in) :: a(padded(rows), columns), x(columns)
        real(wp), intent(inout) :: y(padded(rows))
        integer :: i, j, k

        do j = 0, columns - 8, 8
            !$omp simd
            do i = 1, padded(rows)
                do k = 1, 8
                    y(i) = y(i) + a(i, j + k)*x(j + k)
                end do
            end do
        end do
        if (j + 4 <= columns) then
            !$omp simd
            do i = 1, padded(rows)
                do k = 1, 4
                    y(i) = y(i) + a(i, j + k)*x(j + k)
                end do
            end do
            j = j + 4
        end if
        call add_columns(rows, columns - j, a(:, j + 1:), x(j + 1:), y)
    end subroutine add_long_columns

    !> y = y + A u and z = z + A v, in one pass over A if it is large.
    pure subroutine add_two_products(rows, a, u, y, v, z)
        integer, value :: rows
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: u(size(a, 2)), v(size(a, 2))
        real(wp), intent(inout) :: y(padded(rows)), z(padded(rows))
        integer :: i, j, k, together

        together = merge(iand(size(a, 2), -4), 0, rows > cached_rows)
        do j = 0, together - 4, 4
            !$omp simd
            do i = 1, padded(rows)
                do k = 1, 4
                    y(i) = y(i) + a(i, j + k)*u(j + k)
                    z(i) = z(i) + a(i, j + k)*v(j + k)
                end do
            end do
        end do
        call add_panel_product(rows, size(a, 2) - j, a(:, j + 1:), u(j + 1:), y)
        call add_panel_product(rows, size(a, 2) - j, a(:, j + 1:), v(j + 1:), z)
    end subroutine add_two_products

    !> y = A u + B v in the register after row `first`, taking a column of A and one of B in turn.
    pure subroutine interleaved_products(first, rows, a, u, b, v, y)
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
    end subroutine interleaved_products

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

        ! In the copies for small n, the columns are too short for tiles to pay.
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

    !> The last of some columns from `first` that stay in the first-level cache between two sweeps.
    pure integer function panel_end(rows, first, columns) result(last)
        integer, value :: rows, first, columns

        last = columns
        if (fixed_m_rows > 0) return
        last = min(last, first - 1 + merge(64, tile_width, rows <= cached_rows))
    end function panel_end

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

    !> dots(k) = <row k of A, x> and distances(k) = |row k of A - x|^2
    pure subroutine measure_rows(rows, a, x, dots, distances)
        integer, value :: rows
        real(wp), contiguous, intent(in) :: a(:, :)
        real(wp), intent(in) :: x(size(a, 2))
        real(wp), intent(out) :: dots(padded(rows)), distances(padded(rows))
        integer :: i, j, k

        call clear(rows, dots)
        call clear(rows, distances)
        do j = 0, size(a, 2) - 4, 4
            !$omp simd
            do i = 1, padded(rows)
                do k = 1, 4
                    dots(i) = dots(i) + a(i, j + k)*x(j + k)
                    distances(i) = distances(i) + (a(i, j + k) - x(j + k))**2
                end do
            end do
        end do
        do j = j + 1, size(a, 2)
            !$omp simd
            do i = 1, padded(rows)
                dots(i) = dots(i) + a(i, j)*x(j)
                distances(i) = distances(i) + (a(i, j) - x(j))**2
            end do
        end do
    end subroutine measure_rows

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
end module nag_compat_bobyqa_products
