!> Random problems and options for E05JBF, each checked against what must always hold.
!>
!> Arguments: the first seed, the last seed, and "ordinary" or "hostile". No objective here raises
!> a floating-point exception, so the program may be built with traps.
module fuzz_problem
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_negative_inf, &
        ieee_positive_inf, ieee_quiet_nan, ieee_value
    use fuzz_tools, only: add_to_digest, check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, monit, objfun

    integer, parameter, public :: max_n = 8
    real(wp), parameter, public :: infinity = 2.0_wp**256
    real(wp), public :: bl(max_n), bu(max_n), best_x(max_n), best_f, sense
    integer, public :: calls, reports, last_state, stop_at
    logical, public :: any_finite

    real(wp) :: centre(max_n), unit(max_n), normal(max_n), factor, bad, bad_from
    integer :: family

contains

    subroutine draw_problem(n, hostile)
        integer, intent(in) :: n
        logical, intent(in) :: hostile
        real(wp) :: failures(5)
        integer :: i

        do i = 1, n
            call draw_bounds(bl(i), bu(i), hostile)
            unit(i) = 1
            if (bu(i) > bl(i)) unit(i) = min(bu(i) - bl(i), 1000.0_wp)/4
            centre(i) = max(bl(i), min(bu(i), 0.0_wp) - 2*unit(i)) + 5*unit(i)*(uniform() - 0.1_wp)
            normal(i) = uniform() - 0.5_wp
        end do
        family = pick(merge(11, 8, hostile))
        factor = 10.0_wp**(pick(13) - 7)
        bad_from = huge(1.0_wp)
        if (.not. hostile) return
        if (pick(3) == 1) factor = 10.0_wp**(pick(401) - 201)
        if (pick(2) == 1) bad_from = 2*uniform() - 1
        failures = [ieee_value(1.0_wp, ieee_quiet_nan), ieee_value(1.0_wp, ieee_positive_inf), &
            ieee_value(1.0_wp, ieee_negative_inf), sense*1.0e300_wp, sense*huge(1.0_wp)]
        bad = failures(pick(5))
    end subroutine draw_problem

    subroutine draw_bounds(lower, upper, hostile)
        real(wp), intent(out) :: lower, upper
        logical, intent(in) :: hostile

        lower = -5*uniform()
        upper = 5*uniform()
        select case (pick(merge(20, 16, hostile)))
        case (1)
            lower = -infinity
        case (2)
            upper = infinity
        case (3)
            lower = -infinity
            upper = infinity
        case (4)
            upper = lower
        case (5)
            lower = 0
        case (6)
            lower = 1000
            upper = 1000.001_wp
        case (7)
            upper = lower + 1.0e-6_wp
        case (8)
            lower = -1.0e6_wp
            upper = 1.0e7_wp
        case (17, 18)
            upper = lower + pick(6)*spacing(lower)
        case (19)
            lower = 1.0e-30_wp*lower
            upper = 1.0e-30_wp*upper
        case (20)
            lower = 1.0e60_wp*lower
            upper = 1.0e60_wp*upper
        case default
            continue
        end select
    end subroutine draw_bounds

    real(wp) function shape_at(z) result(f)
        real(wp), intent(in) :: z(:)

        select case (family)
        case (1)
            f = sum(z**2) + sum(z)**2
        case (2)
            f = sum(z**2 - 3*cos(5*z))
        case (3)
            f = sum(100*(z(2:) - z(:size(z) - 1)**2)**2) + sum((1 - z)**2)
        case (4)
            f = sum(abs(z))
        case (5)
            f = 3
        case (6)
            f = sum(aint(3*z)**2)
        case (7)
            f = product(sin(3*z))
        case (8)
            f = sum(z**2) + 1.0e-3_wp*uniform()
        case (9)
            f = sum(normal(:size(z))*z)
        case (10)
            f = -sum(z**2)
        case default
            f = uniform()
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
        call check(inform == 0 .and. (nstate == 1 .eqv. calls == 0), "INFORM or NSTATE is wrong")
        call check(calls < stop_at, "OBJFUN was called after it asked to stop")
        calls = calls + 1
        call add_to_digest(x)
        z = max(-1.0e20_wp, min((x - centre(:n))/unit(:n), 1.0e20_wp))
        f = sense*factor*shape_at(z)
        if (sum(normal(:n)*z) > bad_from) f = bad
        if (calls == stop_at) inform = -1
        if (inform < 0 .or. .not. ieee_is_finite(f)) return
        if (any_finite .and. sense*f >= sense*best_f) return
        any_finite = .true.
        best_f = f
        best_x(:n) = x
    end subroutine objfun

    subroutine monit(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, &
        boxu, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
        real(wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)
        integer :: i

        call check(last_state > 0, "MONIT was called after its last call")
        call check((nstate == 0 .or. nstate == 1) .eqv. reports == 0, "NSTATE is wrong")
        call check(ncall == calls .and. all(icount >= 0) .and. icount(2) < calls, "bad counters")
        call check(all(bl(:n) <= boxl .and. boxl <= boxu .and. boxu <= bu(:n)), "a bad box")
        call check(all(xbest == best_x(:n)) .or. .not. any_finite, "XBEST is not the best point")
        call check(ninit == maxval(numpts) .and. all(initpt >= 1 .and. initpt <= numpts), &
            "NINIT or INITPT is wrong")
        reports = reports + 1
        last_state = nstate
        if (nstate > 0) return
        do i = 1, n
            associate (row => list(i, :numpts(i)))
                call check(all(bl(i) <= row .and. row <= bu(i)), "LIST is outside the bounds")
                call check(all(row(2:) >= row(:numpts(i) - 1)), "LIST is not ascending")
            end associate
            call check(all(bl(i) <= xbaskt(i, :) .and. xbaskt(i, :) <= bu(i)), "a bad basket")
        end do
    end subroutine monit
end module fuzz_problem

program mcs_fuzz
    use fuzz_problem, only: any_finite, best_f, best_x, bl, bu, calls, draw_problem, last_state, &
        max_n, monit, objfun, reports, sense, stop_at
    use fuzz_tools, only: check, digest, integer_argument, pick, start_case, uniform, wp
    use nag_library, only: e05jaf, e05jbf, e05jbk, e05jdf, e05jff, e05jgf
    implicit none
    character(len=16) :: argument
    real(wp) :: comm(100), goal
    integer :: seed, exits(0:7), total, limit, ifail
    logical :: hostile, has_target

    call get_command_argument(3, argument)
    hostile = argument == "hostile"
    exits = 0
    total = 0
    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        call run_case(pick(pick(max_n)))
    end do
    print "(a, 8(1x, i0))", "exits", exits
    print "(a, i0)", "calls ", total
    print "(a, z16.16)", "digest ", digest

contains

    subroutine run_case(n)
        integer, intent(in) :: n
        real(wp) :: list(n, 192), x(n), obj, ruser(1)
        integer :: numpts(n), initpt(n), iuser(1), iinit, sdlist
        logical :: watched

        call draw_options(n)
        call draw_problem(n, hostile)
        if (all(bl(:n) == bu(:n))) return
        iinit = pick(5) - 1
        sdlist = 2 + pick(8)
        if (iinit == 2) sdlist = 192
        if (iinit == 3) call draw_list(list(:, :sdlist), numpts, initpt, iinit)
        stop_at = huge(0)
        if (pick(8) == 1) stop_at = pick(200)
        calls = 0
        reports = 0
        last_state = 2
        any_finite = .false.
        watched = pick(2) == 1
        ifail = 1
        if (watched) then
            call e05jbf(n, objfun, 0, iinit, bl, bu, sdlist, list, numpts, initpt, monit, x, obj, &
                comm, 100, iuser, ruser, ifail)
        else
            call e05jbf(n, objfun, 0, iinit, bl, bu, sdlist, list, numpts, initpt, e05jbk, x, obj, &
                comm, 100, iuser, ruser, ifail)
        end if
        call check(any(ifail == [0, 4, 5, 6, 7]), "an unexpected IFAIL")
        call check(last_state <= 0 .or. .not. watched, "MONIT had no last call")
        call check_result(x, obj)
        exits(ifail) = exits(ifail) + 1
        total = total + calls
    end subroutine run_case

    subroutine check_result(x, obj)
        real(wp), intent(in) :: x(:), obj
        logical :: met

        call check(all(bl(:size(x)) <= x .and. x <= bu(:size(x))), "X is outside the bounds")
        call check((ifail == 6) .eqv. (calls == stop_at), "a request to stop was misreported")
        call check(ifail /= 5 .or. calls >= limit, "the limit was reported too soon")
        call check(ifail /= 4 .or. has_target, "a target was missed that was never set")
        call check(any_finite .or. ifail >= 6, "no value was finite, and IFAIL does not say so")
        if (.not. any_finite) return
        call check(obj == best_f .and. all(x == best_x(:size(x))), "X is not the best point")
        if (.not. has_target .or. ifail >= 6) return
        met = sense*(obj - goal) <= max(2.0_wp**(-13.25_wp)*abs(goal), 2.0_wp**(-26.5_wp))
        call check(met .eqv. ifail == 0, "IFAIL disagrees with the target")
    end subroutine check_result

    subroutine draw_options(n)
        integer, intent(in) :: n

        ifail = 0
        call e05jaf(0, comm, 100, ifail)
        call e05jff("Random Seed", seed, comm, 100, ifail)
        limit = pick(10**pick(3)*4)
        call e05jff("Function Evaluations Limit", limit, comm, 100, ifail)
        sense = merge(-1, 1, pick(4) == 1)
        if (sense < 0) call e05jdf("Maximize", comm, 100, ifail)
        if (pick(4) == 1) call e05jdf("Local Searches = OFF", comm, 100, ifail)
        if (pick(4) == 1) call e05jdf("Reuse Evaluations = ON", comm, 100, ifail)
        if (pick(6) == 1) call e05jdf("Local BOBYQA = ON", comm, 100, ifail)
        if (pick(4) == 1) call e05jff("Local Searches Limit", pick(4), comm, 100, ifail)
        if (pick(4) == 1) call e05jgf("Local Searches Tolerance", uniform(), comm, 100, ifail)
        if (pick(2) == 1) call e05jff("Static Limit", pick(10**pick(4)), comm, 100, ifail)
        if (pick(2) == 1) call e05jff("Splits Limit", n + 2 + pick(3**pick(8)), comm, 100, ifail)
        has_target = pick(4) == 1
        goal = 2*uniform() - 1
        if (has_target) call e05jgf("Target Objective Value", goal, comm, 100, ifail)
    end subroutine draw_options

    !> If the bounds are too close for distinct points, IINIT becomes 0.
    subroutine draw_list(list, numpts, initpt, iinit)
        real(wp), intent(out) :: list(:, :)
        integer, intent(out) :: numpts(:), initpt(:)
        integer, intent(inout) :: iinit
        real(wp) :: low, high
        integer :: i, j

        do i = 1, size(numpts)
            numpts(i) = 2 + pick(size(list, 2) - 2)
            initpt(i) = pick(numpts(i))
            low = max(bl(i), min(bu(i), 0.0_wp) - 10)
            high = min(bu(i), low + 20)
            do j = 1, numpts(i)
                list(i, j) = min(low + (high - low)*(j - uniform())/numpts(i), high)
            end do
            if (pick(2) == 1) list(i, 1) = low
            if (low < high .and. any(list(i, 2:numpts(i)) <= list(i, :numpts(i) - 1))) iinit = 0
        end do
    end subroutine draw_list
end program mcs_fuzz
