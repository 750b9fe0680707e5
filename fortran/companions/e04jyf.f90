!> Find a local minimum of a function of several variables within bounds, without derivatives.
recursive subroutine e04jyf(n, ibound, funct1, bl, bu, x, f, iw, liw, w, lw, iuser, ruser, ifail)
    use nag_compat_companions_bounded, only: solve_e04jy
    use nag_compat_companions_funct1, only: e04jyf_funct1, user_funct1
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n, ibound, liw, lw
    procedure(e04jyf_funct1) :: funct1
    real(wp), intent(inout) :: bl(n), bu(n), x(n), f, w(lw)
    integer, intent(inout) :: iw(liw)
    integer, target, intent(inout) :: iuser(*)
    real(wp), target, intent(inout) :: ruser(*)
    integer, intent(inout) :: ifail
    type(user_funct1), target :: user
    type(failure) :: error

    user%with_data => funct1
    user%iuser => iuser(:1)
    user%ruser => ruser(:1)
    call solve_e04jy(user, n, ibound, bl, bu, x, f, iw, liw, w, lw, error)
    call report("e04jyf", error, ifail)
end subroutine e04jyf
