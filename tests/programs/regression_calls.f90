!> Answer the request on the standard input: the name of a procedure, n and the operands.
program regression_calls
    use nag_compat_kinds, only: wp
    use nag_compat_regression, only: allocate_model, fit, height_of, minimise_within, model
    implicit none
    character(*), parameter :: numbers = "(*(es25.16e3))"
    integer, parameter :: most_points = 600
    character(20) :: request
    integer :: n

    read (*, *) request, n
    call answer()

contains

    subroutine answer()
        type(model) :: q
        real(wp) :: radius, z(n)
        integer :: m, stat

        call allocate_model(q, n, most_points, stat)
        if (stat /= 0) error stop "no memory"
        select case (request)
        case ("fit")
            read (*, *) m, q%z(:, :m), q%values(:m), q%weights(:m)
            call fit(q, m)
            if (q%valid) print numbers, q%g, q%h
        case ("minimise_within")
            read (*, *) q%g, q%h, radius
            call minimise_within(q, radius, z)
            print numbers, height_of(q, z), z
        case default
            error stop "unknown request"
        end select
    end subroutine answer
end program regression_calls
