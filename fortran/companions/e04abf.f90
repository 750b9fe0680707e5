!> Minimise a function of one variable in an interval, without derivatives, by Brent's method.
recursive subroutine e04abf(funct, e1, e2, a, b, maxcal, x, f, ifail)
    use nag_compat_companions_minimum, only: e04abf_funct, solve_e04ab, user_function
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    procedure(e04abf_funct) :: funct
    real(wp), intent(inout) :: e1, e2, a, b
    integer, intent(inout) :: maxcal
    real(wp), intent(inout) :: x, f
    integer, intent(inout) :: ifail
    type(user_function) :: user
    type(failure) :: error

    user%plain => funct
    call solve_e04ab(user, e1, e2, a, b, maxcal, x, f, error)
    call report("e04abf", error, ifail)
end subroutine e04abf
