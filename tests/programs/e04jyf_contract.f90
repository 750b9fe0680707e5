!> Rules 2 and 5 of the closing check, as E04JYF keeps them, on random problems and starts.
!>
!> Arguments: the first seed and the last. It prints how often each case arose.
module e04jyf_contract_funct1
    use contract_problems, only: evaluate
    use fuzz_tools, only: wp
    implicit none
    private
    public :: funct1

contains

    subroutine funct1(n, x, f, iuser, ruser)
        integer, intent(in) :: n
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*)
        real(wp), intent(inout) :: ruser(*)

        call evaluate(x, f)
    end subroutine funct1
end module e04jyf_contract_funct1

program e04jyf_contract
    use contract_problems, only: bl, bu, draw_problem, latest, max_n, start_log, take_flags, &
        underflow_at, underflow_flag, unit
    use e04jyf_contract_funct1, only: funct1
    use fuzz_tools, only: check, integer_argument, pick, start_case, uniform, wp
    use nag_library, only: e04jyf
    implicit none
    real(wp) :: x(max_n), f, w(100), ruser(1)
    integer :: iw(max_n + 2), iuser(1), flags, i, ifail, n, seed
    integer :: successes = 0, journeys = 0, underflows = 0

    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        n = pick(max_n)
        call draw_problem(n)
        do i = 1, n
            if (pick(2) == 1) then
                x(i) = real(pick(2) - 1, wp)
            else
                x(i) = (6*uniform() - 3)*unit(i)
            end if
        end do
        underflow_at = 0
        if (pick(4) == 1) underflow_at = pick(10)
        call start_log()
        ifail = 1
        flags = take_flags()
        call e04jyf(n, max(pick(5) - 3, 0), funct1, bl, bu, x, f, iw, size(iw), w, size(w), iuser, &
            ruser, ifail)
        flags = take_flags()
        if (underflow_at > 0 .and. underflow_at <= latest%calls) then
            call check(flags == underflow_flag(), "the flags are not those of F")
            underflows = underflows + 1
        else
            call check(flags == 0, "a flag has been raised")
        end if
        call check_reach(latest%x(:n, 1))
        if (ifail == 0) successes = successes + 1
    end do
    print "(a, 1x, i0)", "successes", successes, "journeys", journeys, "underflows", underflows

contains

    !> Beyond its first reach, no variable goes over twice as far from the start as it has been at
    !> a fall of F. The differences for the gradient at the end may add their small step.
    subroutine check_reach(start)
        real(wp), intent(in) :: start(:)
        real(wp) :: first(n), reach(n), distance(n), mark
        integer :: k

        first = 2*max(abs(start), 1.0_wp)
        reach = first
        mark = huge(mark)
        do k = 1, latest%calls
            distance = abs(latest%x(:n, k) - start)
            call check(all(distance <= 1.0001_wp*reach), "a step goes too far")
            if (latest%f(k) >= mark) cycle
            mark = latest%f(k)
            reach = max(reach, 2*distance)
        end do
        if (any(reach > 1000*first)) journeys = journeys + 1
    end subroutine check_reach
end program e04jyf_contract
