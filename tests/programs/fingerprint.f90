! Prints a hash of every point that each solver evaluates, over a range of problems and options.
! Two builds of the library must print the same.
module fingerprints
    use, intrinsic :: iso_fortran_env, only: int64
    use nag_library, only: nag_wp
    implicit none
    private
    public :: global, local

contains

    !> A rugged function made of rational operations only. RUSER(1) is the running hash.
    subroutine local(n, x, f, iuser, ruser, inform)
        integer, intent(in) :: n
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(nag_wp), intent(inout) :: ruser(*)
        integer(int64), parameter :: prime = 2147483647_int64
        integer :: i

        f = 0
        do i = 1, n
            f = f + (x(mod(i, n) + 1) - x(i)**2)**2
            f = f + abs(x(i) - anint(x(i) - 0.3_nag_wp) - 0.3_nag_wp)**2*i
            ruser(1) = real(modulo(int(ruser(1), int64)*16807 + &
                                   modulo(transfer(x(i), prime), prime), prime), nag_wp)
        end do
    end subroutine local

    subroutine global(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*), inform
        real(nag_wp), intent(inout) :: ruser(*)

        call local(n, x, f, iuser, ruser, inform)
    end subroutine global
end module fingerprints

program fingerprint
    use fingerprints, only: global, local
    use nag_library, only: e04jcf, e04jcp, e05jaf, e05jbf, e05jbk, e05jdf, nag_wp
    implicit none
    character(len=*), parameter :: options(5) = [character(len=24) :: "Minimize", &
        "Local Searches = OFF", "Reuse Evaluations = ON", "Local BOBYQA = ON", "Strong Search = ON"]
    real(nag_wp) :: x(40), bl(40), bu(40), list(40*192), comm(100), f, ruser(1)
    integer :: numpts(40), initpt(40), iuser(1), n, k, iinit, nf, ifail

    bl = -2
    bu = 2.5_nag_wp
    do n = 2, 38, 3
        do k = 1, 3
            x = -1
            ruser = 0
            ifail = 1
            call e04jcf(local, n, min(k*n + 2, (n + 1)*(n + 2)/2), x, bl, bu, 0.3_nag_wp, &
                        1.0e-8_nag_wp, e04jcp, 400, f, nf, iuser, ruser, ifail)
            print "(3i5, f14.0, es26.17e3)", n, k, ifail, ruser, f
        end do
    end do
    do n = 1, 5
        do k = 1, size(options)
            do iinit = 0, 4, 2
                ruser = 0
                ifail = 0
                call e05jaf(n, comm, 100, ifail)
                call e05jdf("Repeatability = ON", comm, 100, ifail)
                call e05jdf(options(k), comm, 100, ifail)
                ifail = 1
                call e05jbf(n, global, 0, iinit, bl, bu, merge(192, 6, iinit == 2), list, numpts, &
                            initpt, e05jbk, x, f, comm, 100, iuser, ruser, ifail)
                print "(3i5, f14.0, es26.17e3)", n, k, ifail, ruser, f
            end do
        end do
    end do
end program fingerprint
