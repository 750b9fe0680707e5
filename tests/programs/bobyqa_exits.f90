!> Drive E04JCF to the IFAIL value in the first argument, with the second as IFAIL on entry.
!>
!> It is written as legacy programs are: no module, and callbacks that print, leave INFORM alone or
!> set it to 1, and write RUSER.
program bobyqa_exits
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    external :: e04jcf, monfun, objfun
    character(len=16) :: argument
    real(wp) :: x(5000), bl(5000), bu(5000), rhoend, f, ruser(2)
    integer :: iuser(2), wanted, n, maxcal, nf, ifail

    call get_command_argument(1, argument)
    read (argument, *) wanted
    call get_command_argument(2, argument)
    read (argument, *) ifail
    n = merge(size(x), 2, wanted == -999)
    x = 0.5_wp
    bl = 0
    bu = 5
    rhoend = merge(1.0e-10_wp, 1.0e-5_wp, wanted == 3)
    if (wanted == 1) rhoend = 1
    maxcal = merge(10, 5000, wanted == 2)
    iuser = [0, wanted]
    ruser = [huge(f), 0.0_wp]

    call e04jcf(objfun, n, 2*n + 1, x, bl, bu, 0.1_wp, rhoend, monfun, maxcal, f, nf, iuser, &
        ruser, ifail)
    print *, "returned", ifail, nf, iuser(1), f, ruser, x(:2)
end program bobyqa_exits

subroutine objfun(n, x, f, iuser, ruser, inform)
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    integer, intent(in) :: n
    real(wp), intent(in) :: x(n)
    real(wp), intent(inout) :: f, ruser(*)
    integer, intent(inout) :: iuser(*), inform

    if (iuser(1) == 0) print *, "first call"
    if (inform /= 0) error stop "INFORM was not 0 on entry"
    iuser(1) = iuser(1) + 1
    if (iuser(2) == 5 .and. iuser(1) == 12) inform = -1
    if (iuser(2) == 4 .or. inform < 0) return
    f = ((1 + (x(1) + 1)**2) + (2*(x(2) - 2))*(x(2) - 2)) + x(1)*x(2)
    ruser(1) = min(ruser(1), f)
end subroutine objfun

subroutine monfun(n, nf, x, f, rho, iuser, ruser, inform)
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    integer, intent(in) :: n, nf
    real(wp), intent(in) :: x(n), f, rho
    integer, intent(inout) :: iuser(*), inform
    real(wp), intent(inout) :: ruser(*)

    if (inform /= 0) error stop "INFORM was not 0 on entry"
    if (nf /= iuser(1) .or. f /= ruser(1)) error stop "NF or F is wrong"
    ruser(2) = rho
    inform = 1
end subroutine monfun
