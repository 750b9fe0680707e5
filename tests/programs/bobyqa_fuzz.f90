!> Random problems for E04JCF, each checked against what must always hold.
!>
!> Arguments: the first seed, the last seed, "ordinary" or "hostile", and perhaps MAXCAL.
module bobyqa_fuzz_problem
    use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
    use fuzz_objective, only: bl, bowl, bu, calls, centre, draw_values, evaluate, flat, is_best, &
        noisy, normal, one_norm, quartic, rastrigin, rosenbrock, scaled, steps, unit
    use fuzz_tools, only: check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, monfun, objfun

    real(wp), public :: last_rho

    !> The unit of every variable.
    real(wp) :: length

contains

    subroutine draw_problem(x, rhobeg, hostile)
        real(wp), intent(out) :: x(:), rhobeg
        logical, intent(in) :: hostile
        real(wp) :: shift
        integer :: i

        length = 10.0_wp**(pick(7) - 4)
        if (hostile) then
            if (pick(4) == 1) length = 10.0_wp**(pick(100) - 10)
        end if
        unit = length
        rhobeg = length*0.5_wp**pick(pick(16))
        do i = 1, size(x)
            shift = 0.0_wp
            if (pick(6) == 1) shift = length*10.0_wp**pick(merge(14, 4, hostile))
            centre(i) = shift + length*(6*uniform() - 3)
            x(i) = shift + length*(10*uniform() - 5)
            call draw_bounds(bl(i), bu(i), shift, rhobeg, may_fix=i > 2)
            normal(i) = uniform() - 0.5_wp
        end do
        call draw_values([bowl, rastrigin, rosenbrock, one_norm, flat, steps, quartic, noisy], &
            hostile)
    end subroutine draw_problem

    subroutine draw_bounds(lower, upper, shift, rhobeg, may_fix)
        real(wp), intent(out) :: lower, upper
        real(wp), intent(in) :: shift, rhobeg
        logical, intent(in) :: may_fix

        lower = shift - length*(1 + 4*uniform())
        upper = shift + length*(1 + 4*uniform())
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
            upper = lower + (2*rhobeg + 4*spacing(abs(lower) + length))
        case default
            continue
        end select
    end subroutine draw_bounds

    subroutine objfun(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call evaluate(x, scaled(x), f, inform)
    end subroutine objfun

    subroutine monfun(n, nf, x, f, rho, iuser, ruser, inform)
        integer, intent(in) :: n, nf
        real(wp), intent(in) :: x(n), f, rho
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call check(nf == calls .and. rho < last_rho .and. inform == 0, "NF, RHO or INFORM is wrong")
        call check(is_best(x, f), "MONFUN was not given the best point")
        last_rho = rho
    end subroutine monfun
end module bobyqa_fuzz_problem

program bobyqa_fuzz
    use bobyqa_fuzz_problem, only: draw_problem, last_rho, monfun, objfun
    use fuzz_objective, only: any_finite, bl, bu, calls, check_solution, max_n, start_solve, stop_at
    use fuzz_tools, only: check, count_exit, integer_argument, is_hostile, pick, print_summary, &
        start_case, wp
    use nag_library, only: e04jcf, x02ajf
    implicit none
    integer :: seed

    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        call run_case(1 + pick(pick(pick(max_n - 1))), is_hostile())
    end do
    call print_summary(last_exit=5)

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
        maxcal = pick(2*10**pick(3))
        if (pick(2) == 1) maxcal = maxcal + 500
        if (command_argument_count() > 3) maxcal = integer_argument(4)
        stop_at = huge(0)
        if (pick(8) == 1) stop_at = pick(200)
        call start_solve()
        last_rho = rhobeg
        ifail = 1
        call e04jcf(objfun, n, npt, x, bl, bu, rhobeg, rhoend, monfun, maxcal, f, nf, iuser, &
            ruser, ifail)

        call check(any(ifail == [0, 2, 3, 4, 5]), "an unexpected IFAIL")
        call check(nf == calls .and. nf <= maxcal, "NF is wrong")
        call check(ifail /= 2 .or. nf == maxcal, "the limit was reported too soon")
        call check((ifail == 5) .eqv. (calls == stop_at), "a request to stop was misreported")
        call check(ifail /= 0 .or. (any_finite .and. last_rho == rhoend), "a false success")
        call check_solution(x, f)
        call count_exit(ifail)
    end subroutine run_case
end program bobyqa_fuzz
