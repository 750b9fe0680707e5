!> What `optimize.mcs` calls. `kind` and `noise` are the findings about the best point.
module nag_compat_optimize
    use, intrinsic :: iso_c_binding, only: c_bool, c_double, c_int, c_ptr
    use nag_compat_arithmetic, only: reach
    use nag_compat_callback, only: ask, caller, plain_callback
    use nag_compat_e05jbf_checks, only: bounds_given, ifail_infinite_list, init_given
    use nag_compat_e05jbf_driver, only: pose_problem, problem
    use nag_compat_extras, only: run_search
    use nag_compat_failure, only: failure
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_lists, only: initial_list, is_finite_list
    use nag_compat_mcs_settings, only: mcs_no_memory, mcs_progress, watched_objective
    use nag_compat_options, only: infinite_from
    use nag_compat_points, only: point_list
    use nag_compat_strong_search, only: strong_request
    implicit none
    private
    public :: search

    type, extends(watched_objective) :: python_objective
        type(caller) :: user
    contains
        procedure :: compute
        procedure :: report
    end type python_objective

    procedure(plain_callback), bind(c, name="bridge_evaluate") :: bridge_evaluate
    interface
        logical(c_bool) function bridge_report(context, n, lower, upper, m, basket) bind(c)
            import :: c_bool, c_double, c_int, c_ptr
            implicit none
            type(c_ptr), value, intent(in) :: context
            integer(c_int), value, intent(in) :: n, m
            real(c_double), intent(in) :: lower(n), upper(n)
            real(c_double), optional, intent(in) :: basket(n, m)
        end function bridge_report
    end interface

contains

    !> The search that COMM asks for, if `ifail`, from E05JBF's checks, is 0. With IINIT = 3 the
    !> list starts from x. The strong search seeks a verdict past its limit, up to `most_calls`.
    recursive subroutine search(context, n, iinit, x, bl, bu, sdlist, comm, most_calls, notice, &
        ifail, status, kind, noise) bind(c, name="nag_compat_search")
        type(c_ptr), value, intent(in) :: context
        integer(c_int), value, intent(in) :: n, iinit, sdlist, most_calls, notice
        real(c_double), intent(in) :: x(n)
        real(c_double), intent(inout) :: bl(n), bu(n), comm(100)
        integer(c_int), intent(out) :: ifail, status, kind
        real(c_double), intent(out) :: noise
        real(wp), allocatable :: list(:, :)
        integer, allocatable :: numpts(:), initpt(:)
        type(python_objective), target :: objective
        type(problem), target :: p
        type(failure) :: error
        logical :: is_overturned
        integer :: stat

        status = mcs_no_memory
        allocate (list(n, sdlist), numpts(n), initpt(n), stat=stat)
        if (stat == 0) call objective%start_record(count(bl < bu), stat)
        if (stat == 0) then
            numpts(:) = 3
            if (iinit == init_given) call make_row(x, bl, bu, list(:, 1), list(:, 2), list(:, 3), &
                initpt)
            call pose_problem(p, objective%user%map, n, bounds_given, iinit, bl, bu, sdlist, list, &
                numpts, initpt, comm, size(comm), error)
        end if
        if (stat == 0 .and. error%code == 0) then
            objective%user%callback => bridge_evaluate
            objective%user%context = context
            objective%wants_notice = notice /= 0
            if (is_finite_list(p%list, infinite_from(p%options))) then
                call run_search(objective, p%options, p%settings, p%lower, p%upper, p%list, &
                    status, is_overturned, strong_request(most_calls, iinit == init_given))
            else
                error%code = ifail_infinite_list
            end if
        end if
        ifail = error%code
        kind = objective%found%kind
        noise = objective%found%noise
    end subroutine search

    !> x between the bounds, or moderate stand-ins for them. If x is at one, the midpoint is added.
    elemental subroutine make_row(x, lower, upper, low, middle, high, start)
        real(wp), intent(in) :: x, lower, upper
        real(wp), intent(out) :: low, middle, high
        integer, intent(out) :: start

        low = reach(x, lower)
        high = reach(x, upper)
        start = merge(3, merge(1, 2, x - low <= tiny(x)), high - x <= tiny(x))
        middle = merge(x, low/2 + high/2, start == 2)
        if (start == 1) low = x
        if (start == 3) high = x
    end subroutine make_row

    recursive subroutine compute(self, x, f)
        class(python_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        call ask(self%user, x, self%expected, f, self%stopped)
    end subroutine compute

    !> Show the box that was visited, and the basket, in the free variables.
    recursive subroutine report(self, progress, list, basket, stat)
        class(python_objective), intent(inout) :: self
        type(mcs_progress), intent(in) :: progress
        type(initial_list), intent(in) :: list
        type(point_list), intent(in) :: basket
        integer, intent(out) :: stat

        stat = 0
        if (bridge_report(self%user%context, size(list%sizes), progress%box_lower, &
            progress%box_upper, basket%size, basket%x)) self%stopped = .true.
    end subroutine report
end module nag_compat_optimize
