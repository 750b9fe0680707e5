!> The changes of low rank to a matrix, and its rotations.
!>
!> A matrix has padded(rows) rows, and a vector over its rows has that length too.
module nag_compat_bobyqa_rank_updates
    use nag_compat_bobyqa_registers, only: add_multiple, padded
    use nag_compat_bobyqa_target, only: lanes
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: add_outer_product, add_outer_products, add_symmetric, add_symmetric_pair, &
        add_upper_pair, add_upper_square, mirror_upper_triangle, rotate_columns

    !> A rotation of column 1 with another column. Column 0 is none.
    type :: rotation
        integer :: column = 0
        real(wp) :: cosine = 1, sine = 0
    end type rotation

contains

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

    !> Copy the upper triangle to the lower.
    pure subroutine mirror_upper_triangle(a)
        real(wp), contiguous, intent(inout) :: a(:, :)
        integer :: i, j

        do j = 2, size(a, 2)
            do i = 1, j - 1
                a(j, i) = a(i, j)
            end do
        end do
    end subroutine mirror_upper_triangle

    !> u(i) v(j) in the upper triangle, and u(j) v(i) in the lower. A choice between the factors
    !> can be vectorised, whereas one between the products could raise an exception.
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
        type(rotation) :: due, next
        real(wp) :: pivot, entry, length
        integer :: j

        ! An angle takes about as long as a sweep, so each is found during the sweep before its own.
        ! `pivot` is what a(t, 1) will be by then.
        pivot = a(t, 1)
        due = rotation()
        do j = 2, size(a, 2)
            entry = a(t, j)
            if (abs(entry) > negligible) then
                length = sqrt(pivot**2 + entry**2)
                next = rotation(j, pivot/length, entry/length)
                pivot = next%cosine*pivot + next%sine*entry
                call apply_rotation(rows, a, t, due)
                due = next
            else
                a(t, j) = 0
            end if
        end do
        call apply_rotation(rows, a, t, due)
    end subroutine rotate_columns

    pure subroutine apply_rotation(rows, a, t, turn)
        integer, value :: rows, t
        real(wp), contiguous, intent(inout) :: a(:, :)
        type(rotation), intent(in) :: turn
        real(wp) :: first, other
        integer :: i

        if (turn%column == 0) return
        !$omp simd private(first, other)
        do i = 1, padded(rows)
            first = a(i, 1)
            other = a(i, turn%column)
            a(i, 1) = turn%cosine*first + turn%sine*other
            a(i, turn%column) = turn%cosine*other - turn%sine*first
        end do
        a(t, turn%column) = 0
    end subroutine apply_rotation
end module nag_compat_bobyqa_rank_updates
