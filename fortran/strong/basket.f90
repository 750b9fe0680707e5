!> The basket of distinct minima.
module nag_compat_strong_basket
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_settings, only: mcs_no_memory
    use nag_compat_points, only: append, replace
    use nag_compat_strong_terrain, only: check_allocation, distance, has_ended, point_at, sample, &
        terrain
    implicit none
    private
    public :: admit, admit_best, is_near_a_minimum, screen

    !> Two results of local searches that are as close as this are the same minimum.
    real(wp), parameter :: coincident = 1.0e-4_wp

contains

    !> Add the minimum k to the basket. If it shares the valley of the nearest member, the lower of
    !> the two stands for both.
    recursive subroutine admit(t, k)
        type(terrain), intent(inout) :: t
        integer, intent(in) :: k
        logical :: shared
        integer :: member, other, stat

        member = nearest_member(t, k, huge(1.0_wp))
        shared = .false.
        if (member > 0) then
            other = point_of(t, member)
            call compare_valleys(t, k, other, shared)
            if (has_ended(t) .and. t%known%f(k) >= t%known%f(other)) return
        end if
        if (.not. shared) then
            call append(t%basket, t%known%x(:, k), t%known%f(k), stat)
            call check_allocation(t, stat)
        else if (t%known%f(k) < t%basket%f(member)) then
            call replace(t%basket, member, t%known%x(:, k), t%known%f(k))
        end if
    end subroutine admit

    !> Whether point k seems to lie outside the valley of the nearest member that is no higher.
    recursive subroutine screen(t, k, is_new)
        type(terrain), intent(inout) :: t
        integer, value, intent(in) :: k
        logical, intent(out) :: is_new
        logical :: shared
        integer :: member

        member = nearest_member(t, k, t%known%f(k))
        shared = .false.
        if (member > 0) call compare_valleys(t, k, point_of(t, member), shared)
        is_new = .not. shared
    end subroutine screen

    !> Two points share a valley if F has no hump at a third or two thirds of the way between them.
    recursive subroutine compare_valleys(t, a, b, shared)
        type(terrain), intent(inout) :: t
        integer, value, intent(in) :: a, b
        logical, intent(out) :: shared
        real(wp) :: previous
        integer :: high, k, low, third

        shared = distance(t, t%known%x(:, a), b) <= coincident
        if (shared) return
        high = merge(a, b, t%known%f(a) >= t%known%f(b))
        low = merge(b, a, high == a)
        previous = t%known%f(high)
        do third = 1, 2
            associate (x => t%known%x)
                t%point(:) = x(:, high) + (third/3.0_wp)*(x(:, low) - x(:, high))
            end associate
            call sample(t, k)
            if (has_ended(t) .or. t%known%f(k) > max(previous, t%known%f(low))) return
            previous = t%known%f(k)
        end do
        shared = .true.
    end subroutine compare_valleys

    !> The member nearest to point k among those no higher than `highest`, or 0 if there is none.
    pure integer function nearest_member(t, k, highest) result(member)
        type(terrain), intent(in) :: t
        integer, intent(in) :: k
        real(wp), intent(in) :: highest
        real(wp) :: gap, least
        integer :: j

        member = 0
        least = huge(least)
        do j = 1, t%basket%size
            if (t%basket%f(j) > highest) cycle
            gap = distance(t, t%basket%x(:, j), k)
            if (gap >= least) cycle
            least = gap
            member = j
        end do
    end function nearest_member

    pure integer function point_of(t, member)
        type(terrain), intent(in) :: t
        integer, intent(in) :: member

        point_of = point_at(t, t%basket%x(:, member))
    end function point_of

    !> Whether point k is within `radius` of a member that is no higher.
    pure logical function is_near_a_minimum(t, k, radius)
        type(terrain), intent(in) :: t
        integer, intent(in) :: k
        real(wp), intent(in) :: radius
        integer :: member

        member = nearest_member(t, k, t%known%f(k))
        is_near_a_minimum = member > 0
        if (member > 0) is_near_a_minimum = distance(t, t%basket%x(:, member), k) < radius
    end function is_near_a_minimum

    !> Once the search has ended, put the best point in the place of the member that is the same
    !> minimum, or else add it.
    pure subroutine admit_best(t)
        type(terrain), intent(inout) :: t
        real(wp), parameter :: nearby = 0.01_wp
        integer :: member, stat

        associate (x => t%known%x(:, t%best), f => t%known%f(t%best))
            member = nearest_member(t, t%best, huge(f))
            if (member > 0) then
                if (distance(t, t%basket%x(:, member), t%best) <= nearby) then
                    call replace(t%basket, member, x, f)
                    return
                end if
            end if
            call append(t%basket, x, f, stat)
            if (stat /= 0) t%status = mcs_no_memory
        end associate
    end subroutine admit_best
end module nag_compat_strong_basket
