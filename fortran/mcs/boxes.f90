!> The tree of boxes. Only splits are stored: a box is named by the split that made it and by
!> which piece of that split it is, and is rebuilt from them in O(n) operations.
!>
!> A split at a value has three pieces: from the old base to the golden cut, from the new base to
!> the cut, and from the new base to the far end. A split by the list has piece 2j - 1 to the left
!> of list point j and piece 2j to its right. Either way, pieces are numbered in order of creation.
module nag_compat_mcs_boxes
    use nag_compat_arithmetic, only: golden_cut
    use nag_compat_heap, only: doubled
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_lists, only: initial_list
    implicit none
    private
    public :: add_list_split, add_value_split, allocate_box, find_extent, has_no_interior, &
        has_no_gain, list_point_of, load_box, piece_of, split_of, tag_of, with_no_gain

    !> A box in full.
    type, public :: box
        !> Its name. The root is piece 0 of split 0.
        integer :: split = 0, piece = 0
        integer :: level = 1
        !> F at the base.
        real(wp) :: value = 0
        !> Along a coordinate that has been split the box reaches from `base` to `opposite`. Along
        !> any other it reaches from bound to bound.
        real(wp), allocatable :: base(:), opposite(:)
        !> How often each coordinate has been split in its ancestry.
        integer, allocatable :: splits(:)
    end type box

    type, public :: split_record
        !> The name of the box that was split.
        integer :: parent, piece
        integer :: coordinate
        !> The least number of splits of any coordinate, this one included.
        integer :: fewest_splits
        !> For a split by the list, its values follow `list_values(offset)`. Otherwise -1.
        integer :: offset
        !> The coordinate and the value of the old base and, for a split at a value, of the new.
        real(wp) :: old, old_value, new, new_value
    end type split_record

    !> The vectors of the boxes that were split. They are the bulk of the memory, so they are kept
    !> in pages, which never have to be copied.
    type :: page
        !> The base and then the opposite point, for each split.
        real(wp), allocatable :: corners(:, :, :)
        integer, allocatable :: splits(:, :)
    end type page

    type, public :: box_tree
        integer :: size = 0
        type(split_record), allocatable :: records(:)
        real(wp), allocatable :: list_values(:)
        integer, private :: list_values_used = 0
        type(page), allocatable, private :: pages(:)
    end type box_tree

    integer, parameter :: page_bits = 6, page_size = 2**page_bits

contains

    !> The name of a box as one number, which increases with the order of creation. Its last bit is
    !> free, and records that the box has failed the test of expected gain.
    pure integer(long) function tag_of(split, piece)
        integer, intent(in) :: split, piece

        tag_of = shiftl(int(split, long), 32) + 2*int(piece, long)
    end function tag_of

    pure integer function split_of(tag)
        integer(long), intent(in) :: tag

        split_of = int(shiftr(tag, 32))
    end function split_of

    pure integer function piece_of(tag)
        integer(long), intent(in) :: tag

        piece_of = int(ibits(tag, 1, 31))
    end function piece_of

    pure logical function has_no_gain(tag)
        integer(long), intent(in) :: tag

        has_no_gain = btest(tag, 0)
    end function has_no_gain

    pure integer(long) function with_no_gain(tag)
        integer(long), intent(in) :: tag

        with_no_gain = ibset(tag, 0)
    end function with_no_gain

    !> The list point at which a piece of a split by the list is based.
    pure integer function list_point_of(piece)
        integer, intent(in) :: piece

        list_point_of = (piece + 1)/2
    end function list_point_of

    pure subroutine allocate_box(b, n, stat)
        type(box), intent(out) :: b
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (b%base(n), b%opposite(n), b%splits(n), stat=stat)
        if (stat == 0) b%splits(:) = 0
    end subroutine allocate_box

    !> Rebuild the box with the name `b%split`, `b%piece`, all but its level and its value.
    pure subroutine load_box(tree, list, lower, upper, b)
        type(box_tree), intent(in) :: tree
        type(initial_list), intent(in) :: list
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        type(box), intent(inout) :: b
        integer :: i, j, k

        associate (sheet => tree%pages(shiftr(b%split - 1, page_bits) + 1))
            k = iand(b%split - 1, page_size - 1) + 1
            do i = 1, size(b%base)
                b%base(i) = sheet%corners(1, i, k)
                b%opposite(i) = sheet%corners(2, i, k)
                b%splits(i) = sheet%splits(i, k)
            end do
        end associate
        associate (split => tree%records(b%split))
            i = split%coordinate
            if (split%offset < 0) then
                if (b%piece > 1) b%base(i) = split%new
                if (b%piece < 3) then
                    b%opposite(i) = golden_cut(split%old, split%new, split%old_value, &
                        split%new_value)
                end if
            else
                b%base(i) = list%points(list_point_of(b%piece), i)
                j = b%piece/2
                if (j == 0) then
                    b%opposite(i) = lower(i)
                else if (j == list%sizes(i)) then
                    b%opposite(i) = upper(i)
                else
                    b%opposite(i) = golden_cut(list%points(j, i), list%points(j + 1, i), &
                        tree%list_values(split%offset + j), tree%list_values(split%offset + j + 1))
                end if
            end if
        end associate
    end subroutine load_box

    pure subroutine find_extent(b, lower, upper, box_lower, box_upper)
        type(box), intent(in) :: b
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp), contiguous, intent(out) :: box_lower(:), box_upper(:)
        integer :: i

        do i = 1, size(lower)
            if (b%splits(i) == 0) then
                box_lower(i) = lower(i)
                box_upper(i) = upper(i)
            else
                box_lower(i) = min(b%base(i), b%opposite(i))
                box_upper(i) = max(b%base(i), b%opposite(i))
            end if
        end do
    end subroutine find_extent

    !> Whether the corners are the only floating-point numbers in a box.
    pure logical function has_no_interior(b)
        type(box), intent(in) :: b
        real(wp) :: middle
        integer :: i

        has_no_interior = .false.
        do i = 1, size(b%base)
            if (b%splits(i) == 0) return
            middle = (b%base(i) + b%opposite(i))/2
            if (middle /= b%base(i) .and. middle /= b%opposite(i)) return
        end do
        has_no_interior = .true.
    end function has_no_interior

    !> Record that b is split along coordinate i at z, where F is f. The split is `tree%size`.
    pure subroutine add_value_split(tree, b, i, z, f, stat)
        type(box_tree), intent(inout) :: tree
        type(box), intent(in) :: b
        integer, intent(in) :: i
        real(wp), intent(in) :: z, f
        integer, intent(out) :: stat
        integer :: p, k, j, fewest

        p = shiftr(tree%size, page_bits) + 1
        k = iand(tree%size, page_size - 1) + 1
        stat = 0
        if (k == 1) call add_page(tree, p, size(b%base), stat)
        if (stat /= 0) return
        fewest = huge(fewest)
        associate (sheet => tree%pages(p))
            do j = 1, size(b%base)
                sheet%corners(1, j, k) = b%base(j)
                sheet%corners(2, j, k) = b%opposite(j)
                sheet%splits(j, k) = b%splits(j) + merge(1, 0, j == i)
                fewest = min(fewest, sheet%splits(j, k))
            end do
        end associate
        tree%size = tree%size + 1
        tree%records(tree%size) = split_record(b%split, b%piece, i, fewest, -1, b%base(i), &
            b%value, z, f)
    end subroutine add_value_split

    !> Record that b is split along coordinate i by the list, where F has the given values.
    pure subroutine add_list_split(tree, b, i, values, stat)
        type(box_tree), intent(inout) :: tree
        type(box), intent(in) :: b
        integer, intent(in) :: i
        real(wp), contiguous, intent(in) :: values(:)
        integer, intent(out) :: stat
        integer :: offset

        offset = tree%list_values_used
        call reserve_list_values(tree, offset + size(values), stat)
        if (stat == 0) call add_value_split(tree, b, i, b%base(i), b%value, stat)
        if (stat /= 0) return
        tree%records(tree%size)%offset = offset
        tree%list_values(offset + 1:offset + size(values)) = values
        tree%list_values_used = offset + size(values)
    end subroutine add_list_split

    pure subroutine add_page(tree, p, n, stat)
        type(box_tree), intent(inout) :: tree
        integer, intent(in) :: p, n
        integer, intent(out) :: stat

        stat = 0
        if (p == 1) then
            call grow_index(tree, stat)
        else if (p > size(tree%pages)) then
            call grow_index(tree, stat)
        end if
        if (stat /= 0) return
        allocate (tree%pages(p)%corners(2, n, page_size), tree%pages(p)%splits(n, page_size), &
            stat=stat)
    end subroutine add_page

    !> Make room for more records and more pages, when both are full.
    pure subroutine grow_index(tree, stat)
        type(box_tree), intent(inout) :: tree
        integer, intent(out) :: stat
        type(split_record), allocatable :: records(:)
        type(page), allocatable :: pages(:)
        integer :: capacity, p

        call doubled(tree%size, 2*page_size, capacity, stat)
        if (stat == 0) allocate (records(capacity), pages(capacity/page_size), stat=stat)
        if (stat /= 0) return
        if (tree%size > 0) records(:tree%size) = tree%records
        do p = 1, tree%size/page_size
            call move_alloc(tree%pages(p)%corners, pages(p)%corners)
            call move_alloc(tree%pages(p)%splits, pages(p)%splits)
        end do
        call move_alloc(records, tree%records)
        call move_alloc(pages, tree%pages)
    end subroutine grow_index

    pure subroutine reserve_list_values(tree, needed, stat)
        type(box_tree), intent(inout) :: tree
        integer, intent(in) :: needed
        integer, intent(out) :: stat
        real(wp), allocatable :: values(:)
        integer :: capacity, used

        stat = 0
        if (allocated(tree%list_values)) then
            if (needed <= size(tree%list_values)) return
        end if
        call doubled(needed, page_size, capacity, stat)
        if (stat == 0) allocate (values(capacity), stat=stat)
        if (stat /= 0) return
        used = tree%list_values_used
        if (used > 0) values(:used) = tree%list_values(:used)
        call move_alloc(values, tree%list_values)
    end subroutine reserve_list_values
end module nag_compat_mcs_boxes
