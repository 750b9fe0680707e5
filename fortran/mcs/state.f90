!> The state of a search, the one routine through which it calls F, and its tests for stopping.
module nag_compat_mcs_state
    use nag_compat_arithmetic, only: bad_value, is_bad, tamed
    use nag_compat_heap, only: heap
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_boxes, only: allocate_box, box, box_tree
    use nag_compat_mcs_gain, only: allocate_gain_model, gain_model
    use nag_compat_mcs_levels, only: level_set
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_progress, mcs_settings, mcs_stopped, mcs_target_met, &
        meets_target, watched_objective
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: point_list, point_table
    use nag_compat_random, only: random_stream, seeded_stream
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_state
    implicit none
    private
    public :: announce, call_objective, check_allocation, evaluate, halt, is_running, &
        note_explored, offer, open_search, out_of_calls, report_to

    !> The only way in which a layer above can change the method. Without one it is unchanged.
    type, abstract, public :: mcs_extension
    contains
        !> In place of `call_objective`.
        procedure(find_value), deferred :: evaluate
        !> In place of telling the objective that `search%point` is about to be evaluated.
        procedure(act_on_search), deferred :: announce
        !> In place of the method's local search.
        procedure(improve_point), deferred :: local_search
        !> Once the method has ended and its status is settled, before the last report.
        procedure(act_on_search), deferred :: conclude
    end type mcs_extension

    !> Every value in it has been through `tamed`.
    type, extends(solver_state), public :: mcs_search
        integer :: n = 0
        type(mcs_settings) :: settings
        real(wp), allocatable :: lower(:), upper(:)
        class(objective_function), pointer :: objective => null()
        !> Whoever wants reports.
        class(watched_objective), pointer :: watcher => null()
        class(mcs_extension), pointer :: extension => null()
        type(mcs_progress) :: progress
        !> The sweep of the latest visit, if that has yet to be reported, and otherwise 0.
        integer :: unreported_sweep = 0

        !> Where `evaluate` calls F.
        real(wp), allocatable :: point(:)
        !> The least and the greatest value evaluated of each coordinate.
        real(wp), allocatable :: explored(:, :)
        !> The calls that gave a bad value.
        integer :: bad_calls = 0
        !> For points to try where many values are bad. It is the same in every search.
        type(random_stream) :: stream
        !> The least value offered, and the sweep in which that happened.
        real(wp) :: best_value = bad_value
        integer :: best_sweep = 0

        type(initial_list) :: list
        !> The first good value offered: normally the best that the initial list gave.
        real(wp) :: first_value = bad_value
        !> The range of the good values that the initial list gave.
        real(wp) :: spread = 0
        !> The coordinates, from the one along which F varies most to the one where it varies least.
        integer, allocatable :: by_variability(:)

        type(box_tree) :: tree
        type(level_set) :: levels
        !> The box that is being visited.
        type(box) :: box
        type(gain_model) :: gain
        !> Room for the values of one split by the list.
        real(wp), allocatable :: list_values(:)

        !> The bases of the boxes that have reached the splits limit, and the order of those that
        !> are still waiting to be taken up.
        type(point_list) :: candidates
        type(heap) :: waiting
        !> The candidates that have been taken up.
        type(point_table) :: taken
        !> The local minimisers found or, with no local searches, all the candidates.
        type(point_list), pointer :: basket => null()
        !> Room for the order of the basket's members.
        type(heap) :: by_distance
    end type mcs_search

    ! `self` is a target where it may be entered again, through `search%extension`.
    abstract interface
        recursive subroutine find_value(self, search, f)
            import :: mcs_extension, mcs_search, wp
            implicit none
            class(mcs_extension), intent(inout) :: self
            type(mcs_search), intent(inout) :: search
            real(wp), intent(out) :: f
        end subroutine find_value

        recursive subroutine improve_point(self, search, x, f)
            import :: mcs_extension, mcs_search, wp
            implicit none
            class(mcs_extension), target, intent(inout) :: self
            type(mcs_search), target, intent(inout) :: search
            real(wp), contiguous, intent(inout) :: x(:)
            real(wp), intent(inout) :: f
        end subroutine improve_point

        recursive subroutine act_on_search(self, search)
            import :: mcs_extension, mcs_search
            implicit none
            class(mcs_extension), target, intent(inout) :: self
            type(mcs_search), target, intent(inout) :: search
        end subroutine act_on_search
    end interface

contains

    !> Prepare a search of lower <= x <= upper, where lower < upper. It keeps pointers to the
    !> objective, whose record must have been started, and to the basket.
    subroutine open_search(search, objective, basket, settings, lower, upper)
        type(mcs_search), intent(out) :: search
        class(objective_function), target, intent(inout) :: objective
        type(point_list), target, intent(inout) :: basket
        type(mcs_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        integer :: n, stat

        n = size(lower)
        search%n = n
        search%settings = settings
        search%objective => objective
        search%basket => basket
        allocate (search%lower(n), search%upper(n), search%point(n), search%by_variability(n), &
            search%progress%box_lower(n), search%progress%box_upper(n), search%explored(2, n), &
            stat=stat)
        if (stat == 0) call allocate_box(search%box, n, stat)
        if (stat == 0) call allocate_gain_model(search%gain, n, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        search%lower(:) = lower
        search%upper(:) = upper
        search%progress%box_lower(:) = lower
        search%progress%box_upper(:) = upper
        search%explored(1, :) = upper
        search%explored(2, :) = lower
        search%stream = seeded_stream(1)
    end subroutine open_search

    !> Send reports to an objective, if it wants them.
    subroutine report_to(search, objective)
        type(mcs_search), intent(inout) :: search
        class(objective_function), target, intent(inout) :: objective

        select type (objective)
        class is (watched_objective)
            if (objective%watching) search%watcher => objective
        end select
    end subroutine report_to

    !> Move `search%point` into the bounds, and find the value there. Once the search has ended,
    !> F is not called and every value is bad, so a loop need not test for that after each call.
    recursive subroutine evaluate(search, f)
        type(mcs_search), intent(inout) :: search
        real(wp), intent(out) :: f

        f = bad_value
        if (.not. is_running(search)) return
        search%point(:) = min(max(search%point, search%lower), search%upper)
        if (associated(search%extension)) then
            call search%extension%evaluate(search, f)
        else
            call call_objective(search, f)
        end if
    end subroutine evaluate

    !> Call F at `search%point`, which is within the bounds.
    recursive subroutine call_objective(search, f)
        type(mcs_search), intent(inout) :: search
        real(wp), intent(out) :: f

        call note_explored(search%explored, search%point)
        call search%objective%evaluate(search%point, f)
        if (search%objective%stopped) then
            f = bad_value
            call halt(search, mcs_stopped)
            return
        end if
        f = tamed(f)
        if (is_bad(f)) search%bad_calls = min(search%bad_calls, huge(0) - 1) + 1
    end subroutine call_objective

    !> Give notice that `search%point`, which is within the bounds, is about to be evaluated.
    recursive subroutine announce(search)
        type(mcs_search), intent(inout) :: search

        if (.not. search%objective%wants_notice .or. .not. is_running(search)) return
        if (associated(search%extension)) then
            call search%extension%announce(search)
        else
            call search%objective%expect(search%point)
        end if
    end subroutine announce

    pure subroutine note_explored(explored, x)
        real(wp), allocatable, intent(inout) :: explored(:, :)
        real(wp), contiguous, intent(in) :: x(:)

        if (.not. allocated(explored)) return
        explored(1, :) = min(explored(1, :), x)
        explored(2, :) = max(explored(2, :), x)
    end subroutine note_explored

    !> Let a value count as progress, and end the search if it meets the target. The method offers
    !> only some of its values; the point to return is in the objective's own record.
    pure subroutine offer(search, f)
        type(mcs_search), intent(inout) :: search
        real(wp), intent(in) :: f

        if (f >= search%best_value) return
        if (is_bad(search%first_value)) search%first_value = f
        search%best_value = f
        search%best_sweep = search%progress%sweep
        if (meets_target(search%settings, f)) call halt(search, mcs_target_met)
    end subroutine offer

    pure logical function out_of_calls(search)
        type(mcs_search), intent(in) :: search

        out_of_calls = search%objective%calls >= search%settings%max_calls
    end function out_of_calls
end module nag_compat_mcs_state
