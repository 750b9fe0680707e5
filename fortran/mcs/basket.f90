!> The candidates for local searches, and the basket of minimisers that those searches have found.
!>
!> Whether a point shares the valley of a member is judged by two probes, a third and two thirds of
!> the way from the point to the member. Members are tried from the nearest outwards.
module nag_compat_mcs_basket
    use nag_compat_arithmetic, only: bad_value
    use nag_compat_heap, only: heap_entry, pop, push
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_local, only: local_search, local_state
    use nag_compat_mcs_settings, only: mcs_target_met
    use nag_compat_mcs_state, only: check_allocation, evaluate, is_running, mcs_search, offer
    use nag_compat_points, only: append, insert, position_of, replace
    implicit none
    private
    public :: admit_minimiser, next_candidate, search_from_candidates

    real(wp), parameter :: probe_fractions(2) = [1.0_wp/3, 2.0_wp/3]

contains

    !> Start a local search from each waiting candidate that seems to lie in a new valley.
    recursive subroutine search_from_candidates(search)
        type(mcs_search), intent(inout) :: search
        type(local_state) :: local
        real(wp), allocatable :: x(:)
        real(wp) :: f
        logical :: found, is_new
        integer :: stat

        if (search%waiting%size == 0) return
        allocate (x(search%n), stat=stat)
        call check_allocation(search, stat)
        if (stat /= 0) return
        do
            call next_candidate(search, x, f, found)
            if (.not. found) return
            call screen(search, x, f, is_new)
            if (.not. is_new) cycle
            if (associated(search%extension)) then
                call search%extension%local_search(search, x, f)
            else
                call local_search(search, local, x, f)
            end if
            call admit_minimiser(search, x, f)
        end do
    end subroutine search_from_candidates

    !> Take up the best waiting candidate that has never been taken up before. None is found once
    !> the search has ended.
    pure subroutine next_candidate(search, x, f, found)
        type(mcs_search), intent(inout) :: search
        real(wp), contiguous, intent(out) :: x(:)
        real(wp), intent(out) :: f
        logical, intent(out) :: found
        type(heap_entry) :: next
        integer :: stat

        f = bad_value
        found = .false.
        do while (is_running(search) .and. search%waiting%size > 0 .and. .not. found)
            call pop(search%waiting, next)
            x = search%candidates%x(:, next%tag)
            f = next%value
            if (position_of(search%taken, x) > 0) cycle
            call insert(search%taken, x, f, stat)
            call check_allocation(search, stat)
            found = stat == 0
        end do
        if (found) search%progress%candidates = search%progress%candidates + 1
    end subroutine next_candidate

    !> Compare a point with the members that are at least as good. It moves to any probe that is a
    !> better start. `is_new` is false if it lies in a member's valley, or the search has ended.
    recursive subroutine screen(search, x, f, is_new)
        type(mcs_search), intent(inout) :: search
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(inout) :: f
        logical, intent(out) :: is_new
        type(heap_entry) :: member
        real(wp) :: probes(2), f_member
        integer :: k, better

        is_new = .false.
        call order_members(search, x, f)
        do while (is_running(search) .and. search%by_distance%size > 0)
            call pop(search%by_distance, member)
            k = int(member%tag)
            f_member = search%basket%f(k)
            if (f_member > f) cycle
            call probe(search, x, k, 1, probes(1))
            if (probes(1) > f) cycle
            call probe(search, x, k, 2, probes(2))
            if (probes(2) > max(probes(1), f_member)) then
                if (probes(1) == f) cycle
                better = 1
            else if (probes(1) < min(probes(2), f_member)) then
                better = 1
            else if (probes(2) < min(probes(1), f_member)) then
                better = 2
            else
                return
            end if
            call move_to_probe(search, x, k, better)
            f = probes(better)
            call offer(search, f)
        end do
        is_new = is_running(search)
    end subroutine screen

    !> Offer the result of a local search. It joins the basket unless it shares a member's valley,
    !> and then the lowest of the two and their probes stands for both. x may be changed.
    recursive subroutine admit_minimiser(search, x, f)
        type(mcs_search), intent(inout) :: search
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(in) :: f
        type(heap_entry) :: member
        real(wp) :: values(0:3)
        integer :: k, lowest, stat

        if (.not. is_running(search)) return
        call offer(search, f)
        call order_members(search, x, bad_value)
        values(0) = f
        do while (is_running(search) .and. search%by_distance%size > 0)
            call pop(search%by_distance, member)
            k = int(member%tag)
            values(3) = search%basket%f(k)
            call probe(search, x, k, 1, values(1))
            if (values(1) > max(f, values(3))) cycle
            call probe(search, x, k, 2, values(2))
            if (values(2) > max(values(1), values(3))) cycle

            lowest = minloc(values, dim=1) - 1
            if (lowest == 3 .or. count(values == values(lowest)) > 1) return
            if (lowest > 0) call move_to_probe(search, x, k, lowest)
            call replace(search%basket, k, x, values(lowest))
            call offer(search, values(lowest))
            return
        end do
        if (is_running(search) .or. search%status == mcs_target_met) then
            call append(search%basket, x, f, stat)
            call check_allocation(search, stat)
        end if
    end subroutine admit_minimiser

    !> Queue the members whose values are at most `highest`, by their distance from x.
    pure subroutine order_members(search, x, highest)
        type(mcs_search), intent(inout) :: search
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: highest
        !> Differences are cut to this, so that the sum of their squares cannot overflow.
        real(wp), parameter :: farthest = 1.0e145_wp
        real(wp) :: squares
        integer :: i, k, stat

        search%by_distance%size = 0
        do k = 1, search%basket%size
            if (search%basket%f(k) > highest) cycle
            squares = 0
            do i = 1, size(x)
                squares = squares + min(abs(search%basket%x(i, k) - x(i)), farthest)**2
            end do
            call push(search%by_distance, heap_entry(sqrt(squares), k), stat)
            if (stat /= 0) call check_allocation(search, stat)
        end do
    end subroutine order_members

    !> F at probe j of the way from x to member k.
    recursive subroutine probe(search, x, k, j, f)
        type(mcs_search), intent(inout) :: search
        real(wp), contiguous, intent(in) :: x(:)
        integer, intent(in) :: k, j
        real(wp), intent(out) :: f

        search%point(:) = x + probe_fractions(j)*(search%basket%x(:, k) - x)
        call evaluate(search, f)
    end subroutine probe

    pure subroutine move_to_probe(search, x, k, j)
        type(mcs_search), intent(in) :: search
        real(wp), contiguous, intent(inout) :: x(:)
        integer, intent(in) :: k, j

        x = min(max(x + probe_fractions(j)*(search%basket%x(:, k) - x), search%lower), search%upper)
    end subroutine move_to_probe
end module nag_compat_mcs_basket
