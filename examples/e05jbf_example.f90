! E05JBF on the peaks function, with every option at its default.
!
! Build with peaks_problem.f90. Usage: e05jbf_example < e05jbf_example.dat
program e05jbf_example
    use nag_library, only: e05jaf, nag_wp
    use peaks_problem, only: lcomm, n, nout, problem, read_problem, solve_and_report
    implicit none
    type(problem) :: p
    real(nag_wp) :: comm(lcomm)
    integer :: ifail

    write (nout, "(a)") " E05JBF Example Program Results"
    call read_problem(p)
    ifail = 0
    call e05jaf(n, comm, lcomm, ifail)
    call solve_and_report(p, comm, rounding=[20, 15], use_x04baf=.false.)
end program e05jbf_example
