!> What the fuzzing programs of E05JBF share: parts of a problem, and the checks of MONIT and IFAIL.
module fuzz_global
    use fuzz_objective, only: bl, bu, calls, calls_of_method, centre, normal, sense, stop_at, &
        unit, within_bounds
    use fuzz_tools, only: check, pick, uniform, wp
    use nag_library, only: e05jdf
    implicit none
    private
    public :: check_exit, check_report, draw_centre, draw_sense

    !> The NSTATE of MONIT's latest call, or `unreported`.
    integer, public :: last_state
    integer, parameter, public :: unreported = huge(0)

contains

    subroutine draw_sense(comm)
        real(wp), intent(inout) :: comm(:)
        integer :: ifail

        ifail = 0
        sense = merge(-1, 1, pick(4) == 1)
        if (sense < 0) call e05jdf("Maximize", comm, size(comm), ifail)
    end subroutine draw_sense

    !> Place the objective along variable i, whose bounds and unit have been drawn.
    subroutine draw_centre(i)
        integer, intent(in) :: i

        centre(i) = max(bl(i), min(bu(i), 0.0_wp) - 2*unit(i)) + 5*unit(i)*(uniform() - 0.1_wp)
        normal(i) = uniform() - 0.5_wp
    end subroutine draw_centre

    subroutine check_report(ncall, icount, boxl, boxu, nstate)
        integer, intent(in) :: ncall, icount(6), nstate
        real(wp), intent(in) :: boxl(:), boxu(:)

        call check(last_state > 0, "MONIT was called after its last call")
        call check((nstate == 0 .or. nstate == 1) .eqv. last_state == unreported, "NSTATE is wrong")
        call check(ncall == calls .and. all(icount >= 0) .and. icount(2) < calls, "bad counters")
        call check(within_bounds(boxl) .and. within_bounds(boxu) .and. all(boxl <= boxu), &
            "a bad box")
        last_state = nstate
    end subroutine check_report

    subroutine check_exit(ifail, limit, watched)
        integer, intent(in) :: ifail, limit
        logical, intent(in) :: watched

        call check(any(ifail == [0, 4, 5, 6, 7]), "an unexpected IFAIL")
        call check(ifail /= 5 .or. calls >= limit, "the limit was reported too soon")
        ! A stop in the closing check leaves the method's IFAIL.
        call check((ifail == 6) .eqv. (calls == stop_at &
            .and. (calls_of_method == 0 .or. calls <= calls_of_method)), &
            "a request to stop was misreported")
        call check(last_state <= 0 .or. .not. watched, "MONIT had no last call")
    end subroutine check_exit
end module fuzz_global
