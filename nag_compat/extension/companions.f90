! The companions that naginterfaces offers. Their callbacks have the form of E04JCF's OBJFUN, whose
! INFORM lets an exception stop the search.

recursive subroutine nag_compat_e04jyf(n, ibound, objfun, bl, bu, x, f, iw, liw, w, lw, iuser, &
    ruser, ifail)
    use nag_compat_companions_bounded, only: solve_e04jy
    use nag_compat_companions_funct1, only: user_funct1
    use nag_compat_e04jcf_driver, only: e04jcf_objfun
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n, ibound, liw, lw
    procedure(e04jcf_objfun) :: objfun
    real(wp), intent(inout) :: bl(n), bu(n), x(n), f, w(lw)
    integer, intent(inout) :: iw(liw), ifail
    integer, target, intent(inout) :: iuser(1)
    real(wp), target, intent(inout) :: ruser(1)
    type(user_funct1), target :: user
    type(failure) :: error

    user%with_inform => objfun
    user%iuser => iuser
    user%ruser => ruser
    call solve_e04jy(user, n, ibound, bl, bu, x, f, iw, liw, w, lw, error)
    call report("e04jyf", error, ifail)
end subroutine nag_compat_e04jyf

recursive subroutine nag_compat_e04aba(objfun, e1, e2, a, b, maxcal, x, f, iuser, ruser, ifail)
    use nag_compat_companions_minimum, only: solve_e04ab, user_function
    use nag_compat_e04jcf_driver, only: e04jcf_objfun
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    procedure(e04jcf_objfun) :: objfun
    real(wp), intent(inout) :: e1, e2, a, b, x, f
    integer, intent(inout) :: maxcal, ifail
    integer, target, intent(inout) :: iuser(1)
    real(wp), target, intent(inout) :: ruser(1)
    type(failure) :: error

    call solve_e04ab(user_function(with_inform=objfun, iuser=iuser, ruser=ruser), e1, e2, a, b, &
        maxcal, x, f, error)
    call report("e04aba", error, ifail)
end subroutine nag_compat_e04aba
