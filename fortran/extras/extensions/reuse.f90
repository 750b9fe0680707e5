!> Reuse Evaluations: a point that has been evaluated before is looked up, and is not counted.
module nag_compat_extensions_reuse
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_settings, only: mcs_exhausted
    use nag_compat_mcs_state, only: call_objective, mcs_search
    use nag_compat_points, only: insert, point_table, position_of
    use nag_compat_solver_state, only: check_allocation, halt, is_running
    implicit none
    private
    public :: evaluate_once, is_known

    !> Known points are free, so the limit on calls cannot end a search that finds no others. It
    !> ends when they outnumber the calls by this factor. Long runs with n = 30 reach about 40.
    integer(long), parameter :: repeats_per_call = 1000

    !> Every point evaluated, and how often one was reused.
    type, public :: value_cache
        private
        type(point_table) :: known
        integer(long) :: repeats = 0
    end type value_cache

contains

    !> The value at `search%point`, for which F is called only if the point is new.
    recursive subroutine evaluate_once(cache, search, f)
        type(value_cache), intent(inout) :: cache
        type(mcs_search), intent(inout) :: search
        real(wp), intent(out) :: f
        integer :: position, stat

        position = position_of(cache%known, search%point)
        if (position > 0) then
            f = cache%known%points%f(position)
            cache%repeats = cache%repeats + 1
            if (cache%repeats > repeats_per_call*cache%known%points%size) then
                call halt(search, mcs_exhausted)
            end if
        else
            call call_objective(search, f)
            if (.not. is_running(search)) return
            call insert(cache%known, search%point, f, stat)
            call check_allocation(search, stat)
        end if
    end subroutine evaluate_once

    pure logical function is_known(cache, x)
        type(value_cache), intent(in) :: cache
        real(wp), contiguous, intent(in) :: x(:)

        is_known = position_of(cache%known, x) > 0
    end function is_known
end module nag_compat_extensions_reuse
