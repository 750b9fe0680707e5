!> The state of a search, the one routine through which it calls F, and its tests for stopping.
module nag_compat_mcs_state
    use nag_compat_arithmetic, only: bad_value, is_bad, tamed
    use nag_compat_heap, only: heap
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_boxes, only: allocate_box, box, box_tree
    use nag_compat_mcs_gain, only: allocate_gain_model, gain_model
    use nag_compat_mcs_levels, only: level_set
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_exhausted, mcs_progress, mcs_settings, mcs_stopped, &
        mcs_target_met, meets_target, watched_objective
    use nag_compat_objective, only: objective_function
    use nag_compat_points, only: insert, point_list, point_table, position_of
    use nag_compat_random, only: random_stream, seeded_stream
    use nag_compat_solver_state, only: check_allocation, halt, is_running, solver_state
    implicit none
    private
    public :: announce, check_allocation, evaluate, halt, is_running, note_explored, offer, &
        open_search, out_of_calls, report_to

    !> Known points are free, so the limit on calls cannot end a search that finds no others. It
    !> ends when they outnumber the calls by this factor. Long runs with n = 30 reach about 40.
    integer(long), parameter :: repeats_per_call = 1000

    !> Every value in it has been through `tamed`.
    type, extends(solver_state), public :: mcs_search
        integer :: n = 0
        type(mcs_settings) :: settings
        real(wp), allocatable :: lower(:), upper(:)
        class(objective_function), pointer :: objective => null()
        !> Whoever wants reports.
        class(watched_objective), pointer :: watcher => null()
        type(mcs_progress) :: progress
        !> The sweep of the latest visit, if that has yet to be reported, and otherwise 0.
        integer :: unreported_sweep = 0

        !> Where `evaluate` calls F.
        real(wp), allocatable :: point(:)
        !> The least and the greatest value evaluated of each coordinate, if any bound is infinite.
        real(wp), allocatable :: explored(:, :)
        !> The calls that gave a bad value.
        integer :: bad_calls = 0
        !> For points to try where many values are bad. It is the same in every search.
        type(random_stream) :: stream
        !> Every point evaluated, if the settings ask for that, and how often one was reused.
        type(point_table) :: known
        integer(long) :: repeats = 0
        !> The least value offered, and the sweep in which that happened.
        real(wp) :: best_value = bad_value
        integer :: best_sweep = 0

        !> A best value that is no lower than this is known to be that of a local minimiser.
        real(wp) :: vouched_value = bad_value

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
            search%progress%box_lower(n), search%progress%box_upper(n), stat=stat)
        if (stat == 0 .and. any(lower <= -settings%infinity .or. upper >= settings%infinity)) then
            allocate (search%explored(2, n), stat=stat)
        end if
        if (stat == 0) call allocate_box(search%box, n, stat)
        if (stat == 0) call allocate_gain_model(search%gain, n, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        search%lower(:) = lower
        search%upper(:) = upper
        search%progress%box_lower(:) = lower
        search%progress%box_upper(:) = upper
        if (allocated(search%explored)) then
            search%explored(1, :) = upper
            search%explored(2, :) = lower
        end if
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
        integer :: position, stat

        f = bad_value
        if (.not. is_running(search)) return
        search%point(:) = min(max(search%point, search%lower), search%upper)
        if (search%settings%reuse_evaluations) then
            position = position_of(search%known, search%point)
            if (position > 0) then
                f = search%known%points%f(position)
                search%repeats = search%repeats + 1
                if (search%repeats > repeats_per_call*search%known%points%size) then
                    call halt(search, mcs_exhausted)
                end if
                return
            end if
        end if

        call note_explored(search%explored, search%point)
        call search%objective%evaluate(search%point, f)
        if (search%objective%stopped) then
            f = bad_value
            call halt(search, mcs_stopped)
            return
        end if
        f = tamed(f)
        if (is_bad(f)) search%bad_calls = min(search%bad_calls, huge(0) - 1) + 1
        if (search%settings%reuse_evaluations) then
            call insert(search%known, search%point, f, stat)
            call check_allocation(search, stat)
        end if
    end subroutine evaluate

    !> Give notice that `search%point`, which is within the bounds, is about to be evaluated.
    recursive subroutine announce(search)
        type(mcs_search), intent(inout) :: search

        if (.not. search%objective%wants_notice .or. .not. is_running(search)) return
        if (position_of(search%known, search%point) == 0) call search%objective%expect(search%point)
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
