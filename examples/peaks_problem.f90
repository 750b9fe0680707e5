!> What the E05JBF and E05JCF examples share: the peaks function, its data and the report.
module peaks_problem
    use nag_library, only: e05jbf, nag_wp, x04baf
    implicit none
    private
    public :: read_problem, solve_and_report

    integer, parameter, public :: n = 2, lcomm = 100, nout = 6

    ! The callbacks find the style of the report in IUSER: the units to which the two counts of
    ! calls are rounded, whether to write through X04BAF, and whether to list the boxes.
    integer, parameter :: call_unit = 1, local_call_unit = 2, by_x04baf = 3, list_boxes = 4

    type, public :: problem
        integer :: sdlist, ibound, iinit, numpts(n), initpt(n)
        real(nag_wp) :: bl(n), bu(n)
        real(nag_wp), allocatable :: list(:, :)
        logical :: plot
    end type problem

contains

    !> Read a title and then one record for each argument from standard input.
    subroutine read_problem(p)
        type(problem), intent(out) :: p
        integer :: i, stat

        read (*, *)
        read (*, *) p%sdlist
        read (*, *) p%ibound
        if (p%ibound == 0) then
            read (*, *) p%bl
            read (*, *) p%bu
        else if (p%ibound == 3) then
            read (*, *) p%bl(1)
            read (*, *) p%bu(1)
        end if
        read (*, *) p%iinit
        allocate (p%list(n, p%sdlist), stat=stat)
        if (stat /= 0) error stop "SDLIST is too large."
        if (p%iinit == 3) then
            read (*, *) p%numpts
            read (*, *) (p%list(i, :min(p%numpts(i), p%sdlist)), i = 1, n)
            read (*, *) p%initpt
        end if
        read (*, *) p%plot
    end subroutine read_problem

    subroutine solve_and_report(p, comm, rounding, use_x04baf)
        type(problem), intent(inout) :: p
        real(nag_wp), intent(inout) :: comm(lcomm)
        integer, intent(in) :: rounding(2)
        logical, intent(in) :: use_x04baf
        real(nag_wp) :: x(n), obj, ruser(1)
        integer :: iuser(4), ifail

        iuser = [rounding, merge(1, 0, use_x04baf), merge(1, 0, p%plot)]
        ifail = 0
        call e05jbf(n, peaks, p%ibound, p%iinit, p%bl, p%bu, p%sdlist, p%list, p%numpts, &
                    p%initpt, monitor, x, obj, comm, lcomm, iuser, ruser, ifail)
        call skip_line(iuser)
        write (nout, "(a, f11.5)") " Final objective value =", obj
        write (nout, "(a, *(f9.5))") " Global optimum X =", x
    end subroutine solve_and_report

    subroutine peaks(n, x, f, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(nag_wp), intent(in) :: x(n)
        real(nag_wp), intent(out) :: f
        integer, intent(inout) :: iuser(*)
        real(nag_wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        if (nstate == 1) then
            call skip_line(iuser)
            write (nout, "(a)") " (OBJFUN was just called for the first time)"
        end if
        associate (u => x(1), v => x(2))
            f = 3*(1 - u)**2*exp(-u**2 - (v + 1)**2) &
                - 10*(u/5 - u**3 - v**5)*exp(-u**2 - v**2) - exp(-(u + 1)**2 - v**2)/3
        end associate
        inform = 0
    end subroutine peaks

    subroutine monitor(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, &
                       boxl, boxu, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
        real(nag_wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
        integer, intent(inout) :: iuser(*)
        real(nag_wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        if (nstate == 0 .or. nstate == 1) call show_lists(list, numpts, initpt, iuser)
        if (iuser(list_boxes) == 1) write (nout, "(a, *(f20.15))") " Box:", boxl, boxu
        if (nstate <= 0) then
            call show_counters(ncall, icount, iuser)
            call show_points(xbaskt, xbest, iuser)
        end if
        inform = 0
    end subroutine monitor

    subroutine show_lists(list, numpts, initpt, iuser)
        real(nag_wp), intent(in) :: list(:, :)
        integer, intent(in) :: numpts(:), initpt(:), iuser(*)
        integer :: i

        call skip_line(iuser)
        write (nout, "(a)") " *** Begin monitoring information ***"
        call skip_line(iuser)
        write (nout, "(a)") " Values controlling initial splitting of a box:"
        do i = 1, size(numpts)
            write (nout, "(a, /, a, i6)") " **", " In dimension", i
            write (nout, "(a, i5)") " Extent of initialization list in this dimension =", numpts(i)
            write (nout, "(a)") " Initialization points in this dimension:"
            write (nout, "(a, *(f9.5))") " LIST(I,1:NUMPTS(I)) =", list(i, :numpts(i))
            write (nout, "(a, i5, a)") " Initial point in this dimension: LIST(I,", initpt(i), ")"
        end do
    end subroutine show_lists

    subroutine show_counters(ncall, icount, iuser)
        integer, intent(in) :: ncall, icount(6), iuser(*)

        write (nout, "(a, i5)") " Total sub-boxes =", icount(1)
        write (nout, "(a, i0, a, i5)") " Total function evaluations (rounded to nearest ", &
            iuser(call_unit), ") =", rounded(ncall, iuser(call_unit))
        write (nout, "(a)") " Total function evaluations used in local search (rounded"
        write (nout, "(a, i0, a, i5)") "   to nearest ", iuser(local_call_unit), ") =", &
            rounded(icount(2), iuser(local_call_unit))
        write (nout, "(a, i5)") " Total points used in local search =", icount(3), &
            " Total sweeps through levels =", icount(4), &
            " Total splits by init. list =", icount(5), &
            " Lowest level with nonsplit boxes =", icount(6)
    end subroutine show_counters

    subroutine show_points(xbaskt, xbest, iuser)
        real(nag_wp), intent(in) :: xbaskt(:, :), xbest(:)
        integer, intent(in) :: iuser(*)
        integer :: i

        write (nout, "(a, i5)") ' Number of candidate minima in the "shopping basket" =', &
            size(xbaskt, 2)
        write (nout, "(a)") " Shopping basket:"
        do i = 1, size(xbest)
            write (nout, "(a, i3, a, *(f9.5))") " XBASKT(", i, ",:) =", xbaskt(i, :)
        end do
        write (nout, "(a, /, a, *(f9.5))") " Best point:", " XBEST =", xbest
        call skip_line(iuser)
        write (nout, "(a)") " *** End monitoring information ***"
        call skip_line(iuser)
    end subroutine show_points

    !> An empty line. X04BAF writes it as one blank.
    subroutine skip_line(iuser)
        integer, intent(in) :: iuser(*)

        if (iuser(by_x04baf) == 1) then
            call x04baf(nout, "")
        else
            write (nout, "(a)") ""
        end if
    end subroutine skip_line

    pure integer function rounded(count, unit)
        integer, intent(in) :: count, unit

        rounded = unit*((count + unit/2)/unit)
    end function rounded
end module peaks_problem
