!> Fixed variables. The solvers see only the free ones, in their original order.
module nag_compat_variable_map
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: expand, map_variables, scatter

    type, public :: variable_map
        !> The caller's index of each free variable.
        integer, allocatable :: free(:)
        !> A point in the caller's variables, whose fixed components are at their bounds.
        real(wp), allocatable :: full(:)
    end type variable_map

contains

    !> Find the free variables, given lower <= upper. `stat` is that of the allocation.
    pure subroutine map_variables(map, lower, upper, stat)
        type(variable_map), intent(out) :: map
        real(wp), intent(in) :: lower(:), upper(:)
        integer, intent(out) :: stat
        integer :: i, found

        allocate (map%free(count(lower < upper)), map%full(size(lower)), stat=stat)
        if (stat /= 0) return
        map%full(:) = lower
        found = 0
        do i = 1, size(lower)
            if (lower(i) < upper(i)) then
                found = found + 1
                map%free(found) = i
            end if
        end do
    end subroutine map_variables

    !> Set `map%full` to the point whose free components are x.
    pure subroutine expand(map, x)
        type(variable_map), intent(inout) :: map
        real(wp), contiguous, intent(in) :: x(:)

        call scatter(map%free, x, map%full)
    end subroutine expand

    !> Set the free components of any point in the caller's variables.
    pure subroutine scatter(free, x, full)
        integer, contiguous, intent(in) :: free(:)
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), contiguous, intent(inout) :: full(:)
        integer :: k

        do k = 1, size(x)
            full(free(k)) = x(k)
        end do
    end subroutine scatter
end module nag_compat_variable_map
