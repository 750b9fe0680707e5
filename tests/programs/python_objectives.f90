! Compiled objectives for the Python routines. Each objective is Rosenbrock's function times
! RUSER(1), and counts its calls in IUSER(1).

subroutine local_objective(n, x, f, iuser, ruser, inform)
    implicit none
    integer, intent(in) :: n
    real(kind(1.0d0)), intent(in) :: x(n)
    real(kind(1.0d0)), intent(out) :: f
    integer, intent(inout) :: iuser(*), inform
    real(kind(1.0d0)), intent(inout) :: ruser(*)

    f = ruser(1)*((100*(x(2) - x(1)*x(1)))*(x(2) - x(1)*x(1)) + (1 - x(1))*(1 - x(1)))
    iuser(1) = iuser(1) + 1
end subroutine local_objective

subroutine global_objective(n, x, f, nstate, iuser, ruser, inform)
    implicit none
    integer, intent(in) :: n, nstate
    real(kind(1.0d0)), intent(in) :: x(n)
    real(kind(1.0d0)), intent(out) :: f
    integer, intent(inout) :: iuser(*), inform
    real(kind(1.0d0)), intent(inout) :: ruser(*)

    call local_objective(n, x, f, iuser, ruser, inform)
end subroutine global_objective
