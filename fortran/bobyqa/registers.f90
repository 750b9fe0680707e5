!> Operations on vectors, most of them on whole registers.
!>
!> A vector of `rows` entries has padded(rows). The number is passed by value, here and to the
!> matrix kernels, so that where it is a constant the compiler can unroll the loops over registers.
module nag_compat_bobyqa_registers
    use nag_compat_bobyqa_target, only: lanes
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: add_multiple, clear, copy, dot, largest_above, padded, peak

contains

    !> The length rounded up to whole registers. With this for a bound the compiler can see that a
    !> loop leaves no remainder, which matters when n is small.
    pure integer function padded(length)
        integer, value :: length

        padded = iand(length + (lanes - 1), -lanes)
    end function padded

    pure real(wp) function dot(n, u, v)
        integer, value :: n
        real(wp), intent(in) :: u(n), v(n)
        integer :: i

        dot = 0
        do i = 1, n
            dot = dot + u(i)*v(i)
        end do
    end function dot

    !> max(v, so_far), but `so_far` if v is NaN. The intrinsic leaves that to the compiler, so the
    !> copies of the method would part after an overflow.
    pure real(wp) function larger(v, so_far)
        real(wp), value :: v, so_far

        larger = merge(v, so_far, v > so_far)
    end function larger

    !> The index of the first of the largest entries, or 0 if none is above `threshold`.
    pure integer function largest_above(n, v, threshold) result(place)
        integer, value :: n
        real(wp), intent(in) :: v(n)
        real(wp), value :: threshold
        real(wp) :: largest
        integer :: i

        place = 0
        largest = threshold
        do i = 1, n
            place = merge(i, place, v(i) > largest)
            largest = larger(v(i), largest)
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
                peaks(i) = larger(v(first + i), peaks(i))
            end do
        end do
        peak = peaks(1)
        do i = 2, lanes
            peak = larger(peaks(i), peak)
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
end module nag_compat_bobyqa_registers
