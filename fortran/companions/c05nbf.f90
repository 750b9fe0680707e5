!> The older form of C05QBF, with the caller's workspace in place of IUSER and RUSER.
recursive subroutine c05nbf(fcn, n, x, fvec, xtol, wa, lwa, ifail)
    use nag_compat_companions_roots, only: c05nbf_fcn, solve_c05nbf
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    procedure(c05nbf_fcn) :: fcn
    integer, intent(in) :: n, lwa
    real(wp), intent(inout) :: x(n), fvec(n), wa(lwa)
    real(wp), intent(in) :: xtol
    integer, intent(inout) :: ifail
    type(failure) :: error

    call solve_c05nbf(fcn, n, x, fvec, xtol, wa, lwa, error)
    call report("c05nbf", error, ifail)
end subroutine c05nbf
