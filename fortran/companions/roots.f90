!> C05QBF and C05NBF in terms of cminpack's hybrd1, whose callback takes a pointer to our state.
module nag_compat_companions_roots
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_is_nan
    use, intrinsic :: iso_c_binding, only: c_double, c_f_pointer, c_funloc, c_funptr, c_int, &
        c_loc, c_ptr
    use nag_compat_failure, only: fail, fail_for_memory, failure
    use nag_compat_kinds, only: wp
    use nag_compat_text, only: filled, text
    implicit none
    private
    public :: c05nbf_fcn, c05qbf_fcn, solve_c05nbf, solve_c05qbf

    !> The INFO of hybrd1. From 2 on it is IFAIL too.
    integer, parameter :: converged = 1, call_limit = 2, too_accurate = 3, no_progress = 4
    !> The greatest N for which hybrd1 can work out the length of its workspace in an int.
    integer, parameter :: greatest_n = 26752

    abstract interface
        subroutine c05nbf_fcn(n, x, fvec, iflag)
            import :: wp
            implicit none
            integer, intent(in) :: n
            real(wp), intent(in) :: x(n)
            real(wp), intent(inout) :: fvec(n)
            integer, intent(inout) :: iflag
        end subroutine c05nbf_fcn

        subroutine c05qbf_fcn(n, x, fvec, iuser, ruser, iflag)
            import :: wp
            implicit none
            integer, intent(in) :: n
            real(wp), intent(in) :: x(n)
            real(wp), intent(inout) :: fvec(n), ruser(*)
            integer, intent(inout) :: iuser(*), iflag
        end subroutine c05qbf_fcn
    end interface

    interface
        integer(c_int) function hybrd1(fcn, p, n, x, fvec, tol, wa, lwa) bind(c, name="hybrd1")
            import :: c_double, c_funptr, c_int, c_ptr
            implicit none
            type(c_funptr), value, intent(in) :: fcn
            type(c_ptr), value, intent(in) :: p
            integer(c_int), value, intent(in) :: n, lwa
            real(c_double), intent(inout) :: x(n), fvec(n), wa(lwa)
            real(c_double), value, intent(in) :: tol
        end function hybrd1
    end interface

    !> The caller's routine, in one of its two forms.
    type :: system
        procedure(c05nbf_fcn), pointer, nopass :: plain => null()
        procedure(c05qbf_fcn), pointer, nopass :: with_data => null()
        !> The first elements of arrays whose lengths only the caller knows. They are passed on
        !> through local pointers, since gfortran may copy a pointer component.
        integer, pointer, contiguous :: iuser(:) => null()
        real(wp), pointer, contiguous :: ruser(:) => null()
        !> What the latest call left in IFLAG.
        integer :: iflag = 0
    end type system

contains

    !> All of C05QBF but the reporting of `error`.
    recursive subroutine solve_c05qbf(fcn, n, x, fvec, xtol, iuser, ruser, error)
        procedure(c05qbf_fcn) :: fcn
        integer, intent(in) :: n
        real(wp), intent(inout) :: x(n), fvec(n)
        real(wp), intent(in) :: xtol
        integer, target, intent(inout) :: iuser(*)
        real(wp), target, intent(inout) :: ruser(*)
        type(failure), intent(out) :: error
        integer, parameter :: ifail_stopped = 5, ifail_n = 11, ifail_xtol = 12
        type(system) :: user
        real(wp), allocatable :: wa(:)
        integer :: stat

        call check_arguments(n, ifail_n, xtol, ifail_xtol, error)
        if (error%code /= 0) return
        allocate (wa(workspace(n)), stat=stat)
        if (stat /= 0) then
            call fail_for_memory(error)
            return
        end if
        user%with_data => fcn
        user%iuser => iuser(:1)
        user%ruser => ruser(:1)
        call solve(user, n, x, fvec, xtol, wa, error)
        if (user%iflag < 0) error%code = ifail_stopped
    end subroutine solve_c05qbf

    !> All of C05NBF but the reporting of `error`.
    recursive subroutine solve_c05nbf(fcn, n, x, fvec, xtol, wa, lwa, error)
        procedure(c05nbf_fcn) :: fcn
        integer, intent(in) :: n, lwa
        real(wp), intent(inout) :: x(n), fvec(n), wa(lwa)
        real(wp), intent(in) :: xtol
        type(failure), intent(out) :: error
        integer, parameter :: ifail_argument = 1
        type(system) :: user

        call check_arguments(n, ifail_argument, xtol, ifail_argument, error)
        if (error%code /= 0) return
        if (lwa < workspace(n)) then
            call fail(error, ifail_argument, filled("LWA is {}.", text(lwa)), &
                filled("It must be at least N*(3*N + 13)/2, which is {}.", text(workspace(n))))
            return
        end if
        user%plain => fcn
        call solve(user, n, x, fvec, xtol, wa, error)
    end subroutine solve_c05nbf

    pure subroutine check_arguments(n, ifail_n, xtol, ifail_xtol, error)
        integer, intent(in) :: n, ifail_n, ifail_xtol
        real(wp), intent(in) :: xtol
        type(failure), intent(out) :: error

        if (n < 1 .or. n > greatest_n) then
            call fail(error, ifail_n, filled("N is {}.", text(n)), &
                filled("It must be from 1 to {}.", text(greatest_n)))
        else if (ieee_is_nan(xtol)) then
            call fail(error, ifail_xtol, "XTOL is NaN.", "It must be a number.")
        else if (xtol < 0) then
            call fail(error, ifail_xtol, filled("XTOL is {}.", text(xtol)), &
                "It must not be negative.")
        end if
    end subroutine check_arguments

    pure integer function workspace(n)
        integer, intent(in) :: n

        workspace = (n*(3*n + 13))/2
    end function workspace

    !> After a stop the code of `error` is the caller's IFLAG.
    recursive subroutine solve(user, n, x, fvec, xtol, wa, error)
        type(system), target, intent(inout) :: user
        integer, intent(in) :: n
        real(wp), intent(inout) :: x(n), fvec(n), wa(*)
        real(wp), intent(in) :: xtol
        type(failure), intent(out) :: error
        integer :: info

        info = hybrd1(c_funloc(call_fcn), c_loc(user), int(n, c_int), x, fvec, xtol, wa, &
            int(workspace(n), c_int))
        if (user%iflag < 0) then
            call fail(error, user%iflag, &
                filled("FCN set IFLAG to {} to stop the solver.", text(user%iflag)))
        else if (.not. (all_finite(x) .and. all_finite(fvec))) then
            call fail(error, no_progress, "X or FVEC is not finite.", &
                "Check FCN, or try another X.")
        else if (info == call_limit) then
            call fail(error, call_limit, filled("FCN has been called at least {} times.", &
                text(200*(n + 1))), "Call again from this X to go on.")
        else if (info == too_accurate) then
            call fail(error, too_accurate, filled("XTOL is {}, which is too small.", text(xtol)), &
                "X can be improved no further.")
        else if (info /= converged) then
            call fail(error, no_progress, "The iteration is making little progress.", &
                "There may be no zero near X. Try another start.")
        end if
    end subroutine solve

    pure logical function all_finite(values)
        real(wp), intent(in) :: values(:)
        integer :: i

        all_finite = .true.
        do i = 1, size(values)
            if (.not. ieee_is_finite(values(i))) all_finite = .false.
        end do
    end function all_finite

    !> hybrd1's callback. Its IFLAG is positive, and a negative result stops it.
    recursive integer(c_int) function call_fcn(p, n, x, fvec, iflag) &
        bind(c, name="nag_compat_call_fcn")
        type(c_ptr), value, intent(in) :: p
        integer(c_int), value, intent(in) :: n, iflag
        real(c_double), intent(in) :: x(n)
        real(c_double), intent(inout) :: fvec(n)
        type(system), pointer :: user
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)

        call c_f_pointer(p, user)
        user%iflag = iflag
        if (associated(user%plain)) then
            call user%plain(int(n), x, fvec, user%iflag)
        else
            iuser => user%iuser
            ruser => user%ruser
            call user%with_data(int(n), x, fvec, iuser, ruser, user%iflag)
        end if
        call_fcn = merge(-1_c_int, 0_c_int, user%iflag < 0)
    end function call_fcn
end module nag_compat_companions_roots
