!> Answer the request on the standard input: the name of a procedure, n and the operands.
!> A region is given by its steps and the Cholesky factor of its metric.
program region_calls
    use nag_compat_kinds, only: wp
    use nag_compat_strong_region, only: allocate_region, begin_region, find_move, region, &
        reshape_region, set_curvature, to_coordinates
    implicit none
    character(*), parameter :: numbers = "(*(es25.16e3))"
    character(20) :: request
    integer :: n

    read (*, *) request, n
    call answer()

contains

    subroutine answer()
        type(region) :: r
        real(wp) :: a(n, n), centre(n), g(n), steps(n), w(n), x(n), z(n), fading, length, reach
        integer :: stat

        call allocate_region(r, n, stat)
        if (stat /= 0) error stop "no memory"
        select case (request)
        case ("begin_region")
            read (*, *) steps
            call begin_region(r, steps)
            print numbers, r%steps, r%l, r%metric
        case ("to_coordinates")
            read (*, *) r%steps, r%l, centre, x
            call to_coordinates(r, centre, x, z)
            print numbers, z
        case ("find_move")
            read (*, *) r%steps, r%l, g, a, r%low, r%high, reach
            r%metric(:, :) = matmul(r%l, transpose(r%l))
            call set_curvature(r, a)
            call find_move(r, g, reach, w, length)
            print numbers, length, w
        case ("reshape_region")
            read (*, *) r%steps, r%l, a, fading
            r%metric(:, :) = matmul(r%l, transpose(r%l))
            call reshape_region(r, a, fading)
            print numbers, r%steps, r%l, r%metric
        case default
            error stop "unknown request"
        end select
    end subroutine answer
end program region_calls
