!> Random problems for E04JCF, each checked against what must always hold.
!>
!> Arguments: the first seed, the last seed, "ordinary" or "hostile", and perhaps MAXCAL. No
!> objective here raises a floating-point exception, so the program may be built with traps.
module bobyqa_fuzz_problem
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_negative_inf, &
        ieee_positive_inf, ieee_quiet_nan, ieee_value
    use fuzz_tools, only: add_to_digest, check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, monfun, objfun

    integer, parameter, public :: max_n = 20
    real(wp), public :: bl(max_n), bu(max_n), best_x(max_n), best_f, last_rho
    integer, public :: calls, stop_at
    logical, public :: any_finite

    real(wp) :: centre(max_n), normal(max_n), unit, factor, bad, bad_from
    integer :: family

contains

    subroutine draw_problem(x, rhobeg, hostile)
        real(wp), intent(out) :: x(:), rhobeg
        logical, intent(in) :: hostile
        real(wp) :: failures(5), shift
        integer :: i

        unit = 10.0_wp**(pick(7) - 4)
        if (hostile) then
            if (pick(4) == 1) unit = 10.0_wp**(pick(100) - 10)
        end if
        rhobeg = unit*0.5_wp**pick(pick(16))
        do i = 1, size(x)
            shift = merge(unit*10.0_wp**pick(merge(14, 4, hostile)), 0.0_wp, pick(6) == 1)
            centre(i) = shift + unit*(6*uniform() - 3)
            x(i) = shift + unit*(10*uniform() - 5)
            call draw_bounds(bl(i), bu(i), shift, rhobeg, may_fix=i > 2)
            normal(i) = uniform() - 0.5_wp
        end do
        family = pick(merge(11, 8, hostile))
        factor = 10.0_wp**(pick(13) - 7)
        bad_from = huge(1.0_wp)
        if (.not. hostile) return
        if (pick(3) == 1) factor = 10.0_wp**(pick(401) - 201)
        if (pick(2) == 1) bad_from = 2*uniform() - 1
        failures = [ieee_value(1.0_wp, ieee_quiet_nan), ieee_value(1.0_wp, ieee_positive_inf), &
            ieee_value(1.0_wp, ieee_negative_inf), 1.0e300_wp, huge(1.0_wp)]
        bad = failures(pick(5))
    end subroutine draw_problem

    subroutine draw_bounds(lower, upper, shift, rhobeg, may_fix)
        real(wp), intent(out) :: lower, upper
        real(wp), intent(in) :: shift, rhobeg
        logical, intent(in) :: may_fix

        lower = shift - unit*(1 + 4*uniform())
        upper = shift + unit*(1 + 4*uniform())
        select case (pick(12))
        case (1)
            lower = -huge(lower)
        case (2)
            upper = ieee_value(upper, ieee_positive_inf)
        case (3)
            lower = -1.0e120_wp
            upper = 1.0e120_wp
        case (4)
            if (may_fix) upper = lower
        case (5)
            upper = lower + (2*rhobeg + 4*spacing(abs(lower) + unit))
        case default
            continue
        end select
    end subroutine draw_bounds

    !> The families up to 8 are bounded below.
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
            f = z(1)**4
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

    subroutine objfun(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)
        real(wp) :: z(n)

        call check(all(ieee_is_finite(x)), "a point is not finite")
        call check(all(bl(:n) <= x .and. x <= bu(:n)), "a point is outside the bounds")
        call check(inform == 0 .and. calls < stop_at, "INFORM was not cleared, or was ignored")
        calls = calls + 1
        call add_to_digest(x)
        z = max(-1.0e20_wp*unit, min(x - centre(:n), 1.0e20_wp*unit))/unit
        f = factor*shape_at(z)
        if (sum(normal(:n)*z) > bad_from) f = bad
        if (calls == stop_at) inform = -1
        if (inform < 0 .or. .not. ieee_is_finite(f)) return
        if (any_finite .and. f >= best_f) return
        any_finite = .true.
        best_f = f
        best_x(:n) = x
    end subroutine objfun

    subroutine monfun(n, nf, x, f, rho, iuser, ruser, inform)
        integer, intent(in) :: n, nf
        real(wp), intent(in) :: x(n), f, rho
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call check(nf == calls .and. rho < last_rho .and. inform == 0, "NF, RHO or INFORM is wrong")
        call check(f == best_f .and. all(x == best_x(:n)), "MONFUN was not given the best point")
        last_rho = rho
    end subroutine monfun
end module bobyqa_fuzz_problem

program bobyqa_fuzz
    use bobyqa_fuzz_problem, only: any_finite, best_f, best_x, bl, bu, calls, draw_problem, &
        last_rho, max_n, monfun, objfun, stop_at
    use fuzz_tools, only: check, digest, integer_argument, pick, start_case, wp
    use nag_library, only: e04jcf, x02ajf
    implicit none
    character(len=16) :: argument
    integer :: seed, exits(0:5), total

    call get_command_argument(3, argument)
    exits = 0
    total = 0
    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        call run_case(1 + pick(pick(pick(max_n - 1))), hostile=argument == "hostile")
    end do
    print "(a, 6(1x, i0))", "exits", exits
    print "(a, i0)", "calls ", total
    print "(a, z16.16)", "digest ", digest

contains

    subroutine run_case(n, hostile)
        integer, intent(in) :: n
        logical, intent(in) :: hostile
        real(wp) :: x(n), f, rhobeg, rhoend, ruser(1)
        integer :: free, npt, maxcal, nf, iuser(1), ifail

        call draw_problem(x, rhobeg, hostile)
        rhoend = max(rhobeg*0.1_wp**(pick(merge(20, 9, hostile)) - 1), x02ajf())
        free = count(bl(:n) < bu(:n))
        npt = 2*free + 1
        if (pick(2) == 1) npt = free + 1 + pick(min(free*(free + 1)/2, 60))
        maxcal = pick(2*10**pick(3)) + merge(500, 0, pick(2) == 1)
        if (command_argument_count() > 3) maxcal = integer_argument(4)
        stop_at = merge(pick(200), huge(0), pick(8) == 1)
        calls = 0
        last_rho = rhobeg
        any_finite = .false.
        ifail = 1
        call e04jcf(objfun, n, npt, x, bl, bu, rhobeg, rhoend, monfun, maxcal, f, nf, iuser, &
            ruser, ifail)

        call check(any(ifail == [0, 2, 3, 4, 5]), "an unexpected IFAIL")
        call check(nf == calls .and. nf <= maxcal, "NF is wrong")
        call check(ifail /= 2 .or. nf == maxcal, "the limit was reported too soon")
        call check((ifail == 5) .eqv. (calls == stop_at), "a request to stop was misreported")
        call check(ifail /= 0 .or. (any_finite .and. last_rho == rhoend), "a false success")
        call check(all(bl(:n) <= x .and. x <= bu(:n)), "X is outside the bounds")
        if (any_finite) call check(f == best_f .and. all(x == best_x(:n)), "X is not the best")
        exits(ifail) = exits(ifail) + 1
        total = total + calls
    end subroutine run_case
end program bobyqa_fuzz
