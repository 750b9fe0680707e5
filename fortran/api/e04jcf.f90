!> Minimise a function of several variables within bounds, without derivatives, by BOBYQA.
recursive subroutine e04jcf(objfun, n, npt, x, bl, bu, rhobeg, rhoend, monfun, maxcal, f, nf, &
    iuser, ruser, ifail)
    use nag_compat_bobyqa, only: bobyqa_settings
    use nag_compat_e04jcf_driver, only: e04jcf_monfun, e04jcf_objfun, solve_e04jcf
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    procedure(e04jcf_objfun) :: objfun
    integer, intent(in) :: n, npt
    real(wp), intent(inout) :: x(n)
    real(wp), intent(in) :: bl(n), bu(n), rhobeg, rhoend
    procedure(e04jcf_monfun) :: monfun
    integer, intent(in) :: maxcal
    real(wp), intent(out) :: f
    integer, intent(out) :: nf
    integer, intent(inout) :: iuser(*)
    real(wp), intent(inout) :: ruser(*)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call solve_e04jcf(objfun, monfun, n, x, bl, bu, bobyqa_settings(npt, rhobeg, rhoend, maxcal), &
        f, nf, iuser, ruser, error)
    call report("e04jcf", error, ifail)
end subroutine e04jcf
