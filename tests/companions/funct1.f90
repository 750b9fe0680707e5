!> The routine that E04JAF calls by name: the objective of NAG's example.
subroutine funct1(n, x, f)
    use, intrinsic :: iso_fortran_env, only: real64
    implicit none
    integer, intent(in) :: n
    real(real64), intent(in) :: x(n)
    real(real64), intent(out) :: f

    f = (x(1) + 10*x(2))**2 + 5*(x(3) - x(4))**2 + (x(2) - 2*x(3))**4 + 10*(x(1) - x(4))**4
end subroutine funct1
