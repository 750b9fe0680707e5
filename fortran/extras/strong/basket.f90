!> The basket of distinct minima.
module nag_compat_strong_basket
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_settings, only: mcs_no_memory
    use nag_compat_points, only: append, replace
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_state, only: distance, point_at, sample, strong_state
    implicit none
    private
    public :: admit, admit_best, is_near_a_minimum, screen

    !> Two results of local searches that are as close as this are the same minimum.
    real(wp), parameter :: coincident = 1.0e-4_wp

contains

    !> Add the minimum k to the basket. If it shares the valley of the nearest member, the lower of
    !> the two stands for both.
    recursive subroutine admit(s, k)
        type(strong_state), intent(inout) :: s
        integer, intent(in) :: k
        logical :: shared
        integer :: member, other, stat

        member = nearest_member(s, k, huge(1.0_wp))
        shared = .false.
        if (member > 0) then
            other = point_of(s, member)
            call compare_valleys(s, k, other, shared)
            if (.not. is_running(s) .and. s%known%f(k) >= s%known%f(other)) return
        end if
        if (.not. shared) then
            call append(s%basket, s%known%x(:, k), s%known%f(k), stat)
            call check_allocation(s, stat)
        else if (s%known%f(k) < s%basket%f(member)) then
            call replace(s%basket, member, s%known%x(:, k), s%known%f(k))
        end if
    end subroutine admit

    !> Whether point k seems to lie outside the valley of the nearest member that is no higher.
    recursive subroutine screen(s, k, is_new)
        type(strong_state), intent(inout) :: s
        integer, value, intent(in) :: k
        logical, intent(out) :: is_new
        logical :: shared
        integer :: member

        member = nearest_member(s, k, s%known%f(k))
        shared = .false.
        if (member > 0) call compare_valleys(s, k, point_of(s, member), shared)
        is_new = .not. shared
    end subroutine screen

    !> Two points share a valley if F has no hump at a third or two thirds of the way between them.
    recursive subroutine compare_valleys(s, a, b, shared)
        type(strong_state), intent(inout) :: s
        integer, value, intent(in) :: a, b
        logical, intent(out) :: shared
        real(wp) :: previous
        integer :: high, k, low, third

        shared = distance(s, s%known%x(:, a), b) <= coincident
        if (shared) return
        high = merge(a, b, s%known%f(a) >= s%known%f(b))
        low = merge(b, a, high == a)
        previous = s%known%f(high)
        do third = 1, 2
            associate (x => s%known%x)
                s%point(:) = x(:, high) + (third/3.0_wp)*(x(:, low) - x(:, high))
            end associate
            call sample(s, k)
            if (.not. is_running(s) .or. s%known%f(k) > max(previous, s%known%f(low))) return
            previous = s%known%f(k)
        end do
        shared = .true.
    end subroutine compare_valleys

    !> The member nearest to point k among those no higher than `highest`, or 0 if there is none.
    pure integer function nearest_member(s, k, highest) result(member)
        type(strong_state), intent(in) :: s
        integer, intent(in) :: k
        real(wp), intent(in) :: highest
        real(wp) :: gap, least
        integer :: j

        member = 0
        least = huge(least)
        do j = 1, s%basket%size
            if (s%basket%f(j) > highest) cycle
            gap = distance(s, s%basket%x(:, j), k)
            if (gap >= least) cycle
            least = gap
            member = j
        end do
    end function nearest_member

    pure integer function point_of(s, member)
        type(strong_state), intent(in) :: s
        integer, intent(in) :: member

        point_of = point_at(s, s%basket%x(:, member))
    end function point_of

    !> Whether point k is within `radius` of a member that is no higher.
    pure logical function is_near_a_minimum(s, k, radius)
        type(strong_state), intent(in) :: s
        integer, intent(in) :: k
        real(wp), intent(in) :: radius
        integer :: member

        member = nearest_member(s, k, s%known%f(k))
        is_near_a_minimum = member > 0
        if (member > 0) is_near_a_minimum = distance(s, s%basket%x(:, member), k) < radius
    end function is_near_a_minimum

    !> Once the search has ended, put the best point in the place of the member that is the same
    !> minimum, or else add it.
    pure subroutine admit_best(s)
        type(strong_state), intent(inout) :: s
        real(wp), parameter :: nearby = 0.01_wp
        integer :: member, stat

        associate (x => s%known%x(:, s%best), f => s%known%f(s%best))
            member = nearest_member(s, s%best, huge(f))
            if (member > 0) then
                if (distance(s, s%basket%x(:, member), s%best) <= nearby) then
                    call replace(s%basket, member, x, f)
                    return
                end if
            end if
            call append(s%basket, x, f, stat)
            if (stat /= 0) s%status = mcs_no_memory
        end associate
    end subroutine admit_best
end module nag_compat_strong_basket
