! Both solvers, through no module. The argument "open" or "x04acf" says how to open an options file.
program solves
    implicit none
    double precision :: x(2), bl(2), bu(2), list(2, 3), comm(100), f, ruser(1)
    integer :: numpts(2), initpt(2), iuser(1), nf, limit, ifail
    character(len=6) :: way
    external :: e04jcf, e04jcp, e05jaf, e05jbf, e05jbk, e05jcf, e05jkf, x04acf, local, global

    x = 0
    bl = -3
    bu = 4
    ifail = 0
    call e04jcf(local, 2, 5, x, bl, bu, 0.5d0, 1d-8, e04jcp, 500, f, nf, iuser, ruser, ifail)
    print "(i0, 2f7.4)", ifail, x
    call e05jaf(2, comm, 100, ifail)
    call get_command_argument(1, way)
    if (way == "open") open (7, file="options", action="read")
    if (way == "x04acf") call x04acf(7, "options", 0, ifail)
    if (way /= "") call e05jcf(7, comm, 100, ifail)
    call e05jbf(2, global, 0, 0, bl, bu, 3, list, numpts, initpt, e05jbk, x, f, comm, 100, &
                iuser, ruser, ifail)
    print "(i0, 2f7.4)", ifail, x
    call e05jkf("Static Limit", limit, comm, 100, ifail)
    print "(i0, 1x, i0)", bit_size(limit), limit
end program solves

subroutine local(n, x, f, iuser, ruser, inform)
    implicit none
    integer, intent(in) :: n, iuser(*), inform
    double precision, intent(in) :: x(n), ruser(*)
    double precision, intent(out) :: f

    f = (x(1) - 1)**2 + (x(2) - 2)**2
end subroutine local

subroutine global(n, x, f, nstate, iuser, ruser, inform)
    implicit none
    integer, intent(in) :: n, nstate, iuser(*), inform
    double precision, intent(in) :: x(n), ruser(*)
    double precision, intent(out) :: f

    call local(n, x, f, iuser, ruser, inform)
end subroutine global
