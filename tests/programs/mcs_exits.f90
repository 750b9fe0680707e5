!> Drive E05JBF to the IFAIL value in the first argument, with the second as IFAIL on entry.
!>
!> It is written as legacy programs are: no module, junk in what need not be set, and callbacks
!> that print, leave INFORM alone or set it to 1, and write RUSER.
program mcs_exits
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    external :: e05jaf, e05jbf, e05jdf, monit, objfun
    character(len=16) :: argument
    real(wp) :: bl(2), bu(2), list(2, 3), x(2), obj, comm(100), ruser(3)
    integer :: numpts(2), initpt(2), iuser(2), wanted, mode, iinit, ifail

    call get_command_argument(1, argument)
    read (argument, *) wanted
    call get_command_argument(2, argument)
    read (argument, *) mode
    bl = -3
    bu = 3
    x = 0
    iinit = 0
    numpts = -huge(0)
    initpt = huge(0)
    iuser = [0, wanted]
    ruser = 0
    ifail = 123456
    call e05jaf(merge(5, 0, wanted == 1), comm, 100, ifail)
    select case (wanted)
    case (2)
        iinit = 9
    case (3)
        bl(1) = 1.0e76_wp
        bu(1) = huge(bu)
    case (4)
        call e05jdf("Target Objective Value = -1", comm, 100, ifail)
        call e05jdf("Splits Limit = 5", comm, 100, ifail)
    case (5)
        call e05jdf("Function Evaluations Limit = 10", comm, 100, ifail)
    case (-999)
        call e05jdf("Function Evaluations Limit = 2000000000", comm, 100, ifail)
        call e05jdf("Static Limit = 2000000000", comm, 100, ifail)
        call e05jdf("Splits Limit = 150", comm, 100, ifail)
    case default
        continue
    end select

    ifail = mode
    call e05jbf(2, objfun, 0, iinit, bl, bu, 3, list, numpts, initpt, monit, x, obj, comm, 100, &
        iuser, ruser, ifail)
    print *, "returned", ifail, iuser(1), nint(ruser(3)), obj, x
end program mcs_exits

subroutine objfun(n, x, f, nstate, iuser, ruser, inform)
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    integer, intent(in) :: n, nstate
    real(wp), intent(in) :: x(n)
    real(wp), intent(inout) :: f, ruser(*)
    integer, intent(inout) :: iuser(*), inform

    if (nstate == 1) print *, "first call"
    if (inform /= 0) error stop "INFORM was not 0 on entry"
    iuser(1) = iuser(1) + 1
    if (iuser(2) /= 7) f = sum((x - 0.3_wp)**2)
    if (iuser(2) == 6 .and. iuser(1) == 20) inform = -1
end subroutine objfun

subroutine monit(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, boxu, &
    nstate, iuser, ruser, inform)
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
    real(wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
    integer, intent(inout) :: iuser(*), inform
    real(wp), intent(inout) :: ruser(*)

    if (inform /= 0) error stop "INFORM was not 0 on entry"
    if (nstate <= 0) ruser(3) = ncall
    inform = 1
end subroutine monit
