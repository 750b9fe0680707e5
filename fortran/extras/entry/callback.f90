!> The one callback through which our own methods call F when no NAG routine stands between.
module nag_compat_callback
    use, intrinsic :: iso_c_binding, only: c_bool, c_double, c_int, c_null_ptr, c_ptr
    use nag_compat_kinds, only: wp
    use nag_compat_points, only: point_list
    use nag_compat_variable_map, only: expand, variable_map
    implicit none
    private
    public :: ask, plain_callback

    abstract interface
        !> Set f = F(x), or return true to stop. `coming`, if present, gives notice of m points.
        logical(c_bool) function plain_callback(context, n, x, m, coming, f) bind(c)
            import :: c_bool, c_double, c_int, c_ptr
            implicit none
            type(c_ptr), value, intent(in) :: context
            integer(c_int), value, intent(in) :: n, m
            real(c_double), intent(in) :: x(n)
            real(c_double), optional, intent(in) :: coming(n, m)
            real(c_double), intent(out) :: f
        end function plain_callback
    end interface

    type, public :: caller
        procedure(plain_callback), pointer, nopass :: callback => null()
        type(c_ptr) :: context = c_null_ptr
        type(variable_map) :: map
    end type caller

contains

    !> Find F at the free variables x, and hand over the notices if there is memory for them.
    recursive subroutine ask(user, x, expected, f, stopped)
        type(caller), intent(inout) :: user
        real(wp), contiguous, intent(in) :: x(:)
        type(point_list), intent(inout) :: expected
        real(wp), intent(out) :: f
        logical, intent(inout) :: stopped
        real(wp), allocatable :: coming(:, :)
        integer(c_int) :: n, m
        integer :: k, stat

        n = size(user%map%full, kind=c_int)
        m = int(expected%size, c_int)
        expected%size = 0
        if (m > 0) allocate (coming(n, m), stat=stat)
        if (allocated(coming)) then
            do k = 1, m
                call expand(user%map, expected%x(:, k))
                coming(:, k) = user%map%full
            end do
        end if
        call expand(user%map, x)
        if (user%callback(user%context, n, user%map%full, m, coming, f)) stopped = .true.
    end subroutine ask
end module nag_compat_callback
