! Reads a number, a good block of options, a bad one and another number, all from standard input.
program options_in_data
    use nag_library, only: e05jaf, e05jcf, e05jkf, nag_wp
    implicit none
    real(nag_wp) :: comm(100)
    integer :: before, after, limit, ifail

    read (*, *) before
    ifail = 0
    call e05jaf(2, comm, 100, ifail)
    call e05jcf(5, comm, 100, ifail)
    call e05jkf("Static Limit", limit, comm, 100, ifail)
    ifail = 1
    call e05jcf(5, comm, 100, ifail)
    read (*, *) after
    print *, before, limit, ifail, after
end program options_in_data
