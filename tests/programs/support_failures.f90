! Usage: support_failures ROUTINE CODE IFAIL
! Makes an option or X04 routine fail with that code, and prints IFAIL if control returns.
program support_failures
    use nag_library, only: e05jaf, e05jcf, e05jdf, e05jef, e05jff, e05jgf, e05jhf, e05jjf, &
        e05jkf, e05jlf, nag_wp, x04acf, x04adf
    implicit none
    character(len=40) :: routine, argument, line
    real(nag_wp) :: comm(100), rvalue
    integer :: code, lcomm, ivalue, ifail

    call get_command_argument(1, routine)
    call get_command_argument(2, argument)
    read (argument, *) code
    ifail = 0
    call e05jaf(2, comm, 100, ifail)
    call get_command_argument(3, argument)
    read (argument, *) ifail

    lcomm = merge(99, 100, code == 1)
    line = merge("Static Limit = 0", "Static Limit = x", code == 3)
    if (code == 2) line = "Unknown"
    select case (routine)
    case ("e05jaf")
        call e05jaf(2, comm, lcomm, ifail)
    case ("e05jcf")
        open (7, status="scratch", action="readwrite")
        write (7, "(a)") "Begin", line, "End"
        rewind (7)
        call e05jcf(7, comm, lcomm, ifail)
    case ("e05jdf")
        call e05jdf(line, comm, lcomm, ifail)
    case ("e05jef")
        call e05jef(keyword("Repeatability"), "maybe", comm, lcomm, ifail)
    case ("e05jff")
        call e05jff(keyword("Static Limit"), 0, comm, lcomm, ifail)
    case ("e05jgf")
        call e05jgf(keyword("Infinite Bound Size"), 1.0_nag_wp, comm, lcomm, ifail)
    case ("e05jhf")
        ivalue = e05jhf(line, comm, lcomm, ifail)
    case ("e05jjf")
        call e05jjf(line, argument, comm, lcomm, ifail)
    case ("e05jkf")
        call e05jkf(line, ivalue, comm, lcomm, ifail)
    case ("e05jlf")
        call e05jlf(line, rvalue, comm, lcomm, ifail)
    case ("x04acf")
        call x04acf(7, "no/such/file", code - 2, ifail)
    case default
        call x04adf(-3, ifail)
    end select
    print "(a, i0)", "returned ", ifail

contains

    function keyword(valid)
        character(len=*), intent(in) :: valid
        character(len=40) :: keyword

        keyword = valid
        if (code == 2) keyword = line
    end function keyword
end program support_failures
