!> Random awkward problems for the descent, through E04JYF and the entry of `optimize.bobyqa`.
!>
!> Arguments: the first seed, the last seed, "ordinary" or "hostile", and 1 if each allocation of
!> each solve is to fail in turn, or else 0. Link it with counted_memory.c.
module descent_fuzz_problem
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use, intrinsic :: iso_c_binding, only: c_bool, c_int, c_ptr
    use fuzz_objective, only: any_finite, bad_from, bl, bowl, bu, calls, centre, draw_values, &
        evaluate, factor, family, flat, max_norm, noisy, normal, offset, one_norm, quartic, &
        rastrigin, rosenbrock, rough, steps, trough, unit, valley, waves, well
    use fuzz_tools, only: check, pick, uniform, wp
    implicit none
    private
    public :: check_success, draw_problem, funct1, objfun

    integer, parameter, public :: max_n = 12
    real(wp), public :: start(max_n)
    !> The points that have been announced, and how many of them have since been asked for.
    integer, public :: announced, honoured
    real(wp) :: notices(max_n, 2*max_n + 20)
    !> One call in so many fails, wherever it is.
    integer :: stray_period
    real(wp) :: least

contains

    subroutine draw_problem(n, hostile)
        integer, intent(in) :: n
        logical, intent(in) :: hostile
        integer :: i

        do i = 1, n
            unit(i) = 10.0_wp**(pick(13) - 7)
            if (pick(8) == 1 .and. hostile) unit(i) = 10.0_wp**(pick(561) - 281)
            centre(i) = 0.0_wp
            if (pick(4) /= 1) centre(i) = unit(i)*(6*uniform() - 3)
            normal(i) = uniform() - 0.5_wp
            call draw_bounds(i, hostile)
            start(i) = centre(i) + unit(i)*(6*uniform() - 3)
            if (pick(6) == 1) start(i) = merge(0.0_wp, centre(i), pick(2) == 1)
            start(i) = min(max(start(i), bl(i)), bu(i))
        end do
        call draw_values([bowl, valley, rastrigin, rosenbrock, one_norm, max_norm, flat, steps, &
            quartic, waves, noisy, rough, well, trough], hostile)
        offset = 0.0_wp
        if (pick(3) == 1) offset = 10.0_wp**(pick(16) - 4)
        least = huge(least)
        stray_period = huge(0)
        if (pick(4) == 1 .and. hostile) stray_period = 1 + pick(30)
    end subroutine draw_problem

    subroutine draw_bounds(i, hostile)
        integer, intent(in) :: i
        logical, intent(in) :: hostile

        bl(i) = centre(i) + unit(i)*(1 - 6*uniform())
        bu(i) = bl(i) + unit(i)*(0.01_wp + 8*uniform())
        select case (pick(merge(12, 10, hostile)))
        case (1)
            bl(i) = -huge(bl)
        case (2)
            bu(i) = huge(bu)
        case (3, 4, 5)
            bl(i) = -huge(bl)
            bu(i) = huge(bu)
        case (6)
            if (i > 1) bu(i) = bl(i)
        case (11)
            bu(i) = bl(i) + (16 + pick(50))*spacing(bl(i))
        case (12)
            bl(i) = 0
            bu(i) = 1.0e9_wp*unit(i)
        case default
            continue
        end select
    end subroutine draw_bounds

    logical(c_bool) function objfun(context, n, x, m, coming, f) result(stops) bind(c)
        type(c_ptr), value, intent(in) :: context
        integer(c_int), value, intent(in) :: n, m
        real(wp), intent(in) :: x(n)
        real(wp), optional, intent(in) :: coming(n, m)
        real(wp), intent(out) :: f
        integer :: inform

        if (present(coming)) then
            if (honoured > 0) call check(honoured == announced, "a notice was passed over")
            announced = announced - honoured + m
            honoured = 0
            notices(:n, announced - m + 1:announced) = coming
        end if
        if (honoured < announced) then
            honoured = honoured + 1
            call check(all(notices(:n, honoured) == x), "a notice was broken")
        end if
        inform = 0
        call find_value(x, f, inform)
        stops = inform < 0
    end function objfun

    subroutine funct1(n, x, f, iuser, ruser)
        integer, intent(in) :: n
        real(wp), intent(in) :: x(n)
        real(wp), intent(inout) :: f, ruser(*)
        integer, intent(inout) :: iuser(*)
        integer :: inform

        inform = 0
        call find_value(x, f, inform)
    end subroutine funct1

    !> It allocates nothing, since any allocation may be the one that fails.
    subroutine find_value(x, f, inform)
        real(wp), intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer, intent(inout) :: inform
        real(wp) :: wall, z(max_n)
        integer :: i

        do i = 1, size(x)
            z(i) = max(-1.0e20_wp*unit(i), min(x(i)/2 - centre(i)/2, 1.0e20_wp*unit(i)))/unit(i)*2
        end do
        wall = bad_from
        if (mod(calls + 1, stray_period) == 0) bad_from = -huge(wall)
        call evaluate(x, z(:size(x)), f, inform)
        bad_from = wall
        if (ieee_is_finite(f)) least = min(least, f)
    end subroutine find_value

    !> Without a wall, some convex families are least where each variable is nearest the centre.
    subroutine check_success(n)
        integer, intent(in) :: n
        real(wp) :: minimum, z(max_n)

        call check(any_finite, "a success had no value")
        ! From a start at 0, nothing shows the scale of a variable whose unit is vast.
        if (bad_from < huge(bad_from) .or. any(unit(:n) > 1.0e9_wp)) return
        z(:n) = abs(min(max(centre(:n), bl(:n)), bu(:n)) - centre(:n))/unit(:n)
        select case (family)
        case (one_norm)
            minimum = sum(z(:n))
        case (max_norm)
            minimum = maxval(z(:n))
        case (trough, quartic)
            minimum = z(1)**merge(2, 4, family == trough)
        case default
            return
        end select
        call check(least/factor - (minimum + offset) <= 1.0e-3_wp + 1.0e-13_wp*offset, &
            "a success was false")
    end subroutine check_success
end module descent_fuzz_problem

program descent_fuzz
    use, intrinsic :: iso_c_binding, only: c_bool, c_long, c_null_ptr
    use descent_fuzz_problem, only: announced, check_success, draw_problem, funct1, honoured, &
        max_n, objfun, start
    use fuzz_objective, only: bl, bu, calls, check_solution, start_solve, stop_at, unit
    use fuzz_tools, only: check, count_exit, integer_argument, is_hostile, pick, print_summary, &
        start_case, uniform, wp
    use nag_compat_descent_driver, only: solve_locally
    use nag_compat_descent_state, only: descent_converged, descent_stopped
    use nag_compat_objective, only: findings, unconfirmed
    use nag_compat_solver_state, only: solver_no_memory
    implicit none
    interface
        subroutine start_counting(doomed) bind(c)
            import :: c_long
            implicit none
            integer(c_long), value, intent(in) :: doomed
        end subroutine start_counting

        logical(c_bool) function has_failed() bind(c)
            import :: c_bool
            implicit none
        end function has_failed
    end interface
    external :: e04jyf
    real(wp) :: ruser(1)
    integer(c_long) :: doomed
    integer :: iuser(1), n, seed, status
    logical :: hostile

    hostile = is_hostile()
    do seed = integer_argument(1), integer_argument(2)
        do doomed = integer_argument(4), huge(0)
            call start_case(seed)
            n = pick(pick(max_n))
            call draw_problem(n, hostile)
            call start_solve()
            call start_counting(doomed)
            if (pick(4) == 1) then
                call solve_by_e04jyf()
            else
                call solve_by_driver()
            end if
            if (.not. has_failed()) exit
            call check(status /= descent_converged, "a lack of memory was passed over")
        end do
        call check(status /= solver_no_memory, "there was no lack of memory")
        call start_counting(0_c_long)
        call count_exit(status)
    end do
    call print_summary(last_exit=5)

contains

    subroutine solve_by_driver()
        type(findings) :: found
        real(wp) :: rhobeg(max_n), rhoend
        integer :: free, notice, npt

        free = count(bl(:n) < bu(:n))
        rhobeg = 0
        rhoend = 0
        npt = 0
        if (pick(6) == 1) rhobeg(:n) = uniform()*unit(:n)
        if (pick(6) == 1) rhobeg(:n) = uniform()*minval(unit(:n))/10
        if (pick(4) == 1) rhoend = 10.0_wp**(-pick(20))*maxval(merge(rhobeg(:n), &
            unit(:n), rhobeg(1) > 0))
        if (pick(6) == 1) npt = free + 1 + pick(free*(free + 1)/2)
        ! A notice is dropped, in silence, if there is no memory for it.
        notice = merge(1, 0, pick(2) == 1 .and. doomed == 0)
        stop_at = 1000*n
        if (pick(4) == 1) stop_at = pick(100*n)
        announced = 0
        honoured = 0
        call solve_locally(objfun, c_null_ptr, n, start, bl, bu, rhobeg, rhoend, npt, notice, &
            status, found%kind, found%noise)
        if (status == solver_no_memory) return
        call check(status == descent_stopped .eqv. calls == stop_at, "a stop was misreported")
        call check(status == descent_stopped .or. honoured == announced, "a notice was left over")
        call check(found%noise >= 0 .and. found%noise < huge(1.0_wp), "the noise is no number")
        if (status == descent_converged) then
            if (found%kind /= unconfirmed .and. rhoend == 0) call check_success(n)
            call check(found%kind /= unconfirmed .or. rhobeg(1) > 0, "a success had no evidence")
        else
            call check(found%kind == unconfirmed, "a failure had evidence")
        end if
    end subroutine solve_by_driver

    !> Every IFAIL but 0 and -999 counts as the status 5.
    subroutine solve_by_e04jyf()
        real(wp) :: f, w(max_n*(max_n + 23)/2)
        integer :: ifail, iw(max_n + 2)

        stop_at = huge(0)
        ifail = 1
        call e04jyf(n, 0, funct1, bl, bu, start, f, iw, size(iw), w, size(w), iuser, ruser, ifail)
        call check(any(ifail == [0, 2, 3, 4, 9, -999]), "an unexpected IFAIL")
        call check(calls <= 400*n .and. (ifail /= 2 .or. calls == 400*n), "the limit was not kept")
        if (ifail == 0) call check_success(n)
        call check_solution(start(:n), f)
        status = merge(solver_no_memory, merge(descent_converged, 5, ifail == 0), ifail == -999)
    end subroutine solve_by_e04jyf
end program descent_fuzz
