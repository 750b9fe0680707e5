!> The boxes that have not been split, by level, and the leader of each level.
!>
!> A level's leader is its box of least value, the oldest on a tie. But a box that arrives during a
!> sweep takes the lead only if it is strictly better, however old it is.
module nag_compat_mcs_levels
    use nag_compat_heap, only: doubled, exchange_top, heap, heap_entry, pop, push
    implicit none
    private
    public :: arrive, find_lowest_level, next_level, store, take_leader

    !> Once a box has arrived in this sweep, the leader is held outside the heap. A good box can
    !> then climb from level to level without touching any heap.
    type :: level
        logical :: leader_is_held = .false.
        type(heap_entry) :: leader = heap_entry(0, 0)
        type(heap) :: waiting
    end type level

    !> Storage follows the highest level in use, not the highest allowed.
    type, public :: level_set
        private
        type(level), allocatable :: levels(:)
        !> No level outside this range holds a box.
        integer :: lowest = 1, highest = 0
    end type level_set

    integer, parameter :: first_capacity = 32

contains

    !> Add a box between sweeps.
    pure subroutine store(set, s, box, stat)
        type(level_set), intent(inout) :: set
        integer, intent(in) :: s
        type(heap_entry), intent(in) :: box
        integer, intent(out) :: stat

        stat = 0
        if (s > set%highest) call open_level(set, s, stat)
        if (stat == 0) call push(set%levels(s)%waiting, box, stat)
        set%lowest = min(set%lowest, s)
    end subroutine store

    !> Add a box during a sweep, at a level that the sweep has yet to visit.
    pure subroutine arrive(set, s, box, stat)
        type(level_set), intent(inout) :: set
        integer, intent(in) :: s
        type(heap_entry), intent(in) :: box
        integer, intent(out) :: stat

        stat = 0
        if (s > set%highest) call open_level(set, s, stat)
        if (stat /= 0) return
        associate (here => set%levels(s))
            if (.not. here%leader_is_held) then
                here%leader_is_held = .true.
                here%leader = box
                if (here%waiting%size == 0) return
                if (box%value < here%waiting%entries(1)%value) return
                call exchange_top(here%waiting, box, here%leader)
            else if (box%value < here%leader%value) then
                call push(here%waiting, here%leader, stat)
                here%leader = box
            else
                call push(here%waiting, box, stat)
            end if
        end associate
    end subroutine arrive

    !> Remove the leader of a level that holds a box.
    pure subroutine take_leader(set, s, box)
        type(level_set), intent(inout) :: set
        integer, intent(in) :: s
        type(heap_entry), intent(out) :: box

        associate (here => set%levels(s))
            if (here%leader_is_held) then
                box = here%leader
                here%leader_is_held = .false.
            else
                call pop(here%waiting, box)
            end if
        end associate
    end subroutine take_leader

    !> The lowest level above s that holds a box, or 0 if there is none.
    pure integer function next_level(set, s) result(next)
        type(level_set), intent(in) :: set
        integer, intent(in) :: s

        do next = max(s + 1, set%lowest), set%highest
            if (set%levels(next)%leader_is_held .or. set%levels(next)%waiting%size > 0) return
        end do
        next = 0
    end function next_level

    !> As `next_level` from the bottom. Boxes only move up, so empty levels are passed just once.
    pure subroutine find_lowest_level(set, s)
        type(level_set), intent(inout) :: set
        integer, intent(out) :: s

        s = next_level(set, 0)
        if (s > 0) set%lowest = s
    end subroutine find_lowest_level

    pure subroutine open_level(set, s, stat)
        type(level_set), intent(inout) :: set
        integer, intent(in) :: s
        integer, intent(out) :: stat
        type(level), allocatable :: levels(:)
        integer :: capacity, k

        stat = 0
        capacity = 0
        if (allocated(set%levels)) capacity = size(set%levels)
        if (s > capacity) then
            call doubled(s - 1, first_capacity, capacity, stat)
            if (stat == 0) allocate (levels(capacity), stat=stat)
            if (stat /= 0) return
            do k = 1, set%highest
                levels(k)%leader_is_held = set%levels(k)%leader_is_held
                levels(k)%leader = set%levels(k)%leader
                levels(k)%waiting%size = set%levels(k)%waiting%size
                call move_alloc(set%levels(k)%waiting%entries, levels(k)%waiting%entries)
            end do
            call move_alloc(levels, set%levels)
        end if
        set%highest = s
    end subroutine open_level
end module nag_compat_mcs_levels
