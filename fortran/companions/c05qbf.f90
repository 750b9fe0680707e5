!> Solve N equations in N unknowns, by Powell's hybrid method.
recursive subroutine c05qbf(fcn, n, x, fvec, xtol, iuser, ruser, ifail)
    use nag_compat_companions_roots, only: c05qbf_fcn, solve_c05qbf
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    procedure(c05qbf_fcn) :: fcn
    integer, intent(in) :: n
    real(wp), intent(inout) :: x(n), fvec(n)
    real(wp), intent(in) :: xtol
    integer, intent(inout) :: iuser(*)
    real(wp), intent(inout) :: ruser(*)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call solve_c05qbf(fcn, n, x, fvec, xtol, iuser, ruser, error)
    call report("c05qbf", error, ifail)
end subroutine c05qbf
