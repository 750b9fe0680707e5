! Reads options from a unit that it has opened, and sends a message to another.
program own_units
    use nag_library, only: e05jaf, e05jcf, e05jdf, e05jkf, nag_wp, x04aaf
    implicit none
    real(nag_wp) :: comm(100)
    character(len=4) :: start
    integer :: ifail, limit, messages, rest

    open (7, status="scratch")
    write (7, "(a)") "Begin", "Static Limit = 17", "End", "42"
    rewind (7)
    ifail = 0
    call e05jaf(2, comm, 100, ifail)
    call e05jcf(7, comm, 100, ifail)
    call e05jkf("Static Limit", limit, comm, 100, ifail)
    read (7, *) rest

    messages = 8
    open (messages, status="scratch")
    call x04aaf(1, messages)
    ifail = -1
    call e05jdf("No such option", comm, 100, ifail)
    rewind (messages)
    read (messages, "(a)") start
    print "(i0, 1x, i0, a)", limit, rest, trim(start)
end program own_units
