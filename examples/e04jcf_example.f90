! E04JCF on Powell's quartic function, with bounds on three of its four variables.
!
! Usage: e04jcf_example [--verbose]

module quartic_problem
    use nag_library, only: nag_wp
    implicit none
    private
    public :: quartic, show_radius

contains

    subroutine quartic(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*)
        real(nag_wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform
        real(nag_wp) :: squares(4)

        squares = [x(1) + 10*x(2), x(3) - x(4), x(2) - 2*x(3), x(1) - x(4)]**2
        f = ((squares(1) + 5*squares(2)) + squares(3)**2) + 10*squares(4)**2
        inform = 0
    end subroutine quartic

    !> IUSER(1) = 1 asks for the count of calls and the best value too.
    subroutine show_radius(n, nf, x, f, rho, iuser, ruser, inform)
        integer, intent(in) :: n, nf
        real(nag_wp), intent(in) :: x(n), f, rho
        integer, intent(inout) :: iuser(*)
        real(nag_wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        print "(/, a, es13.3)", "    Monitoring: new trust region radius =", rho
        if (iuser(1) == 1) print "(a, i0, a, f7.5)", "    After ", nf, " calls, F = ", f
        inform = 0
    end subroutine show_radius
end module quartic_problem

program e04jcf_example
    use nag_library, only: e04jcf, nag_wp, x02alf
    use quartic_problem, only: quartic, show_radius
    implicit none
    integer, parameter :: n = 4, npt = 2*n + 1, maxcal = 500
    real(nag_wp), parameter :: rhobeg = 0.1_nag_wp, rhoend = 1.0e-6_nag_wp
    real(nag_wp) :: x(n), bl(n), bu(n), f, ruser(1)
    integer :: nf, iuser(1), ifail
    character(len=16) :: argument

    call get_command_argument(1, argument)
    iuser = merge(1, 0, argument == "--verbose")

    x = [3, -1, 0, 1]
    bl = [1, -2, 0, 1]
    bu = [3, 0, 0, 3]
    ! The third variable is unbounded.
    bu(3) = x02alf()**0.25_nag_wp
    bl(3) = -bu(3)

    print "(a)", " E04JCF Example Program Results"
    ifail = 0
    call e04jcf(quartic, n, npt, x, bl, bu, rhobeg, rhoend, show_radius, maxcal, f, nf, &
                iuser, ruser, ifail)

    print "(/, a)", " Successful exit from E04JCF."
    print "(a, es13.3)", " Function value at lowest point found =", f
    print "(a, /, 2x, *(e13.3))", " The corresponding X is:", x
end program e04jcf_example
