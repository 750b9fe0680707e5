!> The interfaces of E04JAF, E04JYF and X01AAF.
module nag_compat_more_interfaces
    use nag_compat_interfaces, only: nag_wp
    implicit none
    private
    public :: e04jaf, e04jyf, x01aaf

    interface
        subroutine e04jaf(n, ibound, bl, bu, x, f, iw, liw, w, lw, ifail)
            import :: nag_wp
            implicit none
            integer, intent(in) :: n, ibound, liw, lw
            real(nag_wp), intent(inout) :: bl(n), bu(n), x(n)
            real(nag_wp), intent(out) :: f, w(lw)
            integer, intent(out) :: iw(liw)
            integer, intent(inout) :: ifail
        end subroutine e04jaf

        subroutine e04jyf(n, ibound, funct1, bl, bu, x, f, iw, liw, w, lw, iuser, ruser, ifail)
            import :: nag_wp
            implicit none
            external :: funct1
            integer, intent(in) :: n, ibound, liw, lw
            real(nag_wp), intent(inout) :: bl(n), bu(n), x(n), ruser(*)
            real(nag_wp), intent(out) :: f, w(lw)
            integer, intent(out) :: iw(liw)
            integer, intent(inout) :: iuser(*), ifail
        end subroutine e04jyf

        pure function x01aaf(x) result(value)
            import :: nag_wp
            implicit none
            real(nag_wp), intent(in) :: x
            real(nag_wp) :: value
        end function x01aaf
    end interface
end module nag_compat_more_interfaces

!> Further companions. They are kept out of nag_compat_companions, since a program that uses that
!> module may define these names itself.
module nag_compat_more_companions
    use nag_compat_more_interfaces, only: e04jaf, e04jyf, x01aaf
    use nag_compat_more_interfaces, only: nagf_opt_bounds_quasi_func_easy => e04jyf
    implicit none
    public
end module nag_compat_more_companions
