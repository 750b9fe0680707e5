!> Coordinates z in which a valley looks round and straight.
!>
!> With w = axes z, variable i is origin(i) + w(i) or, if it is logarithmic,
!> origin(i) exp(w(i)/origin(i)). The two agree to first order, so either suits the same axes.
module nag_compat_descent_frame
    use nag_compat_algebra, only: dot
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped, same_sign
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: align_axes, allocate_frame, displace, extent, is_own_axis, move_origin, &
        pin_bounds, recombine_axes, room_along, room_for, shear_axes, stretch_axis, to_point

    !> No coordinate is larger than this, and no element of an axis than `longest`, so that no
    !> point overflows.
    real(wp), parameter, public :: farthest = 1.0e8_wp
    real(wp), parameter :: longest = 1.0e288_wp

    type, public :: frame
        real(wp), allocatable :: origin(:), axes(:, :)
        !> Never true where the origin is 0.
        logical, allocatable :: logarithmic(:)
        !> The variables that have no effect, and so stay as they are.
        logical, allocatable :: held(:)
        real(wp), allocatable, private :: row(:), column(:)
    end type frame

contains

    pure subroutine allocate_frame(fr, n, stat)
        type(frame), intent(out) :: fr
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (fr%origin(n), fr%axes(n, n), fr%logarithmic(n), fr%held(n), fr%row(n), &
            fr%column(n), stat=stat)
    end subroutine allocate_frame

    !> Make the axes those of the variables.
    pure subroutine align_axes(fr, lengths)
        type(frame), intent(inout) :: fr
        real(wp), contiguous, intent(in) :: lengths(:)
        integer :: j

        fr%axes(:, :) = 0
        fr%held(:) = .false.
        do j = 1, size(lengths)
            fr%axes(j, j) = clipped(lengths(j), tiny(longest), longest)
        end do
    end subroutine align_axes

    pure subroutine stretch_axis(fr, j, factor)
        type(frame), intent(inout) :: fr
        integer, intent(in) :: j
        real(wp), intent(in) :: factor

        fr%axes(:, j) = clipped(capped_product(factor, fr%axes(:, j)), -longest, longest)
    end subroutine stretch_axis

    !> Make the columns of `basis`, whose elements are at most `farthest`, the new axes.
    pure subroutine recombine_axes(fr, basis)
        type(frame), intent(inout) :: fr
        real(wp), contiguous, intent(in) :: basis(:, :)
        integer :: i, j

        do i = 1, size(basis, 1)
            fr%row(:) = fr%axes(i, :)
            do j = 1, size(basis, 1)
                fr%axes(i, j) = clipped(dot(fr%row, basis(:, j)), -longest, longest)
            end do
        end do
    end subroutine recombine_axes

    !> Replace the axes A by A (I + u v^T), where u has the length 1.
    pure subroutine shear_axes(fr, u, v)
        type(frame), intent(inout) :: fr
        real(wp), contiguous, intent(in) :: u(:), v(:)
        integer :: j

        fr%column(:) = 0
        do j = 1, size(u)
            fr%column(:) = fr%column + u(j)*fr%axes(:, j)
        end do
        do j = 1, size(u)
            fr%axes(:, j) = clipped(fr%axes(:, j) + clipped(v(j), -farthest, farthest)*fr%column, &
                -longest, longest)
        end do
    end subroutine shear_axes

    pure subroutine to_point(fr, z, x)
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(in) :: z(:)
        real(wp), contiguous, intent(out) :: x(:)
        integer :: j

        x(:) = 0
        do j = 1, size(x)
            if (z(j) /= 0) x(:) = x + z(j)*fr%axes(:, j)
        end do
        call displace(fr, x)
    end subroutine to_point

    !> Turn w into the point.
    pure subroutine displace(fr, x)
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(inout) :: x(:)
        integer :: i

        do i = 1, size(x)
            if (fr%held(i)) x(i) = 0
            if (fr%logarithmic(i) .and. x(i) /= 0) then
                x(i) = grown(fr%origin(i), capped_quotient(x(i), fr%origin(i)))
            else
                x(i) = fr%origin(i) + x(i)
            end if
        end do
    end subroutine displace

    !> The steps of a logarithmic variable keep their ratio to it.
    pure subroutine move_origin(fr, x)
        type(frame), intent(inout) :: fr
        real(wp), contiguous, intent(in) :: x(:)
        integer :: i

        do i = 1, size(x)
            fr%logarithmic(i) = fr%logarithmic(i) .and. same_sign(x(i), fr%origin(i))
            if (.not. fr%logarithmic(i)) cycle
            fr%axes(i, :) = clipped(capped_product(capped_quotient(x(i), fr%origin(i)), &
                fr%axes(i, :)), -longest, longest)
        end do
        fr%origin(:) = x
    end subroutine move_origin

    !> About the most that variable i changes over a step of length 1.
    pure real(wp) function extent(fr, i)
        type(frame), intent(in) :: fr
        integer, intent(in) :: i

        extent = maxval(abs(fr%axes(i, :)))
    end function extent

    !> Whether variable j rises along axis j, and changes along no other.
    pure logical function is_own_axis(fr, j)
        type(frame), intent(in) :: fr
        integer, intent(in) :: j

        is_own_axis = fr%axes(j, j) > 0 .and. count(fr%axes(j, :) /= 0) == 1
    end function is_own_axis

    !> The size of the w(i) that takes variable i to a bound. It is a trifle too large, so that
    !> clipping puts the variable exactly there.
    pure real(wp) function room_for(fr, i, bound) result(room)
        type(frame), intent(in) :: fr
        integer, intent(in) :: i
        real(wp), intent(in) :: bound
        !> A logarithmic variable goes no further in one step than e to this power.
        real(wp), parameter :: most_growth = 100

        associate (origin => fr%origin(i))
            if (fr%logarithmic(i)) then
                room = most_growth
                if (same_sign(bound, origin)) room = min(room, abs(log_ratio(bound, origin)))
                room = capped_product(room, abs(origin))
            else if (same_sign(bound, origin)) then
                room = min(abs(bound - origin), cap)
            else
                room = min(abs(bound), cap) + min(abs(origin), cap)
            end if
        end associate
        room = room*(1 + 64*epsilon(room))
    end function room_for

    !> How far the bounds let a step go along axis j: backwards, and forwards.
    pure function room_along(fr, j, lower, upper) result(room)
        type(frame), intent(in) :: fr
        integer, intent(in) :: j
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp) :: room(2)
        integer :: i

        room = cap
        do i = 1, size(lower)
            associate (a => fr%axes(i, j))
                if (a == 0) cycle
                room(1) = min(room(1), &
                    capped_quotient(room_for(fr, i, merge(lower(i), upper(i), a > 0)), abs(a)))
                room(2) = min(room(2), &
                    capped_quotient(room_for(fr, i, merge(upper(i), lower(i), a > 0)), abs(a)))
            end associate
        end do
    end function room_along

    !> Give each variable that is on a bound an axis of its own, so that it can be held there.
    !> The other axes stay as round as they were.
    pure subroutine pin_bounds(fr, lower, upper)
        type(frame), intent(inout) :: fr
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        integer :: j

        do j = 1, size(lower)
            if (lower(j) < fr%origin(j) .and. fr%origin(j) < upper(j)) cycle
            if (.not. is_own_axis(fr, j)) call isolate(fr, j)
        end do
    end subroutine pin_bounds

    !> Reflect the shared axes so that only axis j moves variable j (Householder).
    pure subroutine isolate(fr, j)
        type(frame), intent(inout) :: fr
        integer, intent(in) :: j
        real(wp) :: length, size_of_row
        integer :: k

        fr%row(:) = fr%axes(j, :)
        do k = 1, size(fr%row)
            if (k == j .or. fr%row(k) == 0) cycle
            if (is_own_axis(fr, k)) fr%row(k) = 0
        end do
        size_of_row = maxval(abs(fr%row))
        length = 0
        if (size_of_row > 0) then
            fr%row(:) = fr%row/size_of_row
            length = sign(sqrt(dot(fr%row, fr%row)), fr%row(j))
            fr%row(j) = fr%row(j) + length
            fr%column(:) = 0
            do k = 1, size(fr%row)
                fr%column(:) = fr%column + (fr%row(k)/(length*fr%row(j)))*fr%axes(:, k)
            end do
            do k = 1, size(fr%row)
                fr%axes(:, k) = fr%axes(:, k) - fr%row(k)*fr%column
            end do
            call stretch_axis(fr, j, -sign(1.0_wp, length))
        end if
        fr%axes(j, :) = 0
        fr%axes(j, j) = clipped(abs(length)*size_of_row, tiny(length), longest)
    end subroutine isolate
end module nag_compat_descent_frame
