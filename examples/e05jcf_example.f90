! E05JBF on the peaks function with the caller's own list, and each way to set and get an option.
!
! Build with peaks_problem.f90. Usage: e05jcf_example e05jcf_example.opt < e05jcf_example.dat
program e05jcf_example
    use nag_library, only: e05jaf, e05jcf, e05jdf, e05jef, e05jff, e05jgf, e05jhf, e05jjf, &
        e05jkf, e05jlf, nag_wp, x04acf, x04adf, x04baf
    use peaks_problem, only: lcomm, n, nout, problem, read_problem, solve_and_report
    implicit none
    integer, parameter :: iopts = 7
    type(problem) :: p
    real(nag_wp) :: comm(lcomm), tolerance
    integer :: limit, ifail
    character(len=3) :: switch
    character(len=1024) :: options_file

    if (command_argument_count() /= 1) error stop "Give the options file as the only argument."
    call get_command_argument(1, options_file)
    call x04baf(nout, " E05JCF Example Program Results")
    call x04baf(nout, "")
    call read_problem(p)

    ! Each call leaves IFAIL at 0, or stops the program.
    ifail = 0
    call e05jaf(n, comm, lcomm, ifail)
    call x04acf(iopts, options_file, 0, ifail)
    call e05jcf(iopts, comm, lcomm, ifail)
    call x04adf(iopts, ifail)

    call e05jkf("Local Searches Limit", limit, comm, lcomm, ifail)
    write (nout, "(a, i7, a)") ' Option "Local Searches Limit" has the value', limit, "."

    call e05jff("Static Limit", 4*n, comm, lcomm, ifail)
    call e05jdf("Minimize", comm, lcomm, ifail)

    if (e05jhf("Infinite Bound Size", comm, lcomm, ifail) == 0) then
        call x04baf(nout, ' Option "Infinite Bound Size" holds its default value.')
    end if

    call e05jlf("Local Searches Tolerance", tolerance, comm, lcomm, ifail)
    tolerance = sqrt(tolerance)
    call e05jgf("Local Searches Tolerance", tolerance, comm, lcomm, ifail)
    write (nout, "(a, e14.5, a)") ' Option "Local Searches Tolerance" has the value', tolerance, "."

    call e05jef("Local Searches", "on", comm, lcomm, ifail)
    call e05jjf("Local Searches", switch, comm, lcomm, ifail)
    call x04baf(nout, ' Option "Local Searches" has the value "'//trim(switch)//'".')

    call solve_and_report(p, comm, rounding=[10, 10], use_x04baf=.true.)
end program e05jcf_example
