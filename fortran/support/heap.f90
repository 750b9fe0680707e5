!> A priority queue, which also serves as a stable sort that does only the work that is asked for.
module nag_compat_heap
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: doubled, exchange_top, pop, push

    !> Entries leave in order of value, and equal values in order of tag.
    type, public :: heap_entry
        real(wp) :: value
        integer(long) :: tag
    end type heap_entry

    !> Entry k precedes its children, which are entries 4k - 2 to 4k + 1.
    type, public :: heap
        integer :: size = 0
        type(heap_entry), allocatable :: entries(:)
    end type heap

    integer, parameter :: first_capacity = 16
    !> No array grows beyond this, so that small multiples of an index cannot overflow.
    integer, parameter :: greatest_capacity = 2**28

contains

    !> The next size of a growing array. `stat` is non-zero if it may not grow.
    pure subroutine doubled(capacity, first, larger, stat)
        integer, intent(in) :: capacity, first
        integer, intent(out) :: larger, stat

        larger = max(first, 2*min(capacity, greatest_capacity/2))
        stat = merge(0, 1, larger > capacity)
    end subroutine doubled

    pure subroutine push(queue, item, stat)
        type(heap), intent(inout) :: queue
        type(heap_entry), intent(in) :: item
        integer, intent(out) :: stat
        integer :: hole, parent

        stat = 0
        if (.not. allocated(queue%entries)) then
            allocate (queue%entries(first_capacity), stat=stat)
        else if (queue%size == size(queue%entries)) then
            call grow(queue, stat)
        end if
        if (stat /= 0) return
        queue%size = queue%size + 1
        hole = queue%size
        do while (hole > 1)
            parent = shiftr(hole + 2, 2)
            if (.not. precedes(item, queue%entries(parent))) exit
            queue%entries(hole) = queue%entries(parent)
            hole = parent
        end do
        queue%entries(hole) = item
    end subroutine push

    !> Remove the first entry of a queue that is not empty.
    pure subroutine pop(queue, top)
        type(heap), intent(inout) :: queue
        type(heap_entry), intent(out) :: top
        type(heap_entry) :: last

        last = queue%entries(queue%size)
        queue%size = queue%size - 1
        call exchange_top(queue, last, top)
    end subroutine pop

    !> Remove the first entry and then add another, for the cost of the removal alone.
    pure subroutine exchange_top(queue, item, top)
        type(heap), intent(inout) :: queue
        type(heap_entry), intent(in) :: item
        type(heap_entry), intent(out) :: top

        top = queue%entries(1)
        call sink(queue%size, queue%entries, item)
    end subroutine exchange_top

    !> Fill a hole at the top.
    pure subroutine sink(count, entries, item)
        integer, value, intent(in) :: count
        type(heap_entry), intent(inout) :: entries(count)
        type(heap_entry), value, intent(in) :: item
        integer(long) :: hole, first, least, other

        if (count == 0) return
        hole = 1
        do while (4*hole - 2 <= count)
            first = 4*hole - 2
            if (first + 3 <= count) then
                least = first + lead(entries(first + 1), entries(first))
                other = first + 2 + lead(entries(first + 3), entries(first + 2))
                least = least + (other - least)*lead(entries(other), entries(least))
            else
                least = first
                do other = first + 1, count
                    if (precedes(entries(other), entries(least))) least = other
                end do
            end if
            if (.not. precedes(entries(least), item)) exit
            entries(hole) = entries(least)
            hole = least
        end do
        entries(hole) = item
    end subroutine sink

    pure logical function precedes(a, b)
        type(heap_entry), intent(in) :: a, b

        precedes = lead(a, b) == 1
    end function precedes

    !> 1 if a precedes b, else 0. It is arithmetic because a branch would be taken at random.
    pure integer function lead(a, b)
        type(heap_entry), intent(in) :: a, b

        lead = ior(merge(1, 0, a%value < b%value), &
            iand(merge(1, 0, a%value <= b%value), merge(1, 0, a%tag < b%tag)))
    end function lead

    pure subroutine grow(queue, stat)
        type(heap), intent(inout) :: queue
        integer, intent(out) :: stat
        type(heap_entry), allocatable :: entries(:)
        integer :: capacity

        call doubled(queue%size, first_capacity, capacity, stat)
        if (stat == 0) allocate (entries(capacity), stat=stat)
        if (stat /= 0) return
        entries(:queue%size) = queue%entries
        call move_alloc(entries, queue%entries)
    end subroutine grow
end module nag_compat_heap
