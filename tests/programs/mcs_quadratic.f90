!> Solve the bound-constrained quadratic problems on the standard input: n, g, H and the limits.
program mcs_quadratic
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_quadratic, only: allocate_quadratic, minimise_quadratic, quadratic
    implicit none
    type(quadratic) :: q
    real(wp) :: h(20)
    integer :: n, stat

    do
        read (*, *, iostat=stat) n
        if (stat /= 0) exit
        call allocate_quadratic(q, n, stat)
        read (*, *) q%gradient, q%hessian, q%low, q%high
        call minimise_quadratic(q, h(:n))
        print "(*(es25.16e3))", h(:n)
    end do
end program mcs_quadratic
