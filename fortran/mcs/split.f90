!> The visit to a box: whether to split it, where, and what becomes of the pieces.
module nag_compat_mcs_split
    use nag_compat_arithmetic, only: bad_value, reach, smaller_golden_part
    use nag_compat_heap, only: heap_entry, push
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_boxes, only: add_list_split, add_value_split, find_extent, has_no_gain, &
        has_no_interior, list_point_of, load_box, piece_of, split_of, tag_of, with_no_gain
    use nag_compat_mcs_gain, only: find_best_gain
    use nag_compat_mcs_levels, only: arrive, store, take_leader
    use nag_compat_mcs_state, only: check_allocation, evaluate, is_running, mcs_search, offer
    use nag_compat_points, only: append
    implicit none
    private
    public :: add_candidate, divide_by_list, list_piece_level, visit_leader

    !> Above this level, a box that has shrunk to its corners is retired. Otherwise a huge splits
    !> limit would spend every call on that one point. Lower limits keep the method's iterates.
    integer, parameter :: deep_level = 1000

contains

    !> Split the leader of a level, or promote it.
    recursive subroutine visit_leader(search, level)
        type(mcs_search), intent(inout) :: search
        integer, intent(in) :: level
        type(heap_entry) :: leader
        real(wp) :: gain, z
        logical :: by_rank, hopeless
        integer :: i

        call take_leader(search%levels, level, leader)
        search%box%split = split_of(leader%tag)
        search%box%piece = piece_of(leader%tag)
        search%box%level = level
        search%box%value = leader%value
        by_rank = level > 2*int(search%n, long) &
            *(search%tree%records(search%box%split)%fewest_splits + 1)
        ! The best value only falls, so a box that has failed the test of gain would fail it again.
        hopeless = has_no_gain(leader%tag) .or. leader%value >= bad_value
        if (by_rank .or. .not. hopeless .or. associated(search%watcher) &
            .or. level + 1 >= search%settings%splits_limit) then
            call load_box(search%tree, search%list, search%lower, search%upper, search%box)
        end if
        if (associated(search%watcher)) then
            call find_extent(search%box, search%lower, search%upper, search%progress%box_lower, &
                search%progress%box_upper)
        end if

        if (by_rank) then
            call split_by_rank(search)
            return
        else if (.not. hopeless) then
            call find_best_gain(search%gain, search%tree, search%list, search%box, gain, i, z)
            if (leader%value + gain < search%best_value) then
                call split_along(search, i, z)
                return
            end if
        end if
        call promote(search, heap_entry(leader%value, with_no_gain(leader%tag)))
    end subroutine visit_leader

    !> The box has risen high with few splits along some coordinate, so split it there.
    recursive subroutine split_by_rank(search)
        type(mcs_search), intent(inout) :: search
        real(wp) :: x
        integer :: i, rank

        if (search%box%level > deep_level) then
            if (has_no_interior(search%box)) then
                call retire(search)
                return
            end if
        end if
        i = search%by_variability(1)
        do rank = 2, search%n
            if (search%box%splits(search%by_variability(rank)) < search%box%splits(i)) then
                i = search%by_variability(rank)
            end if
        end do
        x = search%box%base(i)
        call split_along(search, i, x + 2*(reach(x, search%box%opposite(i)) - x)/3)
    end subroutine split_by_rank

    !> Split along coordinate i: by the list the first time, and afterwards at z.
    recursive subroutine split_along(search, i, z)
        type(mcs_search), intent(inout) :: search
        integer, intent(in) :: i
        real(wp), intent(in) :: z

        search%point(:) = search%box%base
        if (search%box%splits(i) == 0) then
            call split_by_list(search, i)
        else
            call split_at_value(search, i, z)
        end if
    end subroutine split_along

    recursive subroutine split_by_list(search, i)
        type(mcs_search), intent(inout) :: search
        integer, intent(in) :: i
        real(wp) :: f
        integer :: j

        search%progress%list_splits = search%progress%list_splits + 1
        do j = 1, search%list%sizes(i)
            f = search%box%value
            if (j /= search%list%start(i)) then
                search%point(i) = search%list%points(j, i)
                call evaluate(search, f)
                call offer(search, f)
                if (.not. is_running(search)) return
            end if
            search%list_values(j) = f
        end do
        call divide_by_list(search, i, in_sweep=.true., withheld=0)
    end subroutine split_by_list

    !> Make the pieces of a split by the list, whose values are in `search%list_values`.
    subroutine divide_by_list(search, i, in_sweep, withheld)
        type(mcs_search), intent(inout) :: search
        integer, intent(in) :: i
        logical, intent(in) :: in_sweep
        !> A piece that is not to be stored because it is about to be split itself, or 0.
        integer, intent(in) :: withheld
        real(wp) :: f
        integer :: length, first, last, step, piece, stat

        length = search%list%sizes(i)
        call add_list_split(search%tree, search%box, i, search%list_values(:length), stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        first = merge(1, 2, search%list%points(1, i) > search%lower(i))
        last = merge(2*length, 2*length - 1, search%list%points(length, i) < search%upper(i))
        step = 1
        if (search%box%level + 1 >= search%settings%splits_limit) then
            ! No piece will be stored, and each list point is to be a candidate just once.
            first = 1
            last = 2*length
            step = 2
        end if
        search%point(:) = search%box%base
        do piece = first, last, step
            if (piece == withheld) then
                search%progress%boxes = search%progress%boxes + 1
            else
                search%point(i) = search%list%points(list_point_of(piece), i)
                f = search%list_values(list_point_of(piece))
                call add_piece(search, piece, f, list_piece_level(search, i, piece), in_sweep)
            end if
        end do
    end subroutine divide_by_list

    !> The smaller part of a golden section goes up two levels, and any other piece one.
    pure integer function list_piece_level(search, i, piece) result(level)
        type(mcs_search), intent(in) :: search
        integer, intent(in) :: i, piece
        logical :: left_is_larger
        integer :: gap

        level = search%box%level + 1
        gap = piece/2
        if (gap == 0 .or. gap == search%list%sizes(i)) return
        left_is_larger = search%list_values(gap) <= search%list_values(gap + 1)
        if (left_is_larger .neqv. piece == 2*gap) level = level + 1
    end function list_piece_level

    recursive subroutine split_at_value(search, i, proposed)
        type(mcs_search), intent(inout) :: search
        integer, intent(in) :: i
        real(wp), intent(in) :: proposed
        real(wp) :: x, y, z, f_x, f_z
        integer :: s, stat

        search%point(i) = proposed
        call evaluate(search, f_z)
        call offer(search, f_z)
        if (.not. is_running(search)) return
        x = search%box%base(i)
        y = search%box%opposite(i)
        z = search%point(i)
        f_x = search%box%value
        s = search%box%level
        call add_value_split(search%tree, search%box, i, z, f_z, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return

        search%point(i) = x
        call add_piece(search, 1, f_x, merge(s + 1, s + 2, f_x <= f_z), in_sweep=.true.)
        search%point(i) = z
        call add_piece(search, 2, f_z, merge(s + 2, s + 1, f_x <= f_z), in_sweep=.true.)
        if (z == y .or. s + 1 >= search%settings%splits_limit) return
        call add_piece(search, 3, f_z, &
            merge(s + 1, s + 2, abs(z - y) > smaller_golden_part*abs(z - x)), in_sweep=.true.)
    end subroutine split_at_value

    !> Store a piece of the latest split, which is based at `search%point` and has the value f.
    subroutine add_piece(search, piece, f, level, in_sweep)
        type(mcs_search), intent(inout) :: search
        integer, intent(in) :: piece, level
        real(wp), intent(in) :: f
        logical, intent(in) :: in_sweep
        type(heap_entry) :: child
        integer :: stat

        if (level >= search%settings%splits_limit) then
            call add_candidate(search, f)
            return
        end if
        search%progress%boxes = search%progress%boxes + 1
        child = heap_entry(f, tag_of(search%tree%size, piece))
        if (in_sweep) then
            call arrive(search%levels, level, child, stat)
        else
            call store(search%levels, level, child, stat)
        end if
        if (stat /= 0) call check_allocation(search, stat)
    end subroutine add_piece

    subroutine promote(search, leader)
        type(mcs_search), intent(inout) :: search
        type(heap_entry), intent(in) :: leader
        integer :: stat

        if (search%box%level + 1 >= search%settings%splits_limit) then
            call retire(search)
        else
            call arrive(search%levels, search%box%level + 1, leader, stat)
            if (stat /= 0) call check_allocation(search, stat)
        end if
    end subroutine promote

    subroutine retire(search)
        type(mcs_search), intent(inout) :: search
        real(wp) :: f

        search%point(:) = search%box%base
        f = search%box%value
        call add_candidate(search, f)
    end subroutine retire

    !> Make `search%point` a candidate for a local search, unless its value f is bad.
    subroutine add_candidate(search, f)
        type(mcs_search), intent(inout) :: search
        real(wp), intent(in) :: f
        integer :: stat

        if (f >= bad_value) return
        if (search%settings%local_searches) then
            if (search%waiting%size == 0) search%candidates%size = 0
            call append(search%candidates, search%point, f, stat)
            if (stat == 0) call push(search%waiting, heap_entry(f, search%candidates%size), stat)
        else
            call append(search%basket, search%point, f, stat)
        end if
        call check_allocation(search, stat)
    end subroutine add_candidate
end module nag_compat_mcs_split
