!> The spread of an evolution's offspring, in whose coordinates z they are normal:
!> x = origin + scale*(axes (lengths*z)).
module nag_compat_evolution_ellipsoid
    use nag_compat_algebra, only: diagonalise, set_identity
    use nag_compat_arithmetic, only: capped_quotient, clipped
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: adopt_axes, allocate_ellipsoid, from_coordinates, half_width, to_coordinates

    !> No length is less than this.
    real(wp), parameter, public :: shortest = 1.0e-30_wp
    !> Coordinates are cut to this, so that even their fourth powers cannot overflow.
    real(wp), parameter :: farthest = 1.0e12_wp

    type, public :: ellipsoid
        real(wp), allocatable :: origin(:), scale(:), lengths(:)
        !> Orthonormal columns.
        real(wp), allocatable :: axes(:, :)
    end type ellipsoid

contains

    pure subroutine allocate_ellipsoid(shape, n, stat)
        type(ellipsoid), intent(out) :: shape
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (shape%origin(n), shape%scale(n), shape%lengths(n), shape%axes(n, n), stat=stat)
    end subroutine allocate_ellipsoid

    !> Take the eigenvectors of a positive semidefinite A as the axes, and the square roots of its
    !> eigenvalues as the lengths. A is destroyed.
    pure subroutine adopt_axes(shape, a)
        type(ellipsoid), intent(inout) :: shape
        real(wp), contiguous, intent(inout) :: a(:, :)
        !> Smaller eigenvalues than this share of the largest are lost in rounding errors.
        real(wp), parameter :: resolved = 1.0e-14_wp
        real(wp) :: least
        integer :: j

        call set_identity(shape%axes)
        call diagonalise(a, shape%axes)
        do j = 1, size(a, 1)
            shape%lengths(j) = a(j, j)
        end do
        least = max(resolved*maxval(shape%lengths), shortest**2)
        shape%lengths(:) = sqrt(max(shape%lengths, least))
    end subroutine adopt_axes

    !> About the most that variable i changes over a step of length 1.
    pure real(wp) function half_width(shape, i)
        type(ellipsoid), intent(in) :: shape
        integer, intent(in) :: i

        half_width = shape%scale(i)*maxval(abs(shape%axes(i, :))*shape%lengths)
    end function half_width

    pure subroutine from_coordinates(shape, z, x)
        type(ellipsoid), intent(in) :: shape
        real(wp), contiguous, intent(in) :: z(:)
        real(wp), contiguous, intent(out) :: x(:)
        integer :: j

        x(:) = 0
        do j = 1, size(x)
            x(:) = x + (shape%lengths(j)*z(j))*shape%axes(:, j)
        end do
        x(:) = shape%origin + shape%scale*x
    end subroutine from_coordinates

    pure subroutine to_coordinates(shape, x, z)
        type(ellipsoid), intent(in) :: shape
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), contiguous, intent(out) :: z(:)
        real(wp) :: offset
        integer :: i

        z(:) = 0
        do i = 1, size(x)
            offset = capped_quotient(x(i) - shape%origin(i), shape%scale(i))
            offset = clipped(offset, -farthest, farthest)
            z(:) = z + offset*shape%axes(i, :)
        end do
        z(:) = clipped(z/shape%lengths, -farthest, farthest)
    end subroutine to_coordinates
end module nag_compat_evolution_ellipsoid
