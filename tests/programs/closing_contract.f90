!> The five rules of the closing check, on random problems, options, lists and bounds. Each is
!> solved with the check off and on, and judged from the calls of OBJFUN alone.
!>
!> Arguments: the first seed and the last. It prints how often each case of the rules arose.
module closing_contract_rules
    use contract_problems, only: infinity, solve_log
    use fuzz_tools, only: check, wp
    implicit none
    private
    public :: check_ifail, check_reach, check_result, check_stop, negligible_fall

    type, public :: outcome
        type(solve_log) :: log
        real(wp), allocatable :: x(:)
        !> OBJ as a value of the function that is minimised.
        real(wp) :: f
        integer :: ifail, flags
    end type outcome

contains

    !> The least and the greatest that a negligible fall can be, by the manual. Between them lies
    !> the limit on the size of F, which depends on the initial list.
    function negligible_fall(bare) result(fall)
        type(outcome), intent(in) :: bare
        real(wp) :: fall(2), usual
        integer :: k

        usual = huge(usual)
        do k = 2, bare%log%calls
            if (k > 2*size(bare%x) + 1 .and. usual < huge(usual)) exit
            if (bare%log%f(k) /= bare%log%f(1)) usual = min(usual, bare%log%f(k))
        end do
        if (usual == huge(usual)) usual = bare%f
        fall = max(1.0e-9_wp*(usual - bare%f), [16*epsilon(usual), 1.0e-9_wp]*abs(bare%f))
        associate (furthest => maxval(abs(bare%log%x(:size(bare%x), :bare%log%calls)), dim=2))
            if (all(furthest/1.0e8_wp <= max(abs(bare%x), 1.0_wp))) return
        end associate
        fall = max(min(fall, 1.0e-9_wp), 16*epsilon(usual)*abs(bare%f))
    end function negligible_fall

    !> Rule 2. Only a fall that matters lets the range grow, and then it at most doubles. Where the
    !> method's result is on its edge, a rise just inside is such a fall.
    subroutine check_reach(bare, run, least, has_left)
        type(outcome), intent(in) :: bare, run
        real(wp), intent(in) :: least
        logical, intent(out) :: has_left
        real(wp), dimension(size(bare%x)) :: low, high, reach_low, reach_high, x
        real(wp) :: f, mark
        integer :: k, n

        n = size(x)
        low = minval(bare%log%x(:n, :bare%log%calls), dim=2)
        high = maxval(bare%log%x(:n, :bare%log%calls), dim=2)
        reach_low = low
        reach_high = high
        mark = bare%f
        has_left = .false.
        do k = bare%log%calls + 1, run%log%calls
            x = run%log%x(:n, k)
            f = run%log%f(k)
            call check(all(reach_low <= x .and. x <= reach_high), "a step goes too far")
            has_left = has_left .or. any(x < low .or. x > high)
            if (f < mark) then
                mark = f
                if (bare%f - f <= least) cycle
                reach_low = min(reach_low, x - 1.001_wp*(high - x))
                reach_high = max(reach_high, x + 1.001_wp*(x - low))
            else if (k <= bare%log%calls + n .and. f > bare%f + least) then
                where (bare%x == low) reach_low = min(reach_low, low - 1.001_wp*(x - low))
                where (bare%x == high) reach_high = max(reach_high, high + 1.001_wp*(high - x))
            end if
        end do
    end subroutine check_reach

    !> Rule 3, for X and OBJ. The last `unused` calls gave no value.
    subroutine check_result(bare, run, negligible, unused)
        type(outcome), intent(in) :: bare, run
        real(wp), intent(in) :: negligible(2)
        integer, intent(in) :: unused
        integer :: best

        best = minloc(run%log%f(:run%log%calls - unused), dim=1)
        if (run%f == bare%f) then
            call check(all(run%x == bare%x), "X has changed without a gain")
            call check(bare%f - run%log%f(best) <= negligible(2), "a gain is thrown away")
        else
            call check(bare%f - run%f > negligible(1), "OBJ has changed by a negligible gain")
            call check(run%f == run%log%f(best) .and. all(run%x == run%log%x(:size(run%x), best)), &
                "the result is not the best point")
        end if
    end subroutine check_result

    !> Rule 3, for the calls: the wait after the last fall is bounded.
    subroutine check_stop(bare, run, least)
        type(outcome), intent(in) :: bare, run
        real(wp), intent(in) :: least
        integer :: last, wait

        last = last_fall(bare, run, least) - bare%log%calls
        wait = merge(60, 90, last == 0)*(size(run%x) + 1) + last
        call check(run%log%calls - bare%log%calls - last <= wait, "it goes on without a gain")
        if (bare%f >= 0 .and. bare%f <= least) then
            call check(run%log%calls == bare%log%calls, "it runs with nothing left to gain")
        end if
    end subroutine check_stop

    !> Rule 4.
    subroutine check_ifail(bare, run, least, limit)
        type(outcome), intent(in) :: bare, run
        real(wp), intent(in) :: least
        integer, intent(in) :: limit

        if (run%ifail == bare%ifail) return
        call check(bare%ifail == 0 .and. run%f < bare%f, "IFAIL has changed without a gain")
        if (run%ifail == 5) then
            call check(run%log%calls == limit, "IFAIL is 5 before the limit")
            call check(limit - last_fall(bare, run, least) <= 5*(size(run%x) + 1), &
                "IFAIL is 5, though F has stopped falling")
        else
            call check(run%ifail == 7, "IFAIL is none that the check may give")
            call check(any(abs(run%x) >= min(infinity, maxval(abs( &
                run%log%x(:size(run%x), :run%log%calls)), dim=2))), "IFAIL is 7, though F rises")
        end if
    end subroutine check_ifail

    !> The last call that was the best so far, if the gain by then could matter.
    integer function last_fall(bare, run, least) result(last)
        type(outcome), intent(in) :: bare, run
        real(wp), intent(in) :: least

        last = minloc(run%log%f(:run%log%calls), dim=1)
        if (bare%f - run%log%f(last) <= least) last = bare%log%calls
    end function last_fall
end module closing_contract_rules

module closing_contract_objfun
    use contract_problems, only: evaluate, latest
    use fuzz_tools, only: check, wp
    implicit none
    private
    public :: objfun

    real(wp), public :: sense
    integer, public :: stop_at

contains

    subroutine objfun(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call check(latest%calls < stop_at, "OBJFUN was called after it asked to stop")
        call evaluate(x, f)
        f = sense*f
        if (latest%calls == stop_at) inform = -1
    end subroutine objfun
end module closing_contract_objfun

program closing_contract
    use closing_contract_objfun, only: objfun, sense, stop_at
    use closing_contract_rules, only: check_ifail, check_reach, check_result, check_stop, &
        negligible_fall, outcome
    use contract_problems, only: bl, bu, draw_problem, latest, max_n, start_log, take_flags, &
        underflow_at, underflow_flag, unit
    use fuzz_tools, only: check, integer_argument, pick, start_case, uniform, wp
    use nag_library, only: e05jaf, e05jbf, e05jbk, e05jdf, e05jff, e05jgf
    implicit none
    character(len=*), parameter :: cases(*) = [character(len=9) :: "ran", "gained", "kept", &
        "left", "limit", "falling", "unbounded", "stopped", "cut_short", "underflow"]
    real(wp) :: comm(100), rows(max_n, 192)
    integer :: counts(size(cases)), sizes(max_n), starts(max_n), ifail, iinit, k, limit, n, seed

    counts = 0
    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        n = pick(pick(max_n - 1) + 1)
        call draw_problem(n)
        call draw_list()
        call draw_options()
        call try_case()
    end do
    print "(a, 1x, i0)", (trim(cases(k)), counts(k), k=1, size(cases))

contains

    subroutine draw_options()
        ifail = 0
        call e05jaf(n, comm, 100, ifail)
        call e05jff("Random Seed", seed, comm, 100, ifail)
        call set_limit(merge(100*n**2, 4000, pick(3) == 1))
        sense = merge(-1, 1, pick(4) == 1)
        if (sense < 0) call e05jdf("Maximize", comm, 100, ifail)
        if (pick(6) == 1) call e05jdf("Reuse Evaluations = ON", comm, 100, ifail)
        if (pick(8) == 1) call e05jdf("Local BOBYQA = ON", comm, 100, ifail)
        if (pick(3) == 1) call e05jff("Static Limit", pick(12), comm, 100, ifail)
        if (pick(4) == 1) call e05jff("Splits Limit", n + 2 + pick(30), comm, 100, ifail)
    end subroutine draw_options

    subroutine set_limit(calls)
        integer, intent(in) :: calls

        limit = calls
        call e05jff("Function Evaluations Limit", limit, comm, 100, ifail)
    end subroutine set_limit

    subroutine draw_list()
        real(wp) :: low, high
        integer :: i, j

        iinit = max(pick(6) - 2, 0)
        do i = 1, n
            sizes(i) = 2 + pick(3)
            starts(i) = pick(sizes(i))
            low = max(bl(i), -10*unit(i))*uniform()
            high = min(bu(i), 10*unit(i))*uniform()
            do j = 1, sizes(i)
                rows(i, j) = low + (high - low)*(j - uniform())/sizes(i)
            end do
        end do
    end subroutine draw_list

    !> Some cases put the limit, a stop or an underflow among the calls of the check.
    subroutine try_case()
        type(outcome) :: bare, run
        real(wp) :: negligible(2)
        logical :: has_left, was_stopped

        stop_at = huge(0)
        underflow_at = 0
        call solve("OFF", comm, bare)
        select case (pick(8))
        case (1, 2)
            call set_limit(max(bare%log%calls - 5 + pick(60), 1))
            call solve("OFF", comm, bare)
        case (3)
            stop_at = bare%log%calls + pick(40)
        case (4)
            underflow_at = bare%log%calls + pick(10)
        case (5, 6)
            call cut_local_searches(bare)
        case default
            continue
        end select
        call solve("ON", comm, run)

        call check(run%log%calls >= bare%log%calls, "the method has been cut short")
        call check(same_path(bare, run), "the method's points have changed")
        call check(run%log%calls <= max(limit, bare%log%calls), "a call is past the limit")
        if (underflow_at > 0 .and. run%log%calls >= underflow_at) then
            bare%flags = ior(bare%flags, underflow_flag())
            call count_case("underflow", .true.)
        end if
        call check(run%flags == bare%flags, "the flags are not those of the method and of F")
        if (run%log%calls == bare%log%calls) then
            call check(run%ifail == bare%ifail .and. run%f == bare%f .and. all(run%x == bare%x), &
                "the result has changed without a call")
            return
        end if

        was_stopped = run%log%calls == stop_at
        negligible = negligible_fall(bare)
        call check(bare%ifail == 0, "it has run after a failure")
        call check(run%ifail == 0 .or. .not. was_stopped, "INFORM has changed IFAIL")
        call check_reach(bare, run, negligible(1), has_left)
        call check_result(bare, run, negligible, merge(1, 0, was_stopped))
        call check_stop(bare, run, negligible(1))
        call check_ifail(bare, run, negligible(1), limit)
        call count_case("ran", .true.)
        call count_case("gained", run%f < bare%f)
        call count_case("kept", run%f > minval(run%log%f(:run%log%calls)))
        call count_case("left", has_left)
        call count_case("limit", run%log%calls == limit)
        call count_case("falling", run%ifail == 5)
        call count_case("unbounded", run%ifail == 7)
        call count_case("stopped", was_stopped)
    end subroutine try_case

    !> Rule 1, for the local searches. The path parts from that without the option where it first
    !> ends one. If the best point is among the calls just before, it is that search's.
    subroutine cut_local_searches(bare)
        type(outcome), intent(inout) :: bare
        type(outcome) :: whole, run
        integer :: parting

        whole = bare
        if (pick(2) == 1) then
            call e05jff("Local Searches Limit", pick(3), comm, 100, ifail)
        else
            call e05jgf("Local Searches Tolerance", 10.0_wp**(2 - pick(4)), comm, 100, ifail)
        end if
        call solve("OFF", comm, bare)
        do parting = 1, min(bare%log%calls, whole%log%calls)
            if (any(bare%log%x(:n, parting) /= whole%log%x(:n, parting))) exit
        end do
        if (parting > min(bare%log%calls, whole%log%calls) .or. bare%ifail /= 0) return
        if (minval(bare%log%f(:parting - 1)) > bare%f) return
        if (minval(bare%log%f(:max(parting - 2*n - 1, 1))) == bare%f) return
        call solve("ON", comm, run)
        call check(run%log%calls == bare%log%calls, "it goes on with a search that was cut short")
        call count_case("cut_short", .true.)
    end subroutine cut_local_searches

    subroutine solve(closing_check, options, run)
        character(len=*), intent(in) :: closing_check
        real(wp), intent(in) :: options(100)
        type(outcome), intent(out) :: run
        real(wp) :: copy(100), list(n, 192), ruser(1)
        integer :: numpts(n), initpt(n), iuser(1)

        copy = options
        call e05jdf("Closing Check = "//closing_check, copy, 100, ifail)
        list = rows(:n, :)
        numpts = sizes(:n)
        initpt = starts(:n)
        allocate (run%x(n))
        call start_log()
        run%ifail = 1
        run%flags = take_flags()
        call e05jbf(n, objfun, 0, iinit, bl, bu, merge(192, 6, iinit == 2), list, numpts, initpt, &
            e05jbk, run%x, run%f, copy, 100, iuser, ruser, run%ifail)
        run%flags = take_flags()
        run%f = sense*run%f
        run%log%calls = latest%calls
        run%log%x = latest%x(:n, :latest%calls)
        run%log%f = latest%f(:latest%calls)
    end subroutine solve

    logical function same_path(bare, run)
        type(outcome), intent(in) :: bare, run

        same_path = all(bare%log%x == run%log%x(:, :bare%log%calls))
    end function same_path

    subroutine count_case(name, has_arisen)
        character(len=*), intent(in) :: name
        logical, intent(in) :: has_arisen

        where (cases == name .and. has_arisen) counts = counts + 1
    end subroutine count_case
end program closing_contract
