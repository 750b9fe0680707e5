! Solves a set of problems one after another and then in OpenMP threads, and prints how many
! results differ. Half the objectives call a solver themselves, and some calls fail, so that
! messages are composed in several threads at once.
module concurrent_problems
    use nag_library, only: e04jcf, e04jcp, e05jaf, e05jbf, e05jbk, e05jdf, nag_wp
    implicit none
    private
    public :: solve

contains

    !> The solver is E04JCF for an even `method`. If that is 2 or more, the objective's own solver
    !> is `method/2 - 1`.
    recursive function solve(method, shift) result(outcome)
        integer, intent(in) :: method
        real(nag_wp), intent(in) :: shift
        real(nag_wp) :: outcome(4), bl(2), bu(2), list(2, 5), comm(100), ruser(1)
        integer :: numpts(2), initpt(2), iuser(1), nf, ifail

        iuser = method/2 - 1
        ruser = shift
        bl = -2
        bu = 3
        outcome = 0
        ifail = 0
        call e05jaf(0, comm, 100, ifail)
        call e05jdf("Repeatability = ON", comm, 100, ifail)
        call e05jdf("Function Evaluations Limit = 60", comm, 100, ifail)
        ifail = 1
        call e05jdf("Target Objective Error = -0.25", comm, 100, ifail)
        ifail = 1
        if (mod(method, 2) == 0) then
            call e04jcf(local, 2, 5, outcome(1:2), bl, bu, 0.5_nag_wp, 1.0e-6_nag_wp, e04jcp, 60, &
                        outcome(3), nf, iuser, ruser, ifail)
        else
            call e05jbf(2, global, 0, 4, bl, bu, 5, list, numpts, initpt, e05jbk, outcome(1:2), &
                        outcome(3), comm, 100, iuser, ruser, ifail)
        end if
        outcome(4) = ifail
    end function solve

    recursive subroutine local(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(nag_wp), intent(inout) :: ruser(*)
        real(nag_wp) :: inner(4)

        f = (x(1) - ruser(1))**2 + (x(2) - x(1)**2)**2
        if (iuser(1) < 0) return
        inner = solve(iuser(1), x(1))
        f = f + inner(1)**2
    end subroutine local

    recursive subroutine global(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(nag_wp), intent(inout) :: ruser(*)

        call local(n, x, f, iuser, ruser, inform)
    end subroutine global
end module concurrent_problems

program concurrent_solves
    use concurrent_problems, only: solve
    use nag_library, only: nag_wp
    use omp_lib, only: omp_get_num_threads
    implicit none
    integer, parameter :: cases = 120
    real(nag_wp) :: serial(4, cases), threaded(4, cases)
    integer :: k, threads

    do k = 1, cases
        serial(:, k) = solve(mod(k, 6), real(k, nag_wp)/cases)
    end do
    !$omp parallel do num_threads(8) schedule(dynamic) lastprivate(threads)
    do k = 1, cases
        threaded(:, k) = solve(mod(k, 6), real(k, nag_wp)/cases)
        threads = omp_get_num_threads()
    end do
    print *, threads, count(serial /= threaded)
end program concurrent_solves
