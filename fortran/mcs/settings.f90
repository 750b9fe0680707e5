!> What goes into the global search and what comes out.
module nag_compat_mcs_settings
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: point_list
    use nag_compat_solver_state, only: solver_no_memory, solver_running
    implicit none
    private
    public :: meets_target

    !> Not a result: the search is still going on.
    integer, parameter, public :: mcs_running = solver_running
    integer, parameter, public :: mcs_target_met = 0
    !> There is no target, and `static_limit` sweeps have found nothing better.
    integer, parameter, public :: mcs_static = 1
    !> No box is left to split, or those that are left give only points that are already known.
    integer, parameter, public :: mcs_exhausted = 2
    integer, parameter, public :: mcs_call_limit = 3
    integer, parameter, public :: mcs_no_memory = solver_no_memory
    !> A callback has set `stopped`.
    integer, parameter, public :: mcs_stopped = 5
    !> Every value of F was bad.
    integer, parameter, public :: mcs_no_good_value = 6
    !> The search came to rest with x or F on its way to infinity.
    integer, parameter, public :: mcs_unbounded = 7
    !> No search was made, since the options ask for a method that this build leaves out.
    integer, parameter, public :: mcs_no_extras = 8

    type, public :: mcs_settings
        !> Tested before each visit to a box and each pass of a local search, so it can be exceeded.
        integer :: max_calls
        !> The level at which a box is no longer split. At least n + 3.
        integer :: splits_limit
        integer :: static_limit
        logical :: local_searches
        !> The most passes of a local search, and the relative size of a negligible gradient.
        integer :: local_limit
        real(wp) :: local_tolerance
        !> With a target, the search succeeds when F - target <= target_tolerance.
        logical :: has_target
        real(wp) :: target, target_tolerance
        !> The size of a bound that stands for infinity. No bound is larger, and it is < 2**512.
        real(wp) :: infinity
    end type mcs_settings

    !> What a monitor is told after each visit to a box.
    type, public :: mcs_progress
        !> The root and every box stored since, whether split or not.
        integer(long) :: boxes = 0
        !> Calls of F in local searches.
        integer :: local_calls = 0
        !> Distinct candidates taken up, including those that screening has dropped.
        integer :: candidates = 0
        integer :: sweep = 0
        !> Splits by the initial list, including those that made the first boxes.
        integer :: list_splits = 0
        !> The lowest level with a box, or the splits limit if there is none.
        integer :: lowest_level = 1
        !> The extent of the box that was visited.
        real(wp), allocatable :: box_lower(:), box_upper(:)
        !> Whether this is the first report of the search, and whether it is the last.
        logical :: first = .true., last = .false.
    end type mcs_progress

    !> An objective of this type is also told of the progress of the search, if it is `watching`.
    type, abstract, extends(objective_function), public :: watched_objective
        logical :: watching = .true.
    contains
        procedure(receive_report), deferred :: report
    end type watched_objective

    abstract interface
        !> May set `self%stopped`. `stat` is non-zero if there was no memory for the report.
        recursive subroutine receive_report(self, progress, list, basket, stat)
            import :: initial_list, mcs_progress, point_list, watched_objective
            implicit none
            class(watched_objective), intent(inout) :: self
            type(mcs_progress), intent(in) :: progress
            type(initial_list), intent(in) :: list
            type(point_list), intent(in) :: basket
            integer, intent(out) :: stat
        end subroutine receive_report
    end interface

contains

    pure logical function meets_target(settings, f)
        type(mcs_settings), intent(in) :: settings
        real(wp), intent(in) :: f

        meets_target = .false.
        if (is_bad(f) .or. .not. settings%has_target) return
        ! Halved, so that the difference cannot overflow.
        meets_target = f/2 - settings%target/2 <= settings%target_tolerance/2
    end function meets_target
end module nag_compat_mcs_settings
