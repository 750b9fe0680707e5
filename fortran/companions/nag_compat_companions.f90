!> The interfaces of the companion routines.
module nag_compat_companion_interfaces
    use nag_compat_interfaces, only: nag_wp
    implicit none
    private
    public :: c05nbf, c05qbf, e04aba, e04abf

    interface
        subroutine c05nbf(fcn, n, x, fvec, xtol, wa, lwa, ifail)
            import :: nag_wp
            implicit none
            external :: fcn
            integer, intent(in) :: n, lwa
            real(nag_wp), intent(inout) :: x(n)
            real(nag_wp), intent(out) :: fvec(n), wa(lwa)
            real(nag_wp), intent(in) :: xtol
            integer, intent(inout) :: ifail
        end subroutine c05nbf

        subroutine c05qbf(fcn, n, x, fvec, xtol, iuser, ruser, ifail)
            import :: nag_wp
            implicit none
            external :: fcn
            integer, intent(in) :: n
            real(nag_wp), intent(inout) :: x(n), ruser(*)
            real(nag_wp), intent(out) :: fvec(n)
            real(nag_wp), intent(in) :: xtol
            integer, intent(inout) :: iuser(*), ifail
        end subroutine c05qbf

        subroutine e04aba(funct, e1, e2, a, b, maxcal, x, f, iuser, ruser, ifail)
            import :: nag_wp
            implicit none
            external :: funct
            real(nag_wp), intent(inout) :: e1, e2, a, b, ruser(*)
            integer, intent(inout) :: maxcal, iuser(*), ifail
            real(nag_wp), intent(out) :: x, f
        end subroutine e04aba

        subroutine e04abf(funct, e1, e2, a, b, maxcal, x, f, ifail)
            import :: nag_wp
            implicit none
            external :: funct
            real(nag_wp), intent(inout) :: e1, e2, a, b
            integer, intent(inout) :: maxcal, ifail
            real(nag_wp), intent(out) :: x, f
        end subroutine e04abf
    end interface
end module nag_compat_companion_interfaces

!> The companion routines under NAG's short and long names.
module nag_compat_companions
    use nag_compat_companion_interfaces, only: c05nbf, c05qbf, e04aba, e04abf
    use nag_compat_companion_interfaces, only: &
        nagf_roots_sys_func_easy => c05qbf, &
        nagf_opt_one_var_func => e04aba, &
        nagf_opt_one_var_func_old => e04abf
    implicit none
    public
end module nag_compat_companions
