!> Our provisions for two cases that the published method leaves open: an F that is bad in much of
!> the box, and one that falls without bound. Neither changes an iterate while every value is good.
module nag_compat_mcs_safeguards
    use nag_compat_arithmetic, only: bad_value, clipped, is_bad
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_split, only: add_candidate
    use nag_compat_mcs_state, only: evaluate, is_running, mcs_search, offer, out_of_calls
    use nag_compat_objective, only: objective_function
    use nag_compat_random, only: draw_uniform
    implicit none
    private
    public :: has_run_away, scout

    !> For each variable, the random points that a sweep may try, and the good ones that it wants.
    integer(long), parameter :: most_scouts = 30, good_scouts = 2
    !> How many times further than on the initial list x and F must go, to be running away.
    real(wp), parameter :: runaway_growth = 1.0e4_wp

contains

    !> Where many values are bad the boxes get little lead, and local searches end against walls.
    !> So try some points at random. Any that is the best so far becomes a candidate.
    recursive subroutine scout(search)
        type(mcs_search), intent(inout) :: search
        real(wp) :: u, f
        integer(long) :: attempt, good
        integer :: i

        good = 0
        do attempt = 1, most_scouts*search%n
            if (out_of_calls(search) .or. .not. is_running(search)) return
            do i = 1, search%n
                call draw_uniform(search%stream, u)
                search%point(i) = spread_over(search%lower(i), search%upper(i), &
                    search%settings%infinity, u)
            end do
            call evaluate(search, f)
            if (is_bad(f)) cycle
            if (f < search%best_value) call add_candidate(search, f)
            call offer(search, f)
            good = good + 1
            if (good == good_scouts*search%n) return
        end do
    end subroutine scout

    !> Map 0 <= u < 1 to a range: evenly if it is finite, and otherwise with a long tail.
    pure real(wp) function spread_over(low, high, infinity, u) result(x)
        real(wp), intent(in) :: low, high, infinity, u
        real(wp) :: near, v

        if (low > -infinity .and. high < infinity) then
            x = low + u*(high - low)
        else
            near = clipped(0.0_wp, low, high)
            v = 2*u - 1
            if (near == low .or. near == high) v = merge(u, -u, near == low)
            x = near + max(abs(near), 1.0_wp)*(v/max(1 - abs(v), epsilon(v)))
        end if
    end function spread_over

    !> Whether F or the best point is at infinity, or on its way: both have gone far beyond what the
    !> list saw, towards an infinite bound, and no sample further out shows that F rises again.
    pure logical function has_run_away(search, record)
        type(mcs_search), intent(in) :: search
        class(objective_function), intent(in) :: record
        integer :: i

        associate (x => record%best_x, f => record%best_f, infinity => search%settings%infinity)
            has_run_away = f <= -bad_value .or. any(abs(x) >= infinity)
            if (has_run_away) return
            if (search%first_value - f <= runaway_growth*search%spread) return
            do i = 1, search%n
                if (merge(search%upper(i), -search%lower(i), x(i) > 0) < infinity) cycle
                if (all(x(i) /= search%explored(:, i))) cycle
                associate (listed => search%list%points(:search%list%sizes(i), i))
                    if (abs(x(i)) > runaway_growth*maxval(abs(listed))) has_run_away = .true.
                end associate
            end do
        end associate
    end function has_run_away
end module nag_compat_mcs_safeguards
