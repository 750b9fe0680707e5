!> E04JYF and E04JAF in terms of the descent: their checks, outputs and IFAIL values.
module nag_compat_companions_bounded
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_is_nan
    use, intrinsic :: ieee_exceptions, only: ieee_get_status, ieee_set_status
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped, is_bad, &
        parabola, parabola_through, tamed
    use nag_compat_companions_descent, only: find_minimum
    use nag_compat_companions_funct1, only: user_funct1
    use nag_compat_failure, only: fail, fail_for_memory, failure
    use nag_compat_kinds, only: long, unit_roundoff, wp
    use nag_compat_shield, only: without_traps
    use nag_compat_text, only: filled, text
    use nag_compat_variable_map, only: map_variables, scatter
    implicit none
    private
    public :: solve_e04jy

    integer, parameter :: ifail_stopped = -1, ifail_argument = 1, ifail_call_limit = 2, &
        ifail_unconfirmed = 3, ifail_overflow = 4, ifail_runaway = 9
    !> Values of IBOUND. With 1 there are no bounds.
    integer, parameter :: each_given = 0, non_negative = 2, first_for_all = 3
    !> The values of IW for a variable that is not free.
    integer, parameter :: at_upper = -1, at_lower = -2, fixed = -3
    integer(long), parameter :: calls_per_variable = 400
    !> The size of the bound that stands for none.
    real(wp), parameter :: no_bound = 1.0e6_wp

contains

    !> All of either routine but the reporting of `error`. An argument error changes nothing.
    recursive subroutine solve_e04jy(user, n, ibound, bl, bu, x, f, iw, liw, w, lw, error)
        type(user_funct1), target, intent(inout) :: user
        integer, intent(in) :: n, ibound, liw, lw
        real(wp), intent(inout) :: bl(n), bu(n), x(n), f, w(lw)
        integer, intent(inout) :: iw(liw)
        type(failure), intent(out) :: error
        logical :: is_confirmed
        integer :: stat

        call check_sizes(n, ibound, liw, lw, error)
        if (error%code == 0) call check_values(ibound, bl, bu, x, error)
        if (error%code /= 0) return
        call ieee_get_status(user%program_status)
        call ieee_set_status(without_traps())
        call fill_bounds(ibound, bl, bu)
        x = clipped(x, max(bl, -cap), min(bu, cap))
        f = huge(f)
        iw(:n + 2) = 0
        w(:10*n) = 0

        user%call_limit = int(min(calls_per_variable*n, int(huge(n), long)))
        call map_variables(user%map, bl, bu, stat)
        if (stat == 0) call user%start_record(size(user%map%free), stat)
        if (stat == 0) call minimise(user, bl, bu, x, w(:n), w(n + 1:2*n), is_confirmed, stat)
        if (user%has_best) then
            call scatter(user%map%free, user%best_x, x)
            f = user%best_f
        end if
        call describe_point(bl, bu, x, iw(:n + 1), w(:10*n))
        if (stat == 0) then
            call explain(user, is_confirmed, bl, bu, x, error)
        else
            call fail_for_memory(error)
        end if
        call ieee_set_status(user%program_status)
    end subroutine solve_e04jy

    pure subroutine check_sizes(n, ibound, liw, lw, error)
        integer, intent(in) :: n, ibound, liw, lw
        type(failure), intent(out) :: error

        if (n < 1) then
            call fail(error, ifail_argument, filled("N is {}.", text(n)), "It must be at least 1.")
        else if (ibound < each_given .or. ibound > first_for_all) then
            call fail(error, ifail_argument, filled("IBOUND is {}.", text(ibound)), &
                "It must be 0, 1, 2 or 3.")
        else if (liw < real(n, wp) + 2) then
            call fail(error, ifail_argument, filled("LIW is {} and N is {}.", text(liw), text(n)), &
                "LIW must be at least N + 2.")
        else if (lw < max(n*(real(n, wp) + 23)/2, 13.0_wp)) then
            call fail(error, ifail_argument, filled("LW is {} and N is {}.", text(lw), text(n)), &
                "LW must be at least N*(N - 1)/2 + 12*N, and at least 13.")
        end if
    end subroutine check_sizes

    !> Bounds that IBOUND does not ask for may be undefined, and are not read.
    pure subroutine check_values(ibound, bl, bu, x, error)
        integer, intent(in) :: ibound
        real(wp), intent(in) :: bl(:), bu(:), x(:)
        type(failure), intent(out) :: error
        integer :: j

        do j = 1, size(x)
            if (.not. ieee_is_finite(x(j))) then
                call fail(error, ifail_argument, filled("X({}) is {}.", text(j), text(x(j))), &
                    "It must be finite.")
            else if (ibound == each_given .or. (ibound == first_for_all .and. j == 1)) then
                if (.not. is_interval(bl(j), bu(j))) call fail(error, ifail_argument, &
                    filled("BL({}) is {} and BU({}) is {}.", text(j), text(bl(j)), text(j), &
                    text(bu(j))), "BL(j) must not exceed BU(j), and they must enclose a number.")
            end if
            if (error%code /= 0) return
        end do
    end subroutine check_values

    pure logical function is_interval(lower, upper)
        real(wp), intent(in) :: lower, upper

        is_interval = .not. (ieee_is_nan(lower) .or. ieee_is_nan(upper))
        if (is_interval) is_interval = max(lower, -cap) <= min(upper, cap)
    end function is_interval

    pure subroutine fill_bounds(ibound, bl, bu)
        integer, intent(in) :: ibound
        real(wp), intent(inout) :: bl(:), bu(:)

        if (ibound == first_for_all) then
            bl(2:) = bl(1)
            bu(2:) = bu(1)
        else if (ibound /= each_given) then
            bl = merge(0.0_wp, -no_bound, ibound == non_negative)
            bu = no_bound
        end if
    end subroutine fill_bounds

    !> Descend from x, and then difference F along each variable that has not ended on a bound.
    recursive subroutine minimise(user, bl, bu, x, gradient, curvature, is_confirmed, stat)
        type(user_funct1), target, intent(inout) :: user
        real(wp), intent(in) :: bl(:), bu(:), x(:)
        real(wp), intent(inout) :: gradient(:), curvature(:)
        logical, intent(out) :: is_confirmed
        integer, intent(out) :: stat
        real(wp), allocatable :: point(:), lower(:), upper(:)
        real(wp) :: f
        integer :: k, free

        is_confirmed = .true.
        free = size(user%map%free)
        allocate (point(free), lower(free), upper(free), stat=stat)
        if (stat /= 0) return
        do k = 1, free
            point(k) = x(user%map%free(k))
            lower(k) = max(bl(user%map%free(k)), -cap)
            upper(k) = min(bu(user%map%free(k)), cap)
        end do
        if (free == 0) call user%evaluate(point, f)
        if (free > 0) call find_minimum(user, point, lower, upper, is_confirmed, stat)
        if (stat /= 0 .or. .not. user%has_best) return

        point(:) = user%best_x
        f = user%best_f
        do k = 1, free
            if (lower(k) < point(k) .and. point(k) < upper(k)) call difference(user, point, f, k, &
                lower(k), upper(k), gradient(user%map%free(k)), curvature(user%map%free(k)))
        end do
    end subroutine minimise

    !> The slope and half the curvature along variable k, from a parabola through two more points:
    !> one on each side if the bounds allow. They are left as they are if F is bad at either.
    recursive subroutine difference(user, point, f, k, lower, upper, slope, curvature)
        type(user_funct1), intent(inout) :: user
        real(wp), contiguous, intent(inout) :: point(:)
        real(wp), intent(in) :: f, lower, upper
        integer, intent(in) :: k
        real(wp), intent(inout) :: slope, curvature
        !> About the cube root of the unit roundoff, which balances rounding and truncation.
        real(wp), parameter :: relative_step = 2.0_wp**(-18)
        type(parabola) :: p
        real(wp) :: t(3), values(3), h
        integer :: i

        t(1) = point(k)
        h = min(relative_step*(1 + abs(t(1))), (upper - lower)/4)
        t(2) = t(1) + merge(h, -2*h, t(1) + h <= upper)
        t(3) = t(1) + merge(-h, 2*h, t(1) - h >= lower)
        t = clipped(t, lower, upper)
        values(1) = f
        do i = 2, 3
            point(k) = t(i)
            call user%evaluate(point, values(i))
        end do
        point(k) = t(1)
        if (user%stopped .or. any(is_bad(abs(tamed(values))))) return
        p = parabola_through(t, values)
        slope = p%slope + capped_product(p%curvature, t(1) - t(2))
        curvature = p%curvature
    end subroutine difference

    !> Set IW and W as documented. On entry W holds the gradient, and then the curvatures.
    pure subroutine describe_point(bl, bu, x, iw, w)
        real(wp), intent(in) :: bl(:), bu(:), x(:)
        integer, intent(out) :: iw(:)
        real(wp), intent(inout) :: w(:)
        real(wp) :: least, greatest
        integer :: j, n, free

        n = size(x)
        free = 0
        least = cap
        greatest = 0
        do j = 1, n
            if (bl(j) < x(j) .and. x(j) < bu(j)) then
                free = free + 1
                iw(j) = free
                least = min(least, abs(w(n + j)))
                greatest = max(greatest, abs(w(n + j)))
            else
                iw(j) = merge(fixed, merge(at_lower, at_upper, x(j) == bl(j)), bl(j) == bu(j))
                w(j) = 0
            end if
        end do
        iw(n + 1) = free
        w(n + 1:) = 0
        ! The spread of the Hessian's diagonal is a lower bound on its condition number.
        w(n + 1) = max(1.0_wp, capped_quotient(greatest, least))
        w(9*n + 1:) = sqrt(unit_roundoff)*(1 + abs(x))
    end subroutine describe_point

    pure subroutine explain(user, is_confirmed, bl, bu, x, error)
        type(user_funct1), intent(in) :: user
        logical, intent(in) :: is_confirmed
        real(wp), intent(in) :: bl(:), bu(:), x(:)
        type(failure), intent(out) :: error
        integer :: j

        j = runaway_variable(bl, bu, x)
        if (user%inform < 0) then
            call fail(error, ifail_stopped, "FUNCT1 has stopped the search.")
        else if (.not. user%has_best .or. is_bad(abs(user%best_f))) then
            call fail(error, ifail_overflow, "The least value of FUNCT1 is huge, or not finite.", &
                "Check FUNCT1, the bounds and the starting point.")
        else if (j > 0) then
            call fail(error, ifail_runaway, filled("X({}) has grown to {}.", text(j), text(x(j))), &
                "F may have no minimum. If it has one so far out, give bounds beyond it.")
        else if (user%stopped) then
            call fail(error, ifail_call_limit, filled("The limit of 400*N = {} calls of FUNCT1 " &
                //"has been reached.", text(user%call_limit)), &
                "X is the best point so far. Call again with this X to go on.")
        else if (.not. is_confirmed) then
            call fail(error, ifail_unconfirmed, "No lower point can be found, but X may not be " &
                //"a minimum.", "F may be discontinuous, or not finite, near X.")
        end if
    end subroutine explain

    !> The first variable that has run out to a bound so far away that it stands for none, or 0.
    pure integer function runaway_variable(bl, bu, x) result(j)
        real(wp), intent(in) :: bl(:), bu(:), x(:)

        do j = 1, size(x)
            if (abs(x(j)) < no_bound .or. bl(j) == bu(j)) cycle
            if (x(j) == merge(bu(j), bl(j), x(j) > 0) .or. abs(x(j)) == cap) return
        end do
        j = 0
    end function runaway_variable
end module nag_compat_companions_bounded
