!> Local searches and what becomes of their results: the basket of distinct minima, the shelf of
!> searches that were given up, and the champion, which is the lowest minimum.
module nag_compat_strong_minima
    use nag_compat_arithmetic, only: is_bad
    use nag_compat_heap, only: heap, heap_entry, pop, push
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_settings, only: mcs_no_memory, meets_target
    use nag_compat_points, only: append, replace
    use nag_compat_strong_descent, only: allocate_descent, converged, descend, descent, retraced, &
        to_explore, to_locate, to_polish, unfinished
    use nag_compat_strong_frame, only: allocate_frame, copy_frame, frame, reset_frame
    use nag_compat_strong_terrain, only: check_allocation, distance, has_ended, negligible, &
        point_at, sample, terrain
    implicit none
    private
    public :: allocate_minima, best_is_a_minimum, complete_basket, explore_from, &
        explore_in_frame, finish_shelved, polish_best, screen

    !> Two results of local searches that are as close as this are the same minimum.
    real(wp), parameter :: coincident = 1.0e-4_wp
    !> The first radius of a search that goes on from where another stopped.
    real(wp), parameter :: resuming_radius = 0.01_wp

    type, public :: minima
        !> The lowest point at which a local search has converged, or 0.
        integer :: champion = 0
        !> The number of calls that had been made when the champion's valley was found.
        integer :: found_at = 0
        logical :: polished = .false.
        !> Whether another search has since led to the best point.
        logical :: confirmed = .false.
        !> After a search that made only slow progress, the others have the calls up to this one.
        real(wp) :: resting_until = 0
        !> Where local searches stopped short, the lowest first.
        type(heap) :: shelf
        type(descent), private :: descent
        !> The frame in which the champion was reached.
        type(frame), private :: shape
    end type minima

contains

    subroutine allocate_minima(m, t, stat)
        type(minima), intent(out) :: m
        type(terrain), target, intent(inout) :: t
        integer, intent(out) :: stat

        call allocate_descent(m%descent, t, stat)
        if (stat == 0) call allocate_frame(m%shape, t%n, stat)
    end subroutine allocate_minima

    !> Search from point k for as long as a new best point is likely. `radius` is a share of the
    !> window.
    recursive subroutine explore_from(m, t, k, radius)
        type(minima), intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        integer, value, intent(in) :: k
        real(wp), intent(in) :: radius

        m%descent%frame%scale(:) = t%width
        call reset_frame(m%descent%frame, radius)
        call search_locally(m, t, k, to_explore)
    end subroutine explore_from

    !> The same, where the shape of the valley is known.
    recursive subroutine explore_in_frame(m, t, k, fr)
        type(minima), intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        integer, value, intent(in) :: k
        type(frame), intent(in) :: fr

        call copy_frame(fr, m%descent%frame)
        call search_locally(m, t, k, to_explore)
    end subroutine explore_in_frame

    !> Complete the lowest search on the shelf, unless it was on its way to a known minimum.
    recursive subroutine finish_shelved(m, t)
        type(minima), intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        type(heap_entry) :: lowest
        logical :: is_new

        call pop(m%shelf, lowest)
        call screen(t, int(lowest%tag), is_new)
        if (.not. is_new) return
        m%descent%frame%scale(:) = t%width
        call reset_frame(m%descent%frame, resuming_radius)
        call search_locally(m, t, int(lowest%tag), to_locate)
    end subroutine finish_shelved

    !> Take the best point a step nearer to being a polished minimum.
    recursive subroutine polish_best(m, t)
        type(minima), intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        real(wp), parameter :: polishing_radius = 1.0e-5_wp

        if (.not. best_is_a_minimum(m, t)) then
            call explore_from(m, t, t%best, resuming_radius)
            return
        end if
        call copy_frame(m%shape, m%descent%frame)
        associate (lengths => m%descent%frame%lengths)
            lengths(:) = lengths*(polishing_radius/maxval(lengths))
        end associate
        call search_locally(m, t, t%best, to_polish)
        m%polished = best_is_a_minimum(m, t)
    end subroutine polish_best

    !> Whether the best point is the champion, or differs from it only negligibly in x or in F.
    pure logical function best_is_a_minimum(m, t)
        type(minima), intent(in) :: m
        type(terrain), intent(in) :: t

        best_is_a_minimum = m%champion > 0
        if (best_is_a_minimum) best_is_a_minimum = matches_champion(m, t, t%best)
    end function best_is_a_minimum

    pure logical function matches_champion(m, t, k)
        type(minima), intent(in) :: m
        type(terrain), intent(in) :: t
        integer, intent(in) :: k

        matches_champion = t%known%f(m%champion) - t%known%f(k) <= negligible(t, t%known%f(k)) &
            .or. distance(t, t%known%x(:, m%champion), k) <= coincident
    end function matches_champion

    recursive subroutine search_locally(m, t, start, purpose)
        type(minima), intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        integer, value, intent(in) :: start
        integer, intent(in) :: purpose
        integer :: calls_before, k, stat

        if (has_ended(t) .or. is_bad(t%known%f(start))) return
        calls_before = t%known%size
        call descend(m%descent, start, purpose)
        t%local_calls = t%local_calls + (t%known%size - calls_before)
        if (has_ended(t)) return
        k = m%descent%lowest
        if (m%descent%outcome == converged) then
            call crown(m, t, k)
            call admit(t, k)
        else if (m%descent%outcome == retraced) then
            m%confirmed = .true.
        else if (m%descent%outcome == unfinished .and. k == t%best) then
            m%resting_until = t%known%size + 0.5_wp*(t%known%size - calls_before)
        else if (purpose == to_explore) then
            call push(m%shelf, heap_entry(t%known%f(k), k), stat)
            call check_allocation(t, stat)
        end if
    end subroutine search_locally

    !> Make the minimum k the champion, if it is the lowest.
    pure subroutine crown(m, t, k)
        type(minima), intent(inout) :: m
        type(terrain), intent(in) :: t
        integer, intent(in) :: k
        logical :: is_new

        is_new = .true.
        if (m%champion > 0) then
            if (t%known%f(k) >= t%known%f(m%champion)) return
            is_new = .not. matches_champion(m, t, k)
        end if
        m%champion = k
        call copy_frame(m%descent%frame, m%shape)
        if (.not. is_new) return
        m%found_at = t%known%size
        m%polished = .false.
        m%confirmed = .false.
    end subroutine crown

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

    !> Once the search has ended, put the best point in the basket if it is a minimum or meets the
    !> target. It takes the place of a member that is the same minimum.
    pure subroutine complete_basket(m, t)
        type(minima), intent(in) :: m
        type(terrain), intent(inout) :: t
        real(wp), parameter :: nearby = 0.01_wp
        integer :: member, stat

        associate (x => t%known%x(:, t%best), f => t%known%f(t%best), basket => t%basket)
            if (.not. (best_is_a_minimum(m, t) .or. meets_target(t%settings, f))) return
            member = nearest_member(t, t%best, huge(f))
            if (member > 0) then
                if (distance(t, basket%x(:, member), t%best) <= nearby) then
                    call replace(basket, member, x, f)
                    return
                end if
            end if
            call append(basket, x, f, stat)
            if (stat /= 0) t%status = mcs_no_memory
        end associate
    end subroutine complete_basket
end module nag_compat_strong_minima
