!> The older form of E04JYF, which minimises the program's own routine named FUNCT1.
recursive subroutine e04jaf(n, ibound, bl, bu, x, f, iw, liw, w, lw, ifail)
    use nag_compat_companions_bounded, only: solve_e04jy
    use nag_compat_companions_funct1, only: e04jaf_funct1, user_funct1
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n, ibound, liw, lw
    real(wp), intent(inout) :: bl(n), bu(n), x(n), f, w(lw)
    integer, intent(inout) :: iw(liw), ifail
    procedure(e04jaf_funct1) :: funct1
    type(user_funct1), target :: user
    type(failure) :: error

    user%plain => funct1
    call solve_e04jy(user, n, ibound, bl, bu, x, f, iw, liw, w, lw, error)
    call report("e04jaf", error, ifail)
end subroutine e04jaf
