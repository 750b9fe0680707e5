!> Random problems and options for E05JBF, each checked against what must always hold.
!>
!> Arguments: the first seed, the last seed, and "ordinary" or "hostile".
module mcs_fuzz_problem
    use fuzz_global, only: check_report, draw_centre
    use fuzz_objective, only: any_finite, bl, bowl, bu, calls, centre, draw_values, evaluate, &
        flat, is_best, noisy, one_norm, rastrigin, rosenbrock, steps, unit, waves
    use fuzz_tools, only: check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, monit, objfun

    real(wp), parameter :: infinity = 2.0_wp**256

contains

    subroutine draw_problem(n, hostile)
        integer, intent(in) :: n
        logical, intent(in) :: hostile
        integer :: i

        do i = 1, n
            call draw_bounds(bl(i), bu(i), hostile)
            unit(i) = 1
            if (bu(i) > bl(i)) unit(i) = min(bu(i) - bl(i), 1000.0_wp)/4
            call draw_centre(i)
        end do
        call draw_values([bowl, rastrigin, rosenbrock, one_norm, flat, steps, waves, noisy], &
            hostile)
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

    subroutine objfun(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call check(nstate == 1 .eqv. calls == 0, "NSTATE is wrong")
        call evaluate(x, max(-1.0e20_wp, min((x - centre(:n))/unit(:n), 1.0e20_wp)), f, inform)
    end subroutine objfun

    subroutine monit(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, &
        boxu, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
        real(wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)
        integer :: i

        call check_report(ncall, icount, boxl, boxu, nstate)
        call check(is_best(xbest) .or. .not. any_finite, "XBEST is not the best point")
        call check(ninit == maxval(numpts) .and. all(initpt >= 1 .and. initpt <= numpts), &
            "NINIT or INITPT is wrong")
        if (nstate > 0) return
        do i = 1, n
            associate (row => list(i, :numpts(i)))
                call check(all(bl(i) <= row .and. row <= bu(i)), "LIST is outside the bounds")
                call check(all(row(2:) >= row(:numpts(i) - 1)), "LIST is not ascending")
            end associate
            call check(all(bl(i) <= xbaskt(i, :) .and. xbaskt(i, :) <= bu(i)), "a bad basket")
        end do
    end subroutine monit
end module mcs_fuzz_problem

program mcs_fuzz
    use fuzz_global, only: check_exit, draw_sense, last_state, unreported
    use fuzz_objective, only: any_finite, bl, bu, calls, calls_of_method, check_solution, sense, &
        start_solve, stop_at
    use fuzz_tools, only: check, count_exit, integer_argument, is_hostile, pick, print_summary, &
        start_case, uniform, wp
    use mcs_fuzz_problem, only: draw_problem, monit, objfun
    use nag_library, only: e05jaf, e05jbf, e05jbk, e05jdf, e05jff, e05jgf
    implicit none
    integer, parameter :: max_n = 8
    real(wp) :: comm(100), goal
    integer :: seed, limit, ifail
    logical :: has_target

    do seed = integer_argument(1), integer_argument(2)
        ! The bare method runs first, since a closing check may leave its result.
        calls_of_method = 0
        call start_case(seed)
        call run_case(pick(pick(max_n)), "OFF")
        calls_of_method = calls
        call start_case(seed)
        call run_case(pick(pick(max_n)), "ON")
    end do
    call print_summary(last_exit=7)

contains

    subroutine run_case(n, closing_check)
        integer, intent(in) :: n
        character(len=*), intent(in) :: closing_check
        real(wp) :: list(n, 192), x(n), obj, ruser(1)
        integer :: numpts(n), initpt(n), iuser(1), iinit, sdlist
        logical :: watched

        call draw_options(n)
        call e05jdf("Closing Check = "//closing_check, comm, 100, ifail)
        call draw_problem(n, is_hostile())
        if (all(bl(:n) == bu(:n))) return
        iinit = pick(5) - 1
        sdlist = 2 + pick(8)
        if (iinit == 2) sdlist = 192
        if (iinit == 3) call draw_list(list(:, :sdlist), numpts, initpt, iinit)
        stop_at = huge(0)
        if (pick(8) == 1) stop_at = pick(200)
        call start_solve()
        last_state = unreported
        watched = pick(2) == 1
        ifail = 1
        if (watched) then
            call e05jbf(n, objfun, 0, iinit, bl, bu, sdlist, list, numpts, initpt, monit, x, obj, &
                comm, 100, iuser, ruser, ifail)
        else
            call e05jbf(n, objfun, 0, iinit, bl, bu, sdlist, list, numpts, initpt, e05jbk, x, obj, &
                comm, 100, iuser, ruser, ifail)
        end if
        call check_exit(ifail, limit, watched)
        call check_result(x, obj)
        call count_exit(ifail)
    end subroutine run_case

    subroutine check_result(x, obj)
        real(wp), intent(in) :: x(:), obj
        logical :: met

        call check_solution(x, obj)
        call check(ifail /= 4 .or. has_target, "a target was missed that was never set")
        call check(any_finite .or. ifail >= 6, "no value was finite, and IFAIL does not say so")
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
        call draw_sense(comm)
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
