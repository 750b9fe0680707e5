!> E04ABF and E04ABA in terms of Brent's search: their callbacks, checks and IFAIL values.
module nag_compat_companions_minimum
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_arithmetic, only: bad_value, cap, tamed
    use nag_compat_companions_brent, only: accept, brent_search, choose_point, has_converged, &
        new_search, starting_point
    use nag_compat_e04jcf_driver, only: e04jcf_objfun
    use nag_compat_failure, only: fail, failure
    use nag_compat_kinds, only: unit_roundoff, wp
    use nag_compat_text, only: filled, text
    implicit none
    private
    public :: e04aba_funct, e04abf_funct, solve_e04ab

    integer, parameter :: ifail_stopped = -1, ifail_argument = 1, ifail_unfinished = 2

    abstract interface
        subroutine e04abf_funct(xc, fc)
            import :: wp
            implicit none
            real(wp), intent(in) :: xc
            real(wp), intent(inout) :: fc
        end subroutine e04abf_funct

        subroutine e04aba_funct(xc, fc, iuser, ruser)
            import :: wp
            implicit none
            real(wp), intent(in) :: xc
            real(wp), intent(inout) :: fc, ruser(*)
            integer, intent(inout) :: iuser(*)
        end subroutine e04aba_funct
    end interface

    !> The caller's routine, in one of three forms. The last is Python's, which stops to raise.
    type, public :: user_function
        procedure(e04abf_funct), pointer, nopass :: plain => null()
        procedure(e04aba_funct), pointer, nopass :: with_data => null()
        procedure(e04jcf_objfun), pointer, nopass :: with_inform => null()
        !> As in E04JCF's driver.
        integer, pointer, contiguous :: iuser(:) => null()
        real(wp), pointer, contiguous :: ruser(:) => null()
    end type user_function

contains

    !> All of either routine but the reporting of `error`. An argument error changes nothing.
    recursive subroutine solve_e04ab(user, e1, e2, a, b, maxcal, x, f, error)
        type(user_function), intent(in) :: user
        real(wp), intent(inout) :: e1, e2, a, b, x, f
        integer, intent(inout) :: maxcal
        type(failure), intent(out) :: error
        type(brent_search) :: search
        real(wp) :: relative, absolute, u, fu
        integer :: calls, inform

        if (.not. all(ieee_is_finite([e1, e2, a, b]))) then
            call fail(error, ifail_argument, filled("E1, E2, A and B are {}, {}, {} and {}.", &
                text(e1), text(e2), text(a), text(b)), "Each must be finite.")
            return
        end if
        relative = merge(sqrt(unit_roundoff), e1, e1 < unit_roundoff)
        absolute = merge(sqrt(unit_roundoff), e2, e2 < unit_roundoff)
        call check_arguments(absolute, a, b, maxcal, error)
        if (error%code /= 0) return
        ! Callers pass one variable as both, or a constant that cannot be written.
        if (e1 /= relative) e1 = relative
        if (e2 /= absolute) e2 = absolute

        calls = 0
        inform = 0
        fu = bad_value
        do while (calls < maxcal .and. inform >= 0 .and. fu >= bad_value)
            calls = calls + 1
            u = starting_point(a, b, calls)
            call evaluate(user, u, fu, inform)
        end do
        search = new_search(relative, absolute, a, b, u, fu)
        do while (calls < maxcal .and. inform >= 0 .and. .not. has_converged(search))
            calls = calls + 1
            call choose_point(search, u)
            call evaluate(user, u, fu, inform)
            if (inform >= 0) call accept(search, u, fu)
        end do

        a = search%a
        b = search%b
        x = search%x
        f = search%fx
        maxcal = calls
        call explain(search, calls, error)
        if (inform < 0) call fail(error, ifail_stopped, "FUNCT has stopped the search.")
    end subroutine solve_e04ab

    pure subroutine check_arguments(e2, a, b, maxcal, error)
        real(wp), intent(in) :: e2, a, b
        integer, intent(in) :: maxcal
        type(failure), intent(out) :: error

        if (max(abs(a), abs(b)) > cap) then
            call fail(error, ifail_argument, filled("A is {} and B is {}.", text(a), text(b)), &
                filled("Neither may be larger in size than {}.", text(cap)))
        else if (b - a <= e2) then
            call fail(error, ifail_argument, filled("A is {}, B is {} and E2 is {}.", text(a), &
                text(b), text(e2)), "A + E2 must be less than B.")
        else if (maxcal < 3) then
            call fail(error, ifail_argument, filled("MAXCAL is {}.", text(maxcal)), &
                "It must be at least 3.")
        end if
    end subroutine check_arguments

    recursive subroutine evaluate(user, x, f, inform)
        type(user_function), intent(in) :: user
        real(wp), intent(in) :: x
        real(wp), intent(out) :: f
        integer, intent(inout) :: inform
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)

        f = bad_value
        iuser => user%iuser
        ruser => user%ruser
        ! The parentheses pass a copy, which FUNCT cannot spoil.
        if (associated(user%plain)) then
            call user%plain((x), f)
        else if (associated(user%with_data)) then
            call user%with_data((x), f, iuser, ruser)
        else
            call user%with_inform(1, [x], f, iuser, ruser, inform)
        end if
        f = merge(tamed(f), bad_value, inform >= 0)
    end subroutine evaluate

    pure subroutine explain(search, calls, error)
        type(brent_search), intent(in) :: search
        integer, intent(in) :: calls
        type(failure), intent(out) :: error

        if (abs(search%fx) >= bad_value) then
            call fail(error, ifail_unfinished, filled("The best of the {} values of FUNCT is not " &
                //"finite and smaller in size than {}.", text(calls), text(bad_value)), &
                "Check FUNCT, or narrow the interval.")
        else if (.not. has_converged(search)) then
            call fail(error, ifail_unfinished, filled("The limit of MAXCAL = {} calls of FUNCT " &
                //"has been reached.", text(calls)), &
                "X is the best point so far. Call again with this A and B to go on.")
        end if
    end subroutine explain
end module nag_compat_companions_minimum
