!> The constraints on E05JBF's arguments. Nothing here changes an argument, or compares a NaN.
module nag_compat_e05jbf_checks
    use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
    use nag_compat_failure, only: fail, failure, one_integer, one_real, two_integers, two_reals
    use nag_compat_kinds, only: long, wp
    use nag_compat_text, only: filled, text
    implicit none
    private
    public :: check_bounds, check_choices, check_finite_bounds, check_list, check_splits_limit, &
        check_variable_count

    !> The values of IBOUND and of IINIT.
    integer, parameter, public :: bounds_given = 0, bounds_none = 1, bounds_nonnegative = 2, &
        bounds_uniform = 3
    integer, parameter, public :: init_boundary = 0, init_inset = 1, init_line_searches = 2, &
        init_given = 3, init_random = 4
    integer, parameter, public :: ifail_argument = 2, ifail_infinite_list = 3

    integer, parameter :: ifail_changed_n = 1
    integer, parameter :: least_sdlist = 3, least_sdlist_for_line_searches = 192
    !> X02AMF: list points that are closer than this are not distinct.
    real(wp), parameter :: safe_range = nearest(tiny(1.0_wp), 1.0_wp)

contains

    pure subroutine check_choices(n, ibound, iinit, sdlist, error)
        integer, intent(in) :: n, ibound, iinit, sdlist
        type(failure), intent(out) :: error
        integer :: least

        least = merge(least_sdlist_for_line_searches, least_sdlist, iinit == init_line_searches)
        if (n <= 0) then
            call fail(error, ifail_argument, filled("N is {}.", text(n)), &
                "It must be at least 1.", one_integer)
        else if (ibound < bounds_given .or. ibound > bounds_uniform) then
            call fail(error, ifail_argument, filled("IBOUND is {}.", text(ibound)), &
                "It must be 0, 1, 2 or 3.", one_integer)
        else if (iinit < init_boundary .or. iinit > init_random) then
            call fail(error, ifail_argument, filled("IINIT is {}.", text(iinit)), &
                "It must be 0, 1, 2, 3 or 4.", one_integer)
        else if (sdlist < least) then
            call fail(error, ifail_argument, filled("SDLIST is {}.", text(sdlist)), &
                filled("It must be at least {} when IINIT is {}.", text(least), text(iinit)), &
                one_integer)
        end if
    end subroutine check_choices

    !> Check those elements of BL and BU that IBOUND says are set.
    pure subroutine check_bounds(ibound, bl, bu, error)
        integer, intent(in) :: ibound
        real(wp), intent(in) :: bl(:), bu(:)
        type(failure), intent(out) :: error
        integer :: i

        if (ibound == bounds_none .or. ibound == bounds_nonnegative) return
        do i = 1, merge(1, size(bl), ibound == bounds_uniform)
            if (ieee_is_nan(bl(i)) .or. ieee_is_nan(bu(i))) then
                call reject_bounds(ifail_argument, i, bl(i), bu(i), "Neither may be NaN.", error)
            else if (bl(i) > bu(i)) then
                call reject_bounds(ifail_argument, i, bl(i), bu(i), &
                    "The lower bound must not be above the upper.", error)
            else if (bl(i) == bu(i) .and. ibound == bounds_uniform) then
                call reject_bounds(ifail_argument, i, bl(i), bu(i), &
                    "The lower bound must be below the upper when IBOUND is 3.", error)
            end if
            if (error%code /= 0) return
        end do
    end subroutine check_bounds

    !> E05JAF's first argument chooses the rules. If it is N, those of Mark 22 forbid fixed
    !> variables. If it is 0, or the number of free variables, those of later Marks allow them.
    pure subroutine check_variable_count(declared_n, lower, upper, error)
        integer, intent(in) :: declared_n
        real(wp), intent(in) :: lower(:), upper(:)
        type(failure), intent(out) :: error
        integer :: n, free, i

        n = size(lower)
        free = count(lower < upper)
        if (declared_n == n .and. free < n) then
            do i = 1, n - 1
                if (lower(i) == upper(i)) exit
            end do
            call reject_bounds(ifail_argument, i, lower(i), upper(i), "The lower bound must be " &
                //"below the upper when E05JAF is given N. To fix a variable, give E05JAF 0 or " &
                //"the number of free variables.", error)
        else if (declared_n /= 0 .and. declared_n /= free) then
            call fail(error, ifail_changed_n, filled("N is {}, with {} free, but E05JAF was " &
                //"given {}.", text(n), text(free), text(declared_n)), &
                "E05JAF must be given N, the number of free variables, or 0.")
        else if (free == 0) then
            call fail(error, ifail_argument, &
                filled("BL equals BU for all {} variables.", text(n)), &
                "At least one variable must be free.", one_integer)
        end if
    end subroutine check_variable_count

    pure subroutine check_splits_limit(limit, free, error)
        integer, intent(in) :: limit, free
        type(failure), intent(out) :: error

        if (limit >= free + 3_long) return
        call fail(error, ifail_argument, filled("Splits Limit is {}.", text(limit)), &
            filled("It must exceed the number of free variables, {}, by at least 3.", text(free)), &
            two_integers)
    end subroutine check_splits_limit

    !> Check the caller's list for each free variable. An infinite entry is left to the caller.
    pure subroutine check_list(lower, upper, infinity, list, numpts, initpt, error)
        real(wp), intent(in) :: lower(:), upper(:), infinity, list(:, :)
        integer, intent(in) :: numpts(:), initpt(:)
        type(failure), intent(out) :: error
        integer :: i

        do i = 1, size(lower)
            if (lower(i) == upper(i)) cycle
            if (numpts(i) < least_sdlist .or. numpts(i) > size(list, 2)) then
                call fail(error, ifail_argument, &
                    filled("NUMPTS({}) is {}.", text(i), text(numpts(i))), &
                    filled("It must be from 3 to SDLIST, which is {}.", text(size(list, 2))), &
                    merge(one_integer, two_integers, numpts(i) < least_sdlist))
            else if (initpt(i) < 1 .or. initpt(i) > numpts(i)) then
                call fail(error, ifail_argument, &
                    filled("INITPT({}) is {}.", text(i), text(initpt(i))), filled( &
                    "It must be from 1 to NUMPTS({}), which is {}.", text(i), text(numpts(i))), &
                    merge(one_integer, two_integers, initpt(i) < 1))
            else
                call check_row(i, list(i, :numpts(i)), lower(i), upper(i), infinity, error)
            end if
            if (error%code /= 0) return
        end do
    end subroutine check_list

    pure subroutine check_row(i, row, lower, upper, infinity, error)
        integer, intent(in) :: i
        real(wp), intent(in) :: row(:), lower, upper, infinity
        type(failure), intent(out) :: error
        integer :: j

        do j = 1, size(row)
            if (ieee_is_nan(row(j))) then
                call reject_entry(i, j, row(j), "It must be a number.", error)
            else if (row(j) < lower .and. lower > -infinity) then
                call reject_entry(i, j, row(j), filled("It must not be below BL({}), " &
                    //"which is {}.", text(i), text(lower)), error)
            else if (row(j) > upper .and. upper < infinity) then
                call reject_entry(i, j, row(j), filled("It must not be above BU({}), " &
                    //"which is {}.", text(i), text(upper)), error)
            end if
            if (error%code /= 0) return
        end do
        do j = 2, size(row)
            if (row(j) > row(j - 1)) then
                if (max(abs(row(j)), abs(row(j - 1))) > 1) cycle
                if (row(j) - row(j - 1) >= safe_range) cycle
            end if
            call reject_entry(i, j, row(j), filled("Each row must be ascending and distinct, " &
                //"but the entry before is {}.", text(row(j - 1))), error)
            return
        end do
    end subroutine check_row

    !> No finite list exists for a variable whose whole range counts as infinite.
    pure subroutine check_finite_bounds(lower, upper, infinity, error)
        real(wp), intent(in) :: lower(:), upper(:), infinity
        type(failure), intent(out) :: error
        integer :: i

        do i = 1, size(lower)
            if (lower(i) < infinity .and. upper(i) > -infinity) cycle
            call reject_bounds(ifail_infinite_list, i, lower(i), upper(i), filled("No finite " &
                //"initial list lies between them, since Infinite Bound Size is {}.", &
                text(infinity)), error)
            return
        end do
    end subroutine check_finite_bounds

    pure subroutine reject_bounds(code, i, lower, upper, constraint, error)
        integer, intent(in) :: code, i
        real(wp), intent(in) :: lower, upper
        character(len=*), intent(in) :: constraint
        type(failure), intent(out) :: error

        call fail(error, code, filled("BL({}) is {} and BU({}) is {}.", text(i), text(lower), &
            text(i), text(upper)), constraint, two_reals)
    end subroutine reject_bounds

    pure subroutine reject_entry(i, j, entry, constraint, error)
        integer, intent(in) :: i, j
        real(wp), intent(in) :: entry
        character(len=*), intent(in) :: constraint
        type(failure), intent(out) :: error

        call fail(error, ifail_argument, &
            filled("LIST({},{}) is {}.", text(i), text(j), text(entry)), constraint, &
            merge(one_real, two_reals, ieee_is_nan(entry)))
    end subroutine reject_entry
end module nag_compat_e05jbf_checks
