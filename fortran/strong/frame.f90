!> Coordinates z in which a valley looks round: x = origin + scale*(axes (lengths*z)).
module nag_compat_strong_frame
    use nag_compat_arithmetic, only: capped_quotient, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_strong_algebra, only: diagonalise, set_identity
    implicit none
    private
    public :: adopt_axes, allocate_frame, copy_frame, reset_frame, to_frame, to_point

    !> No length is less than this.
    real(wp), parameter, public :: shortest = 1.0e-30_wp
    !> Coordinates are cut to this, so that even their fourth powers cannot overflow.
    real(wp), parameter :: farthest = 1.0e12_wp

    type, public :: frame
        real(wp), allocatable :: origin(:), scale(:), lengths(:)
        !> Orthonormal columns.
        real(wp), allocatable :: axes(:, :)
    end type frame

contains

    pure subroutine allocate_frame(fr, n, stat)
        type(frame), intent(out) :: fr
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (fr%origin(n), fr%scale(n), fr%lengths(n), fr%axes(n, n), stat=stat)
    end subroutine allocate_frame

    !> Make the axes those of the variables, all of one length.
    pure subroutine reset_frame(fr, length)
        type(frame), intent(inout) :: fr
        real(wp), intent(in) :: length

        call set_identity(fr%axes)
        fr%lengths(:) = length
    end subroutine reset_frame

    pure subroutine copy_frame(from, to)
        type(frame), intent(in) :: from
        type(frame), intent(inout) :: to

        to%origin(:) = from%origin
        to%scale(:) = from%scale
        to%lengths(:) = from%lengths
        to%axes(:, :) = from%axes
    end subroutine copy_frame

    !> Take the eigenvectors of a positive semidefinite A as the axes, and the square roots of its
    !> eigenvalues as the lengths. A is destroyed.
    pure subroutine adopt_axes(fr, a)
        type(frame), intent(inout) :: fr
        real(wp), contiguous, intent(inout) :: a(:, :)
        !> Smaller eigenvalues than this share of the largest are lost in rounding errors.
        real(wp), parameter :: resolved = 1.0e-14_wp
        real(wp) :: least
        integer :: j

        call set_identity(fr%axes)
        call diagonalise(a, fr%axes)
        do j = 1, size(a, 1)
            fr%lengths(j) = a(j, j)
        end do
        least = max(resolved*maxval(fr%lengths), shortest**2)
        fr%lengths(:) = sqrt(max(fr%lengths, least))
    end subroutine adopt_axes

    pure subroutine to_point(fr, z, x)
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(in) :: z(:)
        real(wp), contiguous, intent(out) :: x(:)
        integer :: j

        x(:) = 0
        do j = 1, size(x)
            x(:) = x + (fr%lengths(j)*z(j))*fr%axes(:, j)
        end do
        x(:) = fr%origin + fr%scale*x
    end subroutine to_point

    pure subroutine to_frame(fr, x, z)
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), contiguous, intent(out) :: z(:)
        real(wp) :: offset
        integer :: i

        z(:) = 0
        do i = 1, size(x)
            offset = clipped(capped_quotient(x(i) - fr%origin(i), fr%scale(i)), -farthest, farthest)
            z(:) = z + offset*fr%axes(i, :)
        end do
        z(:) = clipped(z/fr%lengths, -farthest, farthest)
    end subroutine to_frame
end module nag_compat_strong_frame
