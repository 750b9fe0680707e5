!> Points with their values: a list that grows, and a table that finds a point in constant time.
module nag_compat_points
    use nag_compat_heap, only: doubled
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: append, empty, insert, position_of, replace

    type, public :: point_list
        integer :: size = 0
        !> Counts replacements, so that a reader can tell whether its copy only needs extending.
        integer(long) :: revision = 0
        !> Point k is x(:, k). Neither array is allocated until there is a point.
        real(wp), allocatable :: x(:, :), f(:)
    end type point_list

    type :: slot
        !> The place of a point in the list, or 0 if the slot is empty.
        integer :: position = 0
        integer :: hash = 0
    end type slot

    !> A hash table with linear probing. The slots number a power of two, and at most half are used.
    type, public :: point_table
        type(point_list) :: points
        type(slot), allocatable, private :: slots(:)
    end type point_table

    integer, parameter :: first_capacity = 16

contains

    pure subroutine append(list, x, f, stat)
        type(point_list), intent(inout) :: list
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        integer, intent(out) :: stat

        stat = 0
        if (.not. allocated(list%f)) then
            call grow_list(list, size(x), stat)
        else if (list%size == size(list%f)) then
            call grow_list(list, size(x), stat)
        end if
        if (stat /= 0) return
        list%size = list%size + 1
        list%x(:, list%size) = x
        list%f(list%size) = f
    end subroutine append

    pure subroutine replace(list, position, x, f)
        type(point_list), intent(inout) :: list
        integer, intent(in) :: position
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f

        list%x(:, position) = x
        list%f(position) = f
        list%revision = list%revision + 1
    end subroutine replace

    !> The place of x in `table%points`, or 0 if it is not there.
    pure integer function position_of(table, x) result(position)
        type(point_table), intent(in) :: table
        real(wp), contiguous, intent(in) :: x(:)
        integer :: hash, last, k

        position = 0
        if (.not. allocated(table%slots)) return
        hash = hash_of(x)
        last = ubound(table%slots, 1)
        k = iand(hash, last)
        do
            position = table%slots(k)%position
            if (position == 0) return
            if (table%slots(k)%hash == hash) then
                if (all(table%points%x(:, position) == x)) return
            end if
            k = iand(k + 1, last)
        end do
    end function position_of

    !> Forget the points, and keep the room.
    pure subroutine empty(table)
        type(point_table), intent(inout) :: table

        table%points%size = 0
        if (allocated(table%slots)) table%slots(:) = slot()
    end subroutine empty

    !> Add a point that is not in the table.
    pure subroutine insert(table, x, f, stat)
        type(point_table), intent(inout) :: table
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        integer, intent(out) :: stat

        stat = 0
        if (.not. allocated(table%slots)) then
            allocate (table%slots(0:2*first_capacity - 1), stat=stat)
        else if (2*table%points%size == size(table%slots)) then
            call grow_slots(table, stat)
        end if
        if (stat == 0) call append(table%points, x, f, stat)
        if (stat == 0) call occupy(table%slots, slot(table%points%size, hash_of(x)))
    end subroutine insert

    pure subroutine occupy(slots, new)
        type(slot), contiguous, intent(inout) :: slots(0:)
        type(slot), intent(in) :: new
        integer :: k

        k = iand(new%hash, size(slots) - 1)
        do while (slots(k)%position /= 0)
            k = iand(k + 1, size(slots) - 1)
        end do
        slots(k) = new
    end subroutine occupy

    !> A hash of 31 bits. Every product is below 2**63, and the two zeros hash alike.
    pure integer function hash_of(x)
        real(wp), contiguous, intent(in) :: x(:)
        integer(long), parameter :: multiplier = 1540483477_long
        integer(long) :: hash, bits
        integer :: i

        hash = 1
        do i = 1, size(x)
            bits = merge(0_long, transfer(x(i), bits), x(i) == 0)
            hash = ibits(ieor(ieor(hash, bits), shiftr(bits, 32)), 0, 32)*multiplier
            hash = ieor(hash, shiftr(hash, 29))
        end do
        hash_of = int(ibits(hash, 0, 31))
    end function hash_of

    pure subroutine grow_list(list, n, stat)
        type(point_list), intent(inout) :: list
        integer, intent(in) :: n
        integer, intent(out) :: stat
        real(wp), allocatable :: x(:, :), f(:)
        integer :: capacity

        call doubled(list%size, first_capacity, capacity, stat)
        if (stat == 0) allocate (x(n, capacity), f(capacity), stat=stat)
        if (stat /= 0) return
        if (list%size > 0) then
            x(:, :list%size) = list%x
            f(:list%size) = list%f
        end if
        call move_alloc(x, list%x)
        call move_alloc(f, list%f)
    end subroutine grow_list

    pure subroutine grow_slots(table, stat)
        type(point_table), intent(inout) :: table
        integer, intent(out) :: stat
        type(slot), allocatable :: slots(:)
        integer :: k

        allocate (slots(0:2*size(table%slots) - 1), stat=stat)
        if (stat /= 0) return
        do k = 0, ubound(table%slots, 1)
            if (table%slots(k)%position /= 0) call occupy(slots, table%slots(k))
        end do
        call move_alloc(slots, table%slots)
    end subroutine grow_slots
end module nag_compat_points
