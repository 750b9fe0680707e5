!> Random awkward problems for the strong search. Each is solved twice, with two limits on calls.
!>
!> Arguments: the first seed and the last. No objective here raises a floating-point exception, so
!> the program may be built with traps.
module strong_fuzz_problem
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_positive_inf, ieee_quiet_nan, &
        ieee_value
    use fuzz_tools, only: add_to_digest, check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, monit, objfun

    integer, parameter, public :: max_n = 14, max_calls = 3000
    real(wp), public :: bl(max_n), bu(max_n), points(max_n, max_calls), values(max_calls), sense
    integer, public :: calls, stop_at, last_state
    !> How many points of the first solve the second has to repeat.
    integer, public :: prefix

    real(wp) :: centre(max_n), unit(max_n), normal(max_n), factor, offset, bad, bad_from
    integer :: family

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
            centre(i) = max(bl(i), min(bu(i), 0.0_wp) - 2*unit(i)) + 5*unit(i)*(uniform() - 0.1_wp)
            normal(i) = uniform() - 0.5_wp
        end do
        family = pick(12)
        factor = merge(10.0_wp**(pick(401) - 201), 1.0_wp, pick(3) == 1)
        offset = merge(10.0_wp**pick(16), 0.0_wp, pick(5) == 1)
        bad_from = merge(2*uniform() - 1, huge(1.0_wp), pick(3) == 1)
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

    real(wp) function shape_at(z) result(f)
        real(wp), intent(in) :: z(:)

        select case (family)
        case (1)
            f = sum(z**2) + 1.0e6_wp*sum(z)**2
        case (2)
            f = sum(z**2 - 3*cos(5*z))
        case (3)
            f = sum(100*(z(2:) - z(:size(z) - 1)**2)**2) + sum((1 - z)**2)
        case (4)
            f = maxval(abs(z))
        case (5)
            f = 3
        case (6)
            f = sum(aint(3*z)**2)
        case (7)
            f = product(sin(3*z))
        case (8)
            f = sum(z**2) + 1.0e-3_wp*sin(1.0e9_wp*sum(z))
        case (9)
            f = sum(normal(:size(z))*z)
        case (10)
            f = -sum(z**2)
        case (11)
            f = -exp(-min(100*sum(z**2), 800.0_wp))
        case default
            f = z(1)**2
        end select
    end function shape_at

    subroutine objfun(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)
        real(wp) :: z(n)

        call check(all(bl(:n) <= x .and. x <= bu(:n)), "a point is outside the bounds")
        call check(calls < min(stop_at, max_calls), "OBJFUN was called once too often")
        call check(call_at(x) == 0, "a point was evaluated twice")
        calls = calls + 1
        call add_to_digest(x)
        if (calls <= prefix) call check(all(points(:n, calls) == x), "the limit changed a point")
        z = max(-1.0e20_wp*unit(:n), min(x - centre(:n), 1.0e20_wp*unit(:n)))/unit(:n)
        f = sense*factor*(shape_at(z) + offset)
        if (sum(normal(:n)*z) > bad_from) f = bad
        points(:n, calls) = x
        values(calls) = huge(f)
        if (ieee_is_finite(f)) values(calls) = sense*f
        if (calls == stop_at) inform = -1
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

        call check(last_state > 0, "MONIT was called after its last call")
        call check(ncall == calls .and. all(icount >= 0) .and. icount(2) < calls, "bad counters")
        call check(all(bl(:n) <= boxl .and. boxl <= boxu .and. boxu <= bu(:n)), "a bad box")
        last_state = nstate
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
    use fuzz_tools, only: check, digest, integer_argument, pick, start_case, uniform, wp
    use nag_library, only: e05jaf, e05jbf, e05jdf, e05jff, e05jgf
    use strong_fuzz_problem, only: bl, bu, calls, draw_problem, last_state, max_calls, max_n, &
        monit, objfun, prefix, sense, stop_at, values
    implicit none
    real(wp) :: options(100), infinity
    integer :: seed, exits(0:7), n, iinit, limit, ifail

    exits = 0
    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        n = pick(pick(pick(max_n)))
        call draw_options()
        call draw_problem(n, infinity)
        iinit = pick(4) - 1
        if (iinit == 3) iinit = 4
        stop_at = merge(pick(500), huge(0), pick(10) == 1)
        limit = pick(max_calls)
        calls = 0
        call solve(pick(pick(limit)))
        call solve(limit)
    end do
    print "(a, 8(1x, i0))", "exits", exits
    print "(a, z16.16)", "digest ", digest

contains

    subroutine draw_options()
        ifail = 0
        call e05jaf(n, options, 100, ifail)
        call e05jdf("Strong Search = ON", options, 100, ifail)
        call e05jff("Random Seed", seed, options, 100, ifail)
        sense = merge(-1, 1, pick(4) == 1)
        if (sense < 0) call e05jdf("Maximize", options, 100, ifail)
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
        prefix = calls
        calls = 0
        last_state = 2
        ifail = 1
        call e05jbf(n, objfun, 0, iinit, bl, bu, merge(192, 6, iinit == 2), list, numpts, initpt, &
            monit, x, obj, comm, 100, iuser, ruser, ifail)
        call check(any(ifail == [0, 4, 5, 6, 7]), "an unexpected IFAIL")
        call check(prefix <= calls .and. calls <= most_calls, "the limit was not kept")
        call check(ifail /= 5 .or. calls == most_calls, "the limit was reported too soon")
        call check((ifail == 6) .eqv. (calls == stop_at), "a request to stop was misreported")
        call check(last_state <= 0, "MONIT had no last call")
        counted = min(calls, stop_at - 1)
        call check(sense*obj == minval(values(:counted)), "OBJ is not the best value")
        exits(ifail) = exits(ifail) + 1
    end subroutine solve
end program strong_fuzz
