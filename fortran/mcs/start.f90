!> The initialisation: F is sampled along each coordinate in turn, moving to the best point each
!> time, and the same path then gives the first boxes.
module nag_compat_mcs_start
    use nag_compat_arithmetic, only: bad_value, clipped, height, is_bad, minimiser, negated, &
        parabola, parabola_through, stand_in_above
    use nag_compat_heap, only: heap, heap_entry, pop, push
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_boxes, only: box_tree, load_box
    use nag_compat_mcs_levels, only: level_set
    use nag_compat_mcs_line_search, only: aim_along, allocate_line, line, search_line
    use nag_compat_mcs_lists, only: initial_list, line_capacity, list_is_ready, &
        list_needs_line_searches, list_needs_sorting
    use nag_compat_mcs_samples, only: line_samples
    use nag_compat_mcs_split, only: divide_by_list, list_piece_level
    use nag_compat_mcs_state, only: announce, check_allocation, evaluate, is_running, mcs_search, &
        offer
    implicit none
    private
    public :: initialise, move_list

    !> The minima that a line search for the list pursues, and the samples that it may take.
    integer, parameter :: list_minima = 5, list_samples = 25

    !> What the sampling found.
    type :: survey
        !> F at each list point, and the same with a stand-in for each bad value.
        real(wp), allocatable :: values(:, :), heights(:, :)
        !> The list point to which the search moved, for each coordinate.
        integer, allocatable :: best(:)
    end type survey

contains

    !> Hand a list over without copying it.
    pure subroutine move_list(from, to)
        type(initial_list), intent(inout) :: from
        type(initial_list), intent(out) :: to

        to%stage = from%stage
        call move_alloc(from%points, to%points)
        call move_alloc(from%sizes, to%sizes)
        call move_alloc(from%start, to%start)
    end subroutine move_list

    !> Complete `search%list`, sample F on it, and make the first boxes. It may be called again
    !> with another list: that replaces the boxes, and keeps everything else.
    recursive subroutine initialise(search)
        type(mcs_search), intent(inout) :: search
        type(survey) :: found
        real(wp) :: f
        integer :: length, stat

        if (.not. is_running(search)) return
        call clear_boxes(search%tree, search%levels)
        if (allocated(search%list_values)) deallocate (search%list_values)
        length = size(search%list%points, 1)
        allocate (search%list_values(length), found%values(length, search%n), &
            found%heights(length, search%n), found%best(search%n), stat=stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        search%progress%boxes = search%progress%boxes + 1

        select case (search%list%stage)
        case (list_needs_line_searches)
            call survey_by_line_searches(search, found, f)
        case (list_needs_sorting)
            call start_from_best_point(search, f)
            call survey_list(search, found, f)
        case default
            call move_to_start(search)
            call evaluate(search, f)
            call survey_list(search, found, f)
        end select
        search%list%stage = list_is_ready
        if (is_running(search)) call summarise(search, found)
        if (is_running(search)) call rank_coordinates(search, found)
        if (is_running(search)) call make_first_boxes(search, found)
        if (is_running(search)) call offer(search, f)
    end subroutine initialise

    pure subroutine clear_boxes(tree, levels)
        type(box_tree), intent(out) :: tree
        type(level_set), intent(out) :: levels
    end subroutine clear_boxes

    pure subroutine move_to_start(search)
        type(mcs_search), intent(inout) :: search
        integer :: i

        do i = 1, search%n
            search%point(i) = search%list%points(search%list%start(i), i)
        end do
    end subroutine move_to_start

    !> f is the value at the start on entry, and at the best point on exit.
    recursive subroutine survey_list(search, found, f)
        type(mcs_search), intent(inout) :: search
        type(survey), intent(inout) :: found
        real(wp), intent(inout) :: f
        integer :: i, j

        call move_to_start(search)
        do i = 1, search%n
            found%best(i) = search%list%start(i)
            found%values(found%best(i), i) = f
            do j = 1, search%list%sizes(i)
                search%point(i) = search%list%points(j, i)
                if (j /= search%list%start(i)) call announce(search)
            end do
            do j = 1, search%list%sizes(i)
                if (j == search%list%start(i)) cycle
                search%point(i) = search%list%points(j, i)
                call evaluate(search, found%values(j, i))
                if (found%values(j, i) < f) then
                    f = found%values(j, i)
                    found%best(i) = j
                end if
            end do
            search%point(i) = search%list%points(found%best(i), i)
        end do
    end subroutine survey_list

    !> Evaluate the points of a random list, and sort each coordinate so that `start` marks the
    !> best of them. f is its value.
    recursive subroutine start_from_best_point(search, f)
        type(mcs_search), intent(inout) :: search
        real(wp), intent(out) :: f
        type(heap) :: order
        type(heap_entry) :: next
        real(wp) :: f_j
        integer :: best, i, j, stat

        f = bad_value
        best = 1
        do j = 1, search%list%sizes(1)
            search%point(:) = search%list%points(j, :)
            call announce(search)
        end do
        do j = 1, search%list%sizes(1)
            search%point(:) = search%list%points(j, :)
            call evaluate(search, f_j)
            if (f_j < f) best = j
            f = min(f, f_j)
        end do
        do i = 1, search%n
            do j = 1, search%list%sizes(i)
                call push(order, heap_entry(search%list%points(j, i), j), stat)
                call check_allocation(search, stat)
                if (stat /= 0) return
            end do
            do j = 1, search%list%sizes(i)
                call pop(order, next)
                search%list%points(j, i) = next%value
                if (next%tag == best) search%list%start(i) = j
            end do
        end do
    end subroutine start_from_best_point

    !> Make the list from a line search along each coordinate, starting nearest to the origin.
    recursive subroutine survey_by_line_searches(search, found, f)
        type(mcs_search), intent(inout) :: search
        type(survey), intent(inout) :: found
        real(wp), intent(out) :: f
        type(line) :: path
        logical :: kept(line_capacity)
        integer :: i, j, length, stat

        f = bad_value
        call allocate_line(path, search%n, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        search%point(:) = 0
        call evaluate(search, f)
        path%origin(:) = search%point
        do i = 1, search%n
            call aim_along(path, i)
            call search_line(search, path, f, list_minima, list_samples)
            if (.not. is_running(search)) return
            call choose_list_samples(path%samples, kept)
            length = 0
            do j = 1, max(path%samples%m, 3)
                ! Only bounds that all but touch leave fewer than three samples.
                if (.not. kept(j) .and. j <= path%samples%m) cycle
                length = length + 1
                associate (t => path%samples%t(min(j, path%samples%m)))
                    search%list%points(length, i) = &
                        clipped(path%origin(i) + t, search%lower(i), search%upper(i))
                    if (t == 0) search%list%start(i) = length
                end associate
                found%values(length, i) = path%samples%values(min(j, path%samples%m))
            end do
            search%list%sizes(i) = length
            found%best(i) = minloc(found%values(:length, i), dim=1)
            f = found%values(found%best(i), i)
            path%origin(i) = search%list%points(found%best(i), i)
        end do
    end subroutine survey_by_line_searches

    !> Keep the local minima and maxima, but not high ends; the start; and enough to make three.
    pure subroutine choose_list_samples(samples, kept)
        type(line_samples), intent(in) :: samples
        logical, intent(out) :: kept(line_capacity)
        integer :: m, j, highest, discarded

        m = samples%m
        kept = .false.
        associate (f => samples%values)
            do j = 1, m
                associate (left => f(max(j - 1, 1)), right => f(min(j + 1, m)))
                    kept(j) = f(j) <= min(left, right) .or. f(j) >= max(left, right)
                end associate
            end do
            do discarded = 1, 2
                if (count(kept) <= 1) exit
                ! Of equal values, the last.
                highest = m + 1 - maxloc(f(m:1:-1), dim=1, mask=kept(m:1:-1))
                if (any(kept(:highest - 1)) .and. any(kept(highest + 1:))) exit
                kept(highest) = .false.
            end do
        end associate
        where (samples%t(:m) == 0) kept(:m) = .true.
        if (count(kept) < 3) kept(m) = .true.
        if (count(kept) < 3) kept(1) = .true.
        if (count(kept) < 3) kept(m/2 + 1) = .true.
        do j = 1, m
            if (count(kept) < 3) kept(j) = .true.
        end do
    end subroutine choose_list_samples

    !> Find the spread of the values, their stand-ins, and the gain along each coordinate.
    pure subroutine summarise(search, found)
        type(mcs_search), intent(inout) :: search
        type(survey), intent(inout) :: found
        real(wp) :: least, greatest, stand_in
        integer :: i, j

        least = bad_value
        greatest = -bad_value
        do i = 1, search%n
            do j = 1, search%list%sizes(i)
                least = min(least, found%values(j, i))
                if (.not. is_bad(found%values(j, i))) greatest = max(greatest, found%values(j, i))
            end do
        end do
        search%spread = max(greatest - least, 0.0_wp)
        stand_in = 0
        if (.not. is_bad(least)) stand_in = stand_in_above(least, greatest)
        do i = 1, search%n
            do j = 1, search%list%sizes(i)
                found%heights(j, i) = found%values(j, i)
                if (is_bad(found%values(j, i))) found%heights(j, i) = stand_in
            end do
            search%gain%list_gain(i) = found%heights(found%best(i), i) &
                - found%heights(search%list%start(i), i)
        end do
    end subroutine summarise

    !> The variability of a coordinate is the range of the parabolas through its list points.
    pure subroutine rank_coordinates(search, found)
        type(mcs_search), intent(inout) :: search
        type(survey), intent(in) :: found
        type(heap) :: order
        type(heap_entry) :: next
        type(parabola) :: p
        real(wp) :: least, greatest, low, high
        integer :: i, j, stat

        do i = 1, search%n
            least = huge(least)
            greatest = -huge(greatest)
            do j = 1, search%list%sizes(i) - 2
                call fit_triple(search, found, i, j, p, low, high)
                least = min(least, height(p, minimiser(p, low, high)))
                greatest = max(greatest, height(p, minimiser(negated(p), low, high)))
            end do
            call push(order, heap_entry(least - greatest, i), stat)
            call check_allocation(search, stat)
            if (stat /= 0) return
        end do
        do i = 1, search%n
            call pop(order, next)
            search%by_variability(i) = int(next%tag)
        end do
    end subroutine rank_coordinates

    !> The parabola through list points j to j + 2 of coordinate i, and the interval that it serves.
    pure subroutine fit_triple(search, found, i, j, p, low, high)
        type(mcs_search), intent(in) :: search
        type(survey), intent(in) :: found
        integer, intent(in) :: i, j
        type(parabola), intent(out) :: p
        real(wp), intent(out) :: low, high

        p = parabola_through(search%list%points(j:j + 2, i), found%heights(j:j + 2, i))
        low = merge(search%lower(i), search%list%points(j, i), j == 1)
        high = merge(search%upper(i), search%list%points(j + 2, i), j + 2 == search%list%sizes(i))
    end subroutine fit_triple

    !> Split the root along the first coordinate, its best piece along the second, and so on. Ties
    !> can take that piece past the splits limit, and it is split all the same.
    subroutine make_first_boxes(search, found)
        type(mcs_search), intent(inout) :: search
        type(survey), intent(in) :: found
        integer :: i, length, piece

        call move_to_start(search)
        search%box%split = 0
        search%box%piece = 0
        search%box%level = 1
        search%box%base(:) = search%point
        search%box%opposite(:) = search%upper
        search%box%splits(:) = 0
        do i = 1, search%n
            length = search%list%sizes(i)
            search%list_values(:length) = found%values(:length, i)
            search%box%value = found%values(search%list%start(i), i)
            piece = 0
            if (i < search%n) piece = best_piece(search, found, i)
            call divide_by_list(search, i, in_sweep=.false., withheld=piece)
            search%progress%list_splits = search%progress%list_splits + 1
            if (piece == 0 .or. .not. is_running(search)) return
            search%box%level = list_piece_level(search, i, piece)
            search%box%split = search%tree%size
            search%box%piece = piece
            call load_box(search%tree, search%list, search%lower, search%upper, search%box)
        end do
    end subroutine make_first_boxes

    !> The piece based at the best list point, on the side where its parabola is least.
    pure integer function best_piece(search, found, i) result(piece)
        type(mcs_search), intent(in) :: search
        type(survey), intent(in) :: found
        integer, intent(in) :: i
        type(parabola) :: p
        real(wp) :: low, high, z
        logical :: left
        integer :: j

        j = found%best(i)
        call fit_triple(search, found, i, min(max(j - 1, 1), search%list%sizes(i) - 2), p, low, &
            high)
        z = minimiser(p, low, high)
        associate (x => search%list%points(j, i))
            left = merge(z < x, z <= x, j == 1)
        end associate
        piece = merge(2*j - 1, 2*j, left)
    end function best_piece
end module nag_compat_mcs_start
