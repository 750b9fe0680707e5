!> E04JCF on domes that fall away to vast bounds, which it reaches by doubling its steps.
!>
!> Arguments: the first seed and the last.
module bobyqa_runaway_problem
    use fuzz_tools, only: add_to_digest, wp
    implicit none
    private
    public :: objfun

contains

    !> ruser(:n) is the top of the dome.
    subroutine objfun(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(wp), intent(in) :: x(n)
        real(wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(wp), intent(inout) :: ruser(*)

        call add_to_digest(x)
        f = -sum((x - ruser(:n))**2)
    end subroutine objfun
end module bobyqa_runaway_problem

program bobyqa_runaway
    use bobyqa_runaway_problem, only: objfun
    use fuzz_tools, only: count_exit, integer_argument, pick, print_summary, start_case, uniform, wp
    use nag_library, only: e04jcf, e04jcp
    implicit none
    integer, parameter :: max_n = 12
    real(wp) :: x(max_n), bu(max_n), ruser(max_n), f
    integer :: seed, n, npt, i, nf, iuser(1), ifail

    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        n = 1 + pick(pick(max_n - 1))
        npt = n + 1 + pick(n + 1)
        do i = 1, n
            ruser(i) = uniform() - 0.5_wp
        end do
        bu = 10.0_wp**(80 + pick(60))
        x = 0
        ifail = 1
        call e04jcf(objfun, n, npt, x, -bu, bu, 1.0_wp, 1.0e-6_wp, e04jcp, 3000, f, nf, iuser, &
            ruser, ifail)
        call count_exit(ifail)
    end do
    call print_summary(last_exit=5)
end program bobyqa_runaway
