!> E05JBF with bounds in read-only memory, which a program can pass if it declares no interface.
program mcs_constant_bounds
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    real(wp), parameter :: finite(2) = 4, power(2) = huge(1.0_wp)**0.25_wp, &
        roots(2) = sqrt(sqrt(huge(1.0_wp)))
    real(wp), parameter :: minus_finite(2) = -finite, minus_power(2) = -power, &
        minus_roots(2) = -roots
    external :: e05jaf, e05jbf, e05jbk

    call solve(0, minus_finite, finite)
    call solve(3, minus_finite, finite)
    call solve(0, minus_power, power)
    call solve(0, minus_roots, roots)

contains

    subroutine solve(ibound, bl, bu)
        integer, intent(in) :: ibound
        real(wp), intent(in) :: bl(2), bu(2)
        real(wp) :: comm(100), list(2, 3), x(2), obj, ruser(1)
        integer :: numpts(2), initpt(2), iuser(1), ifail
        external :: bowl

        ifail = 0
        call e05jaf(2, comm, 100, ifail)
        call e05jbf(2, bowl, ibound, 0, bl, bu, 3, list, numpts, initpt, e05jbk, x, obj, comm, &
            100, iuser, ruser, ifail)
        print "(2f7.3)", x
    end subroutine solve
end program mcs_constant_bounds

subroutine bowl(n, x, f, nstate, iuser, ruser, inform)
    use, intrinsic :: iso_fortran_env, only: wp => real64
    implicit none
    integer, intent(in) :: n, nstate
    real(wp), intent(in) :: x(n)
    real(wp), intent(out) :: f
    integer, intent(inout) :: iuser(*), inform
    real(wp), intent(inout) :: ruser(*)

    f = (x(1) - 0.25_wp)**2 + (x(2) + 1.5_wp)**2
end subroutine bowl
