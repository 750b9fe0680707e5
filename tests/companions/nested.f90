! E04JCF over E04ABA over C05QBF over C05NBF, in threads, with the BLAS and LAPACK beside them.
module nested_problem
    use nag_library, only: c05nbf, c05qbf, nag_wp, nagf_opt_one_var_func
    implicit none
    private
    public :: outer, parabola

contains

    subroutine cube_root_of_8(n, x, fvec, iflag)
        integer, intent(in) :: n
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: fvec(n)
        integer, intent(inout) :: iflag

        fvec = x**3 - 8
    end subroutine cube_root_of_8

    !> Its zero is half of RUSER(1).
    subroutine half(n, x, fvec, iuser, ruser, iflag)
        integer, intent(in) :: n
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: fvec(n)
        integer, intent(inout) :: iuser(*), iflag
        real(nag_wp), intent(inout) :: ruser(*)
        real(nag_wp) :: two(1), residual(1), wa(8)
        integer :: ifail

        two = 1
        ifail = 0
        call c05nbf(cube_root_of_8, 1, two, residual, 1.0e-10_nag_wp, wa, 8, ifail)
        fvec = two*x - ruser(1)
        iflag = 0
    end subroutine half

    !> Its minimum is at half of RUSER(1).
    subroutine distance(xc, fc, iuser, ruser)
        real(nag_wp), intent(in) :: xc
        real(nag_wp), intent(out) :: fc
        integer, intent(inout) :: iuser(*)
        real(nag_wp), intent(inout) :: ruser(*)
        real(nag_wp) :: x(1), fvec(1)
        integer :: ifail

        x = 1
        ifail = 1
        call c05qbf(half, 1, x, fvec, 1.0e-10_nag_wp, iuser, ruser, ifail)
        fc = (xc - x(1))**2
    end subroutine distance

    !> Its minimum is at RUSER(1) times (2, 1).
    subroutine outer(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(nag_wp), intent(inout) :: ruser(*)
        real(nag_wp) :: e1, e2, a, b, best, least, own(1)
        integer :: maxcal, ifail

        e1 = 0
        e2 = 0
        a = -20
        b = 20
        maxcal = 30
        own = x(1)
        ifail = 0
        call nagf_opt_one_var_func(distance, e1, e2, a, b, maxcal, best, least, iuser, own, ifail)
        f = (best - ruser(1))**2 + (x(2) - ruser(1))**2
    end subroutine outer

    subroutine parabola(xc, fc)
        real(nag_wp), intent(in) :: xc
        real(nag_wp), intent(out) :: fc

        fc = (xc - 1)**2
    end subroutine parabola
end module nested_problem

!> Old callers pass one variable twice, constants and expressions.
subroutine careless_calls()
    use nag_library, only: nag_wp
    use nested_problem, only: parabola
    implicit none
    external :: e04abf
    real(nag_wp) :: e, a, b, x, f
    integer :: maxcal, ifail

    e = 0
    a = 0
    b = 3
    maxcal = 30
    ifail = 0
    call e04abf(parabola, e, e, a, b, maxcal, x, f, ifail)
    print "(f6.4, es10.3)", x, e
    maxcal = 30
    call e04abf(parabola, 1.0e-6_nag_wp, 1.0e-6_nag_wp, x - 2, x + 1, maxcal, x, f, ifail)
    print "(f6.4)", x
end subroutine careless_calls

program nested
    use nag_library, only: ddot, dgesv, dlamch, dnrm2, e04jcf, e04jcp, idamax, nag_wp, zdotc
    use nested_problem, only: outer
    implicit none
    external :: careless_calls
    real(nag_wp), parameter :: bound(2) = 10
    real(nag_wp) :: x(2, 4), f, ruser(1), matrix(2, 2), v(2)
    integer :: k, nf, iuser(1), ifail, pivots(2)

    x = 0
    !$omp parallel do num_threads(4) private(f, ruser, nf, iuser, ifail)
    do k = 1, 4
        ruser = k
        ifail = 0
        call e04jcf(outer, 2, 5, x(:, k), -bound, bound, 1.0_nag_wp, 1.0e-5_nag_wp, e04jcp, 500, &
            f, nf, iuser, ruser, ifail)
    end do
    print "(*(f6.3))", x
    call careless_calls()

    matrix = reshape([1, 0, 2, 4], [2, 2])
    v = [11, 16]
    call dgesv(2, 1, matrix, 2, pivots, v, 2, ifail)
    print "(3f5.1, i2, es10.3)", dnrm2(2, v, 1), ddot(2, v, 1, v, 1), &
        real(zdotc(1, [(1.0_nag_wp, 2.0_nag_wp)], 1, [(1.0_nag_wp, 2.0_nag_wp)], 1)), &
        idamax(2, v, 1), dlamch("E")
end program nested
