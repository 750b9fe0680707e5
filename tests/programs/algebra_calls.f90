!> Answer the request on the standard input: the name of a procedure, n and the operands.
program algebra_calls
    use nag_compat_algebra, only: add_outer_product, diagonalise, dot, factorise, set_identity, &
        solve_positive, sort_indices
    use nag_compat_kinds, only: wp
    implicit none
    character(*), parameter :: numbers = "(*(es25.16e3))"
    character(20) :: request
    integer :: n

    read (*, *) request, n
    call answer()

contains

    subroutine answer()
        real(wp) :: a(n, n), v(n, n), b(n), c(n), weight
        integer :: order(n)
        logical :: solved

        select case (request)
        case ("dot")
            read (*, *) b, c
            print numbers, dot(b, c)
        case ("add_outer_product")
            read (*, *) a, weight, b
            call add_outer_product(a, weight, b)
            print numbers, a
        case ("factorise")
            read (*, *) a
            call factorise(a, n, solved)
            print numbers, merge(1.0_wp, 0.0_wp, solved), a
        case ("solve_positive")
            read (*, *) a, b
            call solve_positive(a, b, solved)
            print numbers, merge(1.0_wp, 0.0_wp, solved), b
        case ("solve_leading")
            read (*, *) a, b(:n - 1)
            call solve_positive(a, b(:n - 1), solved)
            print numbers, merge(1.0_wp, 0.0_wp, solved), b(:n - 1)
        case ("diagonalise")
            read (*, *) a
            call set_identity(v)
            call diagonalise(a, v)
            print numbers, a, v
        case ("sort_indices")
            read (*, *) b, order
            call sort_indices(b, order)
            print numbers, real(order, wp)
        case default
            error stop "unknown request"
        end select
    end subroutine answer
end program algebra_calls
