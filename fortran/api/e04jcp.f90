!> A MONFUN for E04JCF that does nothing.
subroutine e04jcp(n, nf, x, f, rho, iuser, ruser, inform)
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n, nf
    real(wp), intent(in) :: x(n), f, rho
    integer, intent(inout) :: iuser(*)
    real(wp), intent(inout) :: ruser(*)
    integer, intent(out) :: inform

    ! Naming the arguments keeps compilers from warning that they are unused.
    associate (a => nf, b => x, c => f, d => rho, e => iuser(:0), g => ruser(:0))
    end associate
    inform = 0
end subroutine e04jcp
