!> E04ABF for a function that takes IUSER and RUSER.
recursive subroutine e04aba(funct, e1, e2, a, b, maxcal, x, f, iuser, ruser, ifail)
    use nag_compat_companions_minimum, only: e04aba_funct, solve_e04ab, user_function
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    implicit none
    procedure(e04aba_funct) :: funct
    real(wp), intent(inout) :: e1, e2, a, b
    integer, intent(inout) :: maxcal
    real(wp), intent(inout) :: x, f
    integer, target, intent(inout) :: iuser(*)
    real(wp), target, intent(inout) :: ruser(*)
    integer, intent(inout) :: ifail
    type(user_function) :: user
    type(failure) :: error

    user%with_data => funct
    user%iuser => iuser(:1)
    user%ruser => ruser(:1)
    call solve_e04ab(user, e1, e2, a, b, maxcal, x, f, error)
    call report("e04aba", error, ifail)
end subroutine e04aba
