!> The MONIT to give E05JBF when no monitoring is wanted.
subroutine e05jbk(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, &
    boxu, nstate, iuser, ruser, inform)
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
    real(wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
    integer, intent(inout) :: iuser(*)
    real(wp), intent(inout) :: ruser(*)
    integer, intent(out) :: inform

    ! Named only so that compilers do not warn of unused arguments.
    associate (a => ncall, b => xbest, c => icount, d => list, e => numpts, f => initpt, &
        g => xbaskt, h => boxl, i => boxu, j => nstate, k => iuser(:0), l => ruser(:0))
    end associate
    inform = 0
end subroutine e05jbk
