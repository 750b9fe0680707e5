!> Random awkward problems for the strong search. Each is solved twice, with two limits on calls.
!>
!> Arguments: the first seed and the last.
module strong_fuzz_problem
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_positive_inf, ieee_quiet_nan, &
        ieee_value
    use fuzz_global, only: check_report, draw_centre
    use fuzz_objective, only: bad, bad_from, bl, bu, calls, dome, evaluate, factor, family, flat, &
        max_norm, offset, plane, rastrigin, rosenbrock, rough, scaled, sense, steps, trough, unit, &
        valley, waves, well
    use fuzz_tools, only: check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, monit, objfun

    integer, parameter, public :: max_n = 14, max_calls = 3000
    real(wp), public :: points(max_n, max_calls), values(max_calls)
    !> How many points of the first solve the second has to repeat.
    integer, public :: prefix

    integer, parameter :: families(*) = [valley, rastrigin, rosenbrock, max_norm, flat, steps, &
        waves, rough, plane, dome, well, trough]

contains

    subroutine draw_problem(n, infinity)
        integer, intent(in) :: n
        real(wp), intent(in) :: infinity
        real(wp) :: failures(6)
        integer :: i

        do i = 1, n
            call draw_bounds(bl(i), bu(i), infinity)
            unit(i) = (bu(i) - bl(i))/4
            if (unit(i) > infinity/8 .or. pick(4) == 1) unit(i) = min(unit(i), 100.0_wp)
            call draw_centre(i)
        end do
        family = families(pick(size(families)))
        factor = 1.0_wp
        if (pick(3) == 1) factor = 10.0_wp**(pick(401) - 201)
        offset = 0.0_wp
        if (pick(5) == 1) offset = 10.0_wp**pick(16)
        bad_from = huge(1.0_wp)
        if (pick(3) == 1) bad_from = 2*uniform() - 1
        failures = [ieee_value(1.0_wp, ieee_quiet_nan), ieee_value(1.0_wp, ieee_positive_inf), &
            1.0e300_wp, huge(1.0_wp), 1.0e260_wp, 1.0e30_wp]
        bad = sense*failures(pick(6))
    end subroutine draw_problem

    subroutine draw_bounds(lower, upper, infinity)
        real(wp), intent(out) :: lower, upper
        real(wp), intent(in) :: infinity
        real(wp) :: magnitude

        lower = -5*uniform()
        upper = 5*uniform()
        magnitude = 1
        select case (pick(20))
        case (1)
            lower = -infinity
        case (2)
            upper = infinity
        case (3)
            lower = -infinity
            upper = infinity
        case (4)
            lower = 1000
            upper = 1000.001_wp
        case (5)
            upper = lower + pick(6)*spacing(lower)
        case (6)
            magnitude = 10.0_wp**(-pick(300))
        case (7)
            magnitude = 10.0_wp**pick(70)
        case default
            continue
        end select
        lower = magnitude*lower
        upper = magnitude*upper
    end subroutine draw_bounds

    subroutine objfun(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call check(calls < max_calls, "OBJFUN was called once too often")
        call check(call_at(x) == 0, "a point was evaluated twice")
        call evaluate(x, scaled(x), f, inform)
        if (calls <= prefix) call check(all(points(:n, calls) == x), "the limit changed a point")
        points(:n, calls) = x
        values(calls) = huge(f)
        if (ieee_is_finite(f)) values(calls) = sense*f
    end subroutine objfun

    !> The call that was made at x, or 0.
    integer function call_at(x) result(k)
        real(wp), intent(in) :: x(:)

        do k = calls, 1, -1
            if (all(points(:size(x), k) == x)) return
        end do
    end function call_at

    subroutine monit(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, &
        boxu, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
        real(wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)
        integer :: members(nbaskt), k

        call check_report(ncall, icount, boxl, boxu, nstate)
        if (nstate > 0) return
        do k = 1, nbaskt
            members(k) = call_at(xbaskt(:, k))
            call check(members(k) > 0, "a member of the basket was never evaluated")
            call check(values(members(k)) < 1.0e270_wp, "a member of the basket has a bad value")
            call check(all(members(:k - 1) /= members(k)), "the basket has a member twice")
        end do
    end subroutine monit
end module strong_fuzz_problem

program strong_fuzz
    use fuzz_global, only: check_exit, draw_sense, last_state, unreported
    use fuzz_objective, only: bl, bu, calls, sense, start_solve, stop_at
    use fuzz_tools, only: check, count_exit, integer_argument, pick, print_summary, start_case, &
        uniform, wp
    use nag_library, only: e05jaf, e05jbf, e05jdf, e05jff, e05jgf
    use strong_fuzz_problem, only: draw_problem, max_calls, max_n, monit, objfun, prefix, values
    implicit none
    real(wp) :: options(100), infinity
    integer :: seed, n, iinit, limit, ifail

    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        n = pick(pick(pick(max_n)))
        call draw_options()
        call draw_problem(n, infinity)
        iinit = pick(4) - 1
        if (iinit == 3) iinit = 4
        stop_at = huge(0)
        if (pick(10) == 1) stop_at = pick(500)
        limit = pick(max_calls)
        prefix = 0
        call solve(pick(pick(limit)))
        prefix = calls
        call solve(limit)
    end do
    call print_summary(last_exit=7)

contains

    subroutine draw_options()
        ifail = 0
        call e05jaf(n, options, 100, ifail)
        call e05jdf("Strong Search = ON", options, 100, ifail)
        call e05jff("Random Seed", seed, options, 100, ifail)
        call draw_sense(options)
        infinity = merge(2.0_wp**511, 2.0_wp**256, pick(4) == 1)
        call e05jgf("Infinite Bound Size", infinity, options, 100, ifail)
        if (pick(6) == 1) call e05jff("Static Limit", pick(30), options, 100, ifail)
        if (pick(3) == 1) call e05jff("Splits Limit", n + 2 + pick(40), options, 100, ifail)
        if (pick(4) == 1) call e05jgf("Target Objective Value", uniform(), options, 100, ifail)
    end subroutine draw_options

    subroutine solve(most_calls)
        integer, intent(in) :: most_calls
        real(wp) :: comm(100), list(n, 192), x(n), obj, ruser(1)
        integer :: numpts(n), initpt(n), iuser(1), counted

        comm = options
        ifail = 0
        call e05jff("Function Evaluations Limit", most_calls, comm, 100, ifail)
        call start_solve()
        last_state = unreported
        ifail = 1
        call e05jbf(n, objfun, 0, iinit, bl, bu, merge(192, 6, iinit == 2), list, numpts, initpt, &
            monit, x, obj, comm, 100, iuser, ruser, ifail)
        call check_exit(ifail, most_calls, watched=.true.)
        call check(prefix <= calls .and. calls <= most_calls, "the limit was not kept")
        counted = min(calls, stop_at - 1)
        call check(sense*obj == minval(values(:counted)), "OBJ is not the best value")
        call count_exit(ifail)
    end subroutine solve
end program strong_fuzz
