! The conformance program of nag_compat, in Fortran 90. It prints what a library's E05JBF, option
! routines and E04JCF do on a fixed set of cases, and nothing about you or your machine.
!
! Build it as you build any program for NAG's library, with integers of the library's size, and
! with -ffp-contract=off (gfortran, flang) or -fp-model=strict (Intel). Keep what it prints:
!
!     ./a.out > report.txt
!     nag-compat conformance report.txt      (on any machine)
!
! Mark 22 has no E04JCF, so for that library delete the four lines that end in "Mark 23".
! The program makes and deletes the file nag_compat_conformance.tmp in the current folder.

! The report is a stream of words, which means the same however a mail program wraps it. No word
! depends on the compiler, the size of an integer or the order of bytes.
module conformance_report
    implicit none
    private
    public :: begin_case, end_case, end_report, mix, put

    integer, parameter, public :: wp = kind(1.0d0)
    character(len=70) :: line = ""
    integer :: cases = 0, checksum = 0

    interface put
        module procedure put_integers, put_reals, put_text
    end interface

contains

    ! A name is a subject, a full stop, and the rest. It must never be given another meaning.
    subroutine begin_case(name)
        character(len=*), intent(in) :: name

        checksum = 0
        call put("case", name)
    end subroutine begin_case

    subroutine end_case()
        call put("sum", (/checksum/))
        write (*, "(a)") trim(line)
        line = ""
        cases = cases + 1
    end subroutine end_case

    subroutine end_report()
        call put("end", (/cases/))
        write (*, "(a)") trim(line)
    end subroutine end_report

    subroutine put_integers(label, values)
        character(len=*), intent(in) :: label
        integer, intent(in) :: values(:)
        character(len=20) :: word
        integer :: i

        call put_word(label//":")
        do i = 1, size(values)
            write (word, "(i20)") values(i)
            call put_word(trim(adjustl(word)))
        end do
    end subroutine put_integers

    ! All 17 digits, less trailing zeros. Compilers disagree on how to write NaN and -0.
    subroutine put_reals(label, values)
        character(len=*), intent(in) :: label
        real(wp), intent(in) :: values(:)
        character(len=24) :: word
        integer :: i, last

        call put_word(label//":")
        do i = 1, size(values)
            if (values(i) /= values(i)) then
                word = "NaN"
            else if (abs(values(i)) > huge(values)) then
                word = merge("+Inf", "-Inf", values(i) > 0)
            else if (values(i) == 0) then
                word = "0"
            else
                write (word, "(es24.16e3)") values(i)
                if (word(21:) == "+000") word(20:) = ""
                last = verify(word(:19), "0", back=.true.)
                word = word(:merge(2, last, last == 3))//word(20:)
            end if
            call put_word(trim(adjustl(word)))
        end do
    end subroutine put_reals

    ! Blanks become underscores, and whatever mail or the reader could mistake becomes "?".
    subroutine put_text(label, text)
        character(len=*), intent(in) :: label, text
        character(len=len_trim(text)) :: word
        integer :: i

        word = text
        do i = 1, len(word)
            if (word(i:i) == " ") word(i:i) = "_"
            if (llt(word(i:i), "!") .or. lgt(word(i:i), "~")) word(i:i) = "?"
            if (index(":<>&", word(i:i)) > 0) word(i:i) = "?"
        end do
        call put_word(label//":")
        do i = 1, len(word), 60
            call put_word(word(i:min(i + 59, len(word))))
        end do
    end subroutine put_text

    subroutine put_word(word)
        character(len=*), intent(in) :: word
        integer :: i

        if (line == "") then
            line = word
        else if (len_trim(line) + 1 + len(word) <= len(line)) then
            line(len_trim(line) + 2:) = word
        else
            write (*, "(a)") trim(line)
            line = "  "//word
        end if
        do i = 1, len(word)
            call fold(checksum, iachar(word(i:i)))
        end do
        call fold(checksum, iachar(" "))
    end subroutine put_word

    ! Add every bit of some numbers to a digest.
    subroutine mix(digest, values)
        integer, intent(inout) :: digest
        real(wp), intent(in) :: values(:)
        real(wp) :: rest
        integer :: i, j

        do i = 1, size(values)
            call fold(digest, merge(1, 2, values(i) < 0))
            if (.not. abs(values(i)) <= huge(values)) cycle
            call fold(digest, exponent(values(i)) + 2000)
            rest = abs(fraction(values(i)))
            do j = 1, 3
                rest = rest*2**18
                call fold(digest, int(rest))
                rest = rest - int(rest)
            end do
        end do
    end subroutine mix

    ! With a piece below 2**18, nothing reaches 2**31.
    subroutine fold(digest, piece)
        integer, intent(inout) :: digest
        integer, intent(in) :: piece

        digest = mod(127*digest + piece, 16777213)
    end subroutine fold
end module conformance_report

! The objectives. Parentheses fix the order of their arithmetic, and no library function is called.
! Shekel's and Goldstein's are from Dixon and Szego (eds.), Towards Global Optimisation 2 (1978).
module conformance_objectives
    use conformance_report, only: wp
    implicit none
    private
    public :: objective

contains

    function objective(name, x) result(f)
        character(len=*), intent(in) :: name
        real(wp), intent(in) :: x(:)
        ! In tenths.
        integer, parameter :: widths(10) = (/1, 2, 2, 4, 4, 6, 3, 7, 5, 5/), centres(40) = (/ &
            40, 40, 40, 40, 10, 10, 10, 10, 80, 80, 80, 80, 60, 60, 60, 60, 30, 70, 30, 70, &
            20, 90, 20, 90, 50, 50, 30, 30, 80, 10, 80, 10, 60, 20, 60, 20, 70, 36, 70, 36/)
        real(wp) :: f, a, b, d(4), t
        integer :: i

        a = x(1)
        b = x(size(x))
        f = 0
        t = 0
        select case (name)
        case ("bowl", "wall", "huge", "nan")
            ! A quadratic whose axes are not the coordinates', least at (0.3, 0.6, ...).
            do i = 1, size(x)
                t = t + (x(i) - (0.3_wp*i))
                f = f + (i*sq(t))
            end do
            if (a + b > -0.625_wp .and. a + b < 1.25_wp) return
            if (name == "wall") f = 1.0e20_wp
            if (name == "huge") f = huge(f)
            if (name == "nan") f = transfer((/-1, -1/), f) ! every bit set
        case ("camel")
            f = (((4 - (2.1_wp*sq(a))) + (sq(sq(a))/3))*sq(a)) + ((a*b) + (((4*sq(b)) - 4)*sq(b)))
        case ("goldstein")
            t = (2*a) - (3*b)
            f = (1 + (sq((a + b) + 1)*((19 - (14*(a + b))) + (3*sq(a + b))))) &
                *(30 + (sq(t)*((18 - (16*t)) + (3*sq(t)))))
        case ("shekel5", "shekel7", "shekel10")
            do i = 1, merge(5, merge(7, 10, name == "shekel7"), name == "shekel5")
                d = x - (centres(4*i - 3:4*i)/10.0_wp)
                f = f - (1/((widths(i)/10.0_wp) + ((sq(d(1)) + sq(d(2))) + (sq(d(3)) + sq(d(4))))))
            end do
        case ("rosenbrock")
            do i = 2, size(x)
                f = f + ((100*sq(x(i) - sq(x(i - 1)))) + sq(1 - x(i - 1)))
            end do
        case ("wells")
            do i = 1, size(x)
                f = f + (sq(sq(x(i)) - i) + (x(i)*(0.25_wp + (b/8))))
            end do
        case ("ramp")
            f = -(a + (2*b))
        end select
    end function objective

    function sq(t)
        real(wp), intent(in) :: t
        real(wp) :: sq

        sq = (t*t)
    end function sq
end module conformance_objectives

! One solve: `pose` sets a problem, the caller may change it, and a solver makes a case of it.
module conformance_solves
    use conformance_objectives, only: objective
    use conformance_report, only: begin_case, end_case, mix, put, wp
    implicit none
    private
    public :: find_library, initialise, pose, run_e05jbf, solve_globally, solve_locally
    external :: e05jaf, e05jbf, e05jdf
    external :: e04jcf ! Mark 23

    ! IFAIL on entry, with which an error neither prints nor stops the program.
    integer, parameter, public :: quiet = 1
    integer, parameter :: most_variables = 10, most_calls = 20000, most_shown = 200
    real(wp), public :: comm(100)
    logical, public :: is_nag_compat = .false., has_later_rules = .false.

    ! F(x) is offset + f_unit*objective(name, x/x_unit).
    type, public :: problem
        character(len=10) :: name
        real(wp) :: x_unit, f_unit, offset, bl(most_variables), bu(most_variables)
        ! Every variable has the same list if IINIT = 3.
        real(wp) :: list(5), rhobeg, rhoend
        integer :: n, n_for_e05jaf, ibound, iinit, sdlist, numpts, initpt, lcomm, npt, maxcal
        ! The calls of OBJFUN and of the monitor at which they set INFORM, and its value.
        integer :: objfun_stop, monitor_stop, inform
        logical :: shows_list, shows_points
    end type problem
    type(problem), public :: p

    ! What the callbacks have seen. `path` holds the digest of the points so far after 4, 8, 16,
    ! ... calls, and after the last. `states` has MONIT's first, second and last NSTATE.
    type :: history
        integer :: calls, first_calls, path(16), marks, reports, watched, states(3), counters(8)
        real(wp) :: points(most_shown)
    end type history
    type(history) :: seen
    integer :: numpts(most_variables), initpt(most_variables), no_iuser(1)
    real(wp) :: list(most_variables*192), x(most_variables), f, no_ruser(1)

contains

    ! Ask what the library knows. Only ours has a closing check, and it is switched off, so that
    ! the same method gives the same report. Mark 22 holds E05JBF to E05JAF's first argument.
    subroutine find_library()
        integer :: ifail

        call initialise(2)
        ifail = quiet
        call e05jdf("Closing Check = OFF", comm, size(comm), ifail)
        is_nag_compat = ifail == 0
        call pose("bowl", 2, -1, 2)
        call initialise(0)
        call run_e05jbf(ifail)
        has_later_rules = seen%calls > 0
    end subroutine find_library

    subroutine initialise(n)
        integer, intent(in) :: n
        integer :: ifail

        comm = 0
        ifail = quiet
        call e05jaf(n, comm, size(comm), ifail)
        ifail = quiet
        if (is_nag_compat) call e05jdf("Closing Check = OFF", comm, size(comm), ifail)
    end subroutine initialise

    subroutine pose(name, n, lower, upper, x_unit)
        character(len=*), intent(in) :: name
        integer, intent(in) :: n, lower, upper
        real(wp), intent(in), optional :: x_unit
        real(wp) :: u

        u = 1
        if (present(x_unit)) u = x_unit
        ! Line for line as the type is declared.
        p = problem(name, &
            u, 1.0_wp, 0.0_wp, lower*u, upper*u, &
            (/-4, -1, 0, 2, 6/)/4.0_wp, u/4, u*1.0e-7_wp, &
            n, n, 0, 0, 3, 3, 2, size(comm), 2*n + 1, 5000, &
            0, 0, -1, &
            .false., .false.)
    end subroutine pose

    subroutine solve_globally(name, option, other_option)
        character(len=*), intent(in) :: name
        character(len=*), intent(in), optional :: option, other_option
        integer :: i, ifail, refusals(2)

        call initialise(p%n_for_e05jaf)
        refusals = merge(quiet, 0, (/present(option), present(other_option)/))
        if (present(option)) call e05jdf(option, comm, size(comm), refusals(1))
        if (present(other_option)) call e05jdf(other_option, comm, size(comm), refusals(2))
        call run_e05jbf(ifail)
        call put_result(name, ifail)
        if (any(refusals /= 0)) call put("refused", refusals)
        if (seen%reports > 0) call put("counters", seen%counters)
        ! Only in a few cases, lest another NSTATE make every one differ.
        if (index(name, "inform.") == 1) call put("nstate", (/seen%first_calls, seen%states/))
        if (p%shows_list .and. seen%calls > 0) then
            call put("bounds", (/p%bl(:p%n), p%bu(:p%n)/))
            call put("initpt", initpt(:p%n))
            do i = 1, p%n
                call put("list", list(i:p%n*max(0, min(numpts(i), p%sdlist)):p%n))
            end do
        end if
        call end_case()
    end subroutine solve_globally

    subroutine run_e05jbf(ifail)
        integer, intent(out) :: ifail

        call forget(ifail)
        list = reshape(spread(p%list, 1, p%n), shape(list), pad=(/0.0_wp/))
        numpts = p%numpts
        initpt = p%initpt
        call e05jbf(p%n, mcs_objfun, p%ibound, p%iinit, p%bl, p%bu, p%sdlist, list, numpts, &
            initpt, monit, x, f, comm, p%lcomm, no_iuser, no_ruser, ifail)
    end subroutine run_e05jbf

    ! The start is (-1, 0.5, -1, 0.5, ...) in the problem's units.
    subroutine solve_locally(name)
        character(len=*), intent(in) :: name
        integer :: ifail, nf
        logical :: is_linked

        call forget(ifail)
        x(1::2) = -p%x_unit
        x(2::2) = p%x_unit/2
        is_linked = .false.
        call e04jcf(objfun, p%n, p%npt, x, p%bl, p%bu, p%rhobeg, p%rhoend, monfun, & ! Mark 23
            p%maxcal, f, nf, no_iuser, no_ruser, ifail) ! Mark 23
        is_linked = .true. ! Mark 23
        if (.not. is_linked) return
        call put_result(name, ifail)
        if (seen%calls > 0) call put("nf", (/nf/))
        call end_case()
    end subroutine solve_locally

    subroutine forget(ifail)
        integer, intent(out) :: ifail

        seen = history(0, 0, 0, 1, 0, 0, 0, 0, 0.0_wp)
        x = 0
        f = 0
        ifail = quiet
    end subroutine forget

    ! `probe` is a digest of F at fixed points, which only the compiler can change.
    subroutine put_result(name, ifail)
        character(len=*), intent(in) :: name
        integer, intent(in) :: ifail
        integer :: i, k, probe

        call begin_case(name)
        call put("ifail", (/ifail/))
        if (seen%calls == 0) return
        probe = 0
        do k = 1, 500
            call mix(probe, (/value_at((/((mod(37*k*i, 503) - 150)*p%x_unit, i=1, p%n)/)/71)/))
        end do
        call put("calls", (/seen%calls/))
        call put("f", (/f/))
        call put("x", x(:p%n))
        if (p%x_unit /= 1 .or. p%f_unit /= 1) call put("units", (/p%x_unit, p%f_unit/))
        call put("probe", (/probe/))
        call put("path", seen%path(:seen%marks))
        call put("monitor", (/seen%reports, seen%watched/))
        if (p%shows_points) call put("points", seen%points(:min(p%n*seen%calls, most_shown)))
    end subroutine put_result

    function value_at(point) result(value)
        real(wp), intent(in) :: point(:)
        real(wp) :: value

        value = p%offset + (p%f_unit*objective(p%name, point/p%x_unit))
    end function value_at

    subroutine objfun(n, point, value, iuser, ruser, inform)
        integer, intent(in) :: n
        real(wp), intent(in) :: point(n)
        real(wp), intent(out) :: value
        integer, intent(inout) :: iuser(*)
        real(wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        if (seen%calls == 2**(seen%marks + 1) .and. seen%marks < size(seen%path)) then
            seen%marks = seen%marks + 1
            seen%path(seen%marks) = seen%path(seen%marks - 1)
        end if
        seen%calls = seen%calls + 1
        call mix(seen%path(seen%marks), point)
        if (n*seen%calls <= most_shown) seen%points(n*(seen%calls - 1) + 1:n*seen%calls) = point
        value = value_at(point)
        inform = merge(p%inform, 0, seen%calls == p%objfun_stop)
        if (seen%calls >= most_calls) inform = -1
    end subroutine objfun

    subroutine mcs_objfun(n, point, value, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, nstate
        real(wp), intent(in) :: point(n)
        real(wp), intent(out) :: value
        integer, intent(inout) :: iuser(*)
        real(wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        if (nstate == 1) seen%first_calls = seen%first_calls + 1
        call objfun(n, point, value, iuser, ruser, inform)
    end subroutine mcs_objfun

    subroutine monit(n, ncall, xbest, icount, ninit, rows, lengths, starts, nbaskt, xbaskt, boxl, &
            boxu, nstate, iuser, ruser, inform)
        integer, intent(in) :: n, ncall, icount(6), ninit, lengths(n), starts(n), nbaskt, nstate
        real(wp), intent(in) :: xbest(n), rows(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
        integer, intent(inout) :: iuser(*)
        real(wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        call watch((/boxl, boxu/), inform)
        seen%states(min(seen%reports, 3):) = nstate
        seen%counters = (/ncall, icount, nbaskt/)
    end subroutine monit

    subroutine monfun(n, nf, point, value, rho, iuser, ruser, inform)
        integer, intent(in) :: n, nf
        real(wp), intent(in) :: point(n), value, rho
        integer, intent(inout) :: iuser(*)
        real(wp), intent(inout) :: ruser(*)
        integer, intent(out) :: inform

        call watch((/real(nf, wp), point, value, rho/), inform)
    end subroutine monfun

    subroutine watch(values, inform)
        real(wp), intent(in) :: values(:)
        integer, intent(out) :: inform

        seen%reports = seen%reports + 1
        call mix(seen%watched, values)
        inform = merge(p%inform, 0, seen%reports == p%monitor_stop)
    end subroutine watch
end module conformance_solves

! The cases of the option routines. Files go through X04ACF, since a library that was built with
! another compiler does not share the program's units.
module conformance_options
    use conformance_report, only: begin_case, end_case, put, wp
    use conformance_solves, only: comm, initialise, pose, quiet, run_e05jbf
    implicit none
    private
    public :: try_options
    external :: e05jaf, e05jcf, e05jdf, e05jef, e05jff, e05jgf, e05jjf, e05jkf, e05jlf
    external :: x04abf, x04acf, x04adf, x04baf
    integer, external :: e05jhf

    integer, parameter :: lcomm = 100, unit = 41
    character(len=*), parameter :: file = "nag_compat_conformance.tmp"
    ! The integer options, the real ones, those that are ON or OFF, and the rest.
    character(len=*), parameter :: keywords = "Static Limit|Function Evaluations Limit|" &
        //"Local Searches Limit|Splits Limit|Target Objective Value|Infinite Bound Size|" &
        //"Local Searches Tolerance|Target Objective Error|Target Objective Safeguard|" &
        //"Local Searches|Repeatability|Maximize|Minimize|Nolist|Defaults|Static"
    integer, parameter :: static = 1, last_integer = 4, goal = 5, infinity = 6, last_real = 9, &
        searches = 10, last_switch = 11

contains

    subroutine try_options()
        integer :: ifails(4), k

        call pose("bowl", 3, -1, 2)
        do k = 1, last_switch
            ! Later Marks know the defaults that depend on N only after a solve.
            call initialise(3)
            call run_e05jbf(ifails(1))
            call put_option("default."//item(keywords, k), k, ifails(:1), .true.)
            call try_limits(k, trim(item(keywords, k)))
        end do
        do k = 1, items(keywords)
            call initialise(2)
            call try_routines(item(keywords, k), trim(item(keywords, k)), lcomm)
        end do
        call try_routines("short COMM", "Static Limit", lcomm - 1)
        comm = 0
        call try_routines("no E05JAF", "Static Limit", lcomm)
        call try_texts(static, "", "static limit 7|STATIC   LIMIT=7|Static Limit|")
        call try_texts(static, "Static Limit = ", "+7|0|7.0|1e1|seven|7 8|7,5|7 * note|= 7")
        call try_texts(goal, "Target Objective Value ", "2|-1.5D0|1.5e-1|.5|5.|1.5+1|1,5|3/2|" &
            //"3*2|low|0.123456789012345|1."//repeat("0", 39))
        call try_texts(searches, "Local Searches", " = OFF| off| = No| = 0|")
        call try_file("plain", "Begin|Static Limit = 7|End")
        call try_file("comments", "Title|begin here|* note||  Static Limit 7 * note|END")
        call try_file("80 columns", "Begin|Static Limit ="//repeat(" ", 65)//"7|End")
        call try_file("Defaults", "Begin|Static Limit = 7|Defaults|End")
        call try_file("no Begin", "Static Limit = 7|End")
        call try_file("no End", "Begin|Static Limit = 7")
        call try_file("bad keyword", "Begin|Static Limit = 7|Static = 8|End")
        call try_file("bad range", "Begin|Local Searches Limit = 0|Static Limit = 7|End")
        call try_file("bad number", "Begin|Static Limit = seven|End")
        call try_echo("List|static limit 7|Static = 7|Maximize|Nolist|Splits Limit = 9|List|" &
            //"Target Objective Value = -1.5D0|Defaults|Minimize|List")
        ifails = quiet
        call x04acf(unit, file, 3, ifails(1))
        call x04acf(unit, file, 0, ifails(2))
        call x04adf(unit, ifails(3))
        call e05jaf(2, comm, lcomm - 1, ifails(4))
        call delete_file()
        call put_option("ifail.bad mode, no file, no unit, short COMM", 0, ifails, .false.)
    end subroutine try_options

    ! Make a case of some IFAIL values, and of the state in which they have left option k, if any.
    subroutine put_option(name, k, ifails, has_default)
        character(len=*), intent(in) :: name
        integer, intent(in) :: k, ifails(:)
        logical, intent(in) :: has_default
        character(len=3) :: switch
        real(wp) :: number
        integer :: ifail, is_set, whole

        call begin_case(name)
        if (.not. has_default) call put("ifail", ifails)
        is_set = 0
        ifail = quiet
        if (k > 0) is_set = e05jhf(trim(item(keywords, k)), comm, lcomm, ifail)
        if (ifail == 0) call put("set", (/is_set/))
        if (ifail == 0 .and. (is_set == 1 .or. has_default)) then
            ifail = quiet
            if (k <= last_integer) then
                call e05jkf(trim(item(keywords, k)), whole, comm, lcomm, ifail)
                if (ifail == 0) call put("value", (/whole/))
            else if (k <= last_real) then
                call e05jlf(trim(item(keywords, k)), number, comm, lcomm, ifail)
                if (ifail == 0) call put("value", (/number/))
            else if (k <= last_switch) then
                call e05jjf(trim(item(keywords, k)), switch, comm, lcomm, ifail)
                if (ifail == 0) call put("value", switch)
            end if
        end if
        call end_case()
    end subroutine put_option

    ! Set an option to values on both sides of each end of its range.
    subroutine try_limits(k, keyword)
        integer, intent(in) :: k
        character(len=*), intent(in) :: keyword
        character(len=3), parameter :: switches(5) = (/"ON ", "off", "Yes", "O  ", "   "/)
        integer, parameter :: wholes(5) = (/2147483647, 1, 0, -1, -2147483647/)
        real(wp) :: low, high, numbers(5)
        integer :: i, ifails(5)

        low = merge(scale(1.0_wp, 256), epsilon(low), k == infinity)
        high = scale(1.0_wp, 512)
        numbers = (/low, nearest(low, -1.0_wp), low/2, nearest(high, -1.0_wp), high/)
        ifails = quiet
        do i = 1, size(ifails)
            if (k <= last_integer) then
                call e05jff(keyword, wholes(i), comm, lcomm, ifails(i))
            else if (k <= last_real) then
                call e05jgf(keyword, numbers(i), comm, lcomm, ifails(i))
            else
                call e05jef(keyword, switches(i), comm, lcomm, ifails(i))
            end if
        end do
        call put_option("ifail.limits of "//keyword, k, ifails, .false.)
    end subroutine try_limits

    ! Give a keyword to E05JDF and the routines after it, whatever its type.
    subroutine try_routines(name, keyword, length)
        character(len=*), intent(in) :: name, keyword
        integer, intent(in) :: length
        character(len=3) :: switch
        real(wp) :: number
        integer :: ifails(8), whole

        ifails = quiet
        call e05jdf(keyword//" = 7", comm, length, ifails(1))
        call e05jef(keyword, "ON", comm, length, ifails(2))
        call e05jff(keyword, 7, comm, length, ifails(3))
        call e05jgf(keyword, 7.0_wp, comm, length, ifails(4))
        whole = e05jhf(keyword, comm, length, ifails(5))
        call e05jjf(keyword, switch, comm, length, ifails(6))
        call e05jkf(keyword, whole, comm, length, ifails(7))
        call e05jlf(keyword, number, comm, length, ifails(8))
        call put_option("ifail."//name, 0, ifails, .false.)
    end subroutine try_routines

    subroutine try_texts(k, start, endings)
        integer, intent(in) :: k
        character(len=*), intent(in) :: start, endings
        integer :: i, ifail

        do i = 1, items(endings)
            call initialise(2)
            ifail = quiet
            call e05jdf(start//trim(item(endings, i))//" ", comm, lcomm, ifail)
            call put_option("text."//start//item(endings, i), k, (/ifail/), .false.)
        end do
    end subroutine try_texts

    subroutine try_file(name, lines)
        character(len=*), intent(in) :: name, lines
        integer :: i, ifails(5)

        ifails = quiet
        call x04acf(unit, file, 1, ifails(1))
        if (ifails(1) /= 0) return
        do i = 1, items(lines)
            call x04baf(unit, item(lines, i))
        end do
        call x04adf(unit, ifails(2))
        call initialise(2)
        call x04acf(unit, file, 0, ifails(3))
        if (ifails(3) == 0) call e05jcf(unit, comm, lcomm, ifails(4))
        call x04adf(unit, ifails(5))
        call delete_file()
        call put_option("text.file, "//name, static, ifails(4:4), .false.)
    end subroutine try_file

    subroutine try_echo(texts)
        character(len=*), intent(in) :: texts
        character(len=120) :: line
        integer :: advisory, former, i, ifails(20), status

        ifails = quiet
        call x04acf(unit, file, 1, ifails(20))
        if (ifails(20) /= 0) return
        call initialise(2)
        call x04abf(0, former)
        advisory = unit
        call x04abf(1, advisory)
        do i = 1, items(texts)
            call e05jdf(trim(item(texts, i)), comm, lcomm, ifails(i))
        end do
        call e05jef("Local Searches", "off", comm, lcomm, ifails(i))
        call e05jff("Static Limit", 8, comm, lcomm, ifails(i + 1))
        call e05jgf("Target Objective Error", 0.125_wp, comm, lcomm, ifails(i + 2))
        call x04abf(1, former)
        call x04adf(unit, ifails(i + 3))
        call begin_case("echo.List")
        open (unit, file=file, status="old", action="read", iostat=status)
        do i = 1, 100
            if (status == 0) read (unit, "(a)", iostat=status) line
            if (status == 0) call put("line", line)
        end do
        close (unit, iostat=status)
        call delete_file()
        call end_case()
    end subroutine try_echo

    subroutine delete_file()
        integer :: status

        open (unit, file=file, status="old", iostat=status)
        if (status == 0) close (unit, status="delete", iostat=status)
    end subroutine delete_file

    ! Fortran 90 has no array of texts of unequal length, so bars divide the items of a list.
    function items(list)
        character(len=*), intent(in) :: list
        integer :: items, i

        items = 1 + count((/(list(i:i) == "|", i=1, len(list))/))
    end function items

    function item(list, k)
        character(len=*), intent(in) :: list
        integer, intent(in) :: k
        character(len=len(list)) :: item
        integer :: i

        item = list
        do i = 2, k
            item = item(index(item, "|") + 1:)
        end do
        item = item(:index(item//"|", "|") - 1)
    end function item
end module conformance_options

program conformance
    use conformance_options, only: try_options
    use conformance_report, only: end_report, wp
    use conformance_solves, only: find_library, has_later_rules, is_nag_compat, p, pose, &
        solve_globally, solve_locally
    implicit none
    ! Beyond the default Infinite Bound Size.
    real(wp), parameter :: infinite = 1.0e78_wp

    call find_library()
    write (*, "(a)") "nag-compat conformance report, format 1"
    write (*, "(2a)") "library: ", trim(merge("nag_compat", "other     ", is_nag_compat))
    call try_options()
    call try_classic("camel", 2, -3, 2)
    call try_classic("goldstein", 2, -2, 2)
    call try_classic("shekel5", 4, 0, 10)
    call try_classic("shekel7", 4, 0, 10)
    call try_classic("shekel10", 4, 0, 10)
    call try_classic("rosenbrock", 3, -2, 3)
    call try_classic("wells", 1, -2, 3)
    call try_classic("wells", 6, -3, 4)
    call try_constants()
    call try_lists()
    call try_stops()
    call try_arguments()
    call try_fixed_variables()
    call try_e04jcf()
    ! Last, since NAG does not say that its solvers survive these.
    call try_extremes()
    call end_report()

contains

    subroutine try_classic(name, n, lower, upper)
        character(len=*), intent(in) :: name
        integer, intent(in) :: n, lower, upper

        call pose(name, n, lower, upper)
        call solve_globally("global."//name//" "//digit(n), "Local Searches = OFF")
        call solve_globally("local."//name//" "//digit(n))
        if (n > 1) call solve_locally("bobyqa."//name//" "//digit(n))
    end subroutine try_classic

    ! On a bowl the model is exact, so the points show the divisor of its Hessian. The slopes fall
    ! as the unit of X grows or that of F shrinks, and pass any threshold on the way.
    subroutine try_constants()
        integer :: k

        call pose("bowl", 2, -1, 2)
        p%shows_points = .true.
        call solve_globally("divisor.points", "Splits Limit = 5", "Static Limit = 1")
        do k = 1, 3
            call pose("bowl", k + 1, -10**k, 2*10**k)
            call solve_globally("divisor.box 1e"//digit(k))
        end do
        do k = 2, 7
            call pose("bowl", 3, -1, 2, real(10**k, wp))
            call solve_globally("slope.X unit 1e"//digit(k))
        end do
        do k = 3, 9, 2
            call pose("bowl", 3, -1, 2)
            p%f_unit = 1/real(10**k, wp)
            call solve_globally("slope.F unit 1e-"//digit(k))
        end do
        call pose("bowl", 3, -1, 2, 1.0e-4_wp)
        p%offset = 1000
        call solve_globally("slope.offset")
    end subroutine try_constants

    subroutine try_lists()
        character(len=6) :: subject
        integer :: ibound, iinit

        ! IBOUND = 4 stands for 0, with a finite, a half-open and a free variable.
        do ibound = 0, 4
            do iinit = 0, 4
                call pose("wells", merge(3, 2, ibound == 4), -2, 3)
                p%ibound = mod(ibound, 4)
                p%iinit = iinit
                p%sdlist = merge(192, 5, iinit == 2)
                p%numpts = 4
                p%shows_list = .true.
                p%bu(2) = merge(infinite, 2.5_wp, ibound == 4)
                p%bl(3) = -infinite
                p%bu(3) = infinite
                if (ibound == 2) p%list = p%list + 1
                subject = merge("open  ", "list  ", iinit == 2 .or. mod(ibound, 3) /= 0)
                if (iinit == 4) subject = "random"
                call solve_globally(trim(subject)//".IBOUND "//digit(ibound)//" IINIT " &
                    //digit(iinit), "Repeatability = ON")
            end do
        end do
    end subroutine try_lists

    subroutine try_stops()
        integer :: k

        call pose("wells", 2, -2, 3)
        call solve_globally("stop.target", "Target Objective Value = -0.1787")
        call solve_globally("stop.near target", "Target Objective Value = -0.3", &
            "Target Objective Error = 0.5")
        call solve_globally("stop.safeguard", "Target Objective Value = -1.0", &
            "Target Objective Safeguard = 2.0")
        call solve_globally("stop.no box", "Target Objective Value = -9.0", "Splits Limit = 5")
        call solve_globally("stop.1 call", "Function Evaluations Limit = 1")
        call solve_globally("stop.30 calls", "Function Evaluations Limit = 30")
        call solve_globally("stop.static", "Static Limit = 1")
        call pose("wells", 2, -1, 1)
        call solve_globally("stop.Maximize", "Maximize")
        call solve_globally("stop.high target", "Maximize", "Target Objective Value = 5.01")
        call pose("rosenbrock", 2, -2, 3)
        call solve_globally("stop.local limit", "Local Searches Limit = 2")
        call solve_globally("stop.local tolerance", "Local Searches Tolerance = 0.1")
        do k = 1, 5
            call pose("wells", 2, -2, 3)
            p%objfun_stop = merge(4**(k - 1), 0, k <= 3)
            p%monitor_stop = merge(2*k - 7, 0, k > 3)
            call solve_globally("inform.E05JBF "//digit(k))
            call solve_locally("inform.E04JCF "//digit(k))
        end do
        p%objfun_stop = 3
        p%inform = 1
        call solve_globally("inform.E05JBF positive")
        call solve_locally("inform.E04JCF positive")
    end subroutine try_stops

    subroutine try_arguments()
        character(len=*), parameter :: faults(16) = (/"LCOMM  ", "N      ", "IBOUND ", "IINIT  ", &
            "SDLIST ", "SDLIST2", "BL     ", "NUMPTS ", "INITPT ", "LIST   ", "outside", &
            "endless", "NPT    ", "RHOBEG ", "RHOEND ", "MAXCAL "/)
        integer :: k

        do k = 1, size(faults)
            call pose("bowl", 2, -1, 2)
            p%iinit = 3
            select case (faults(k))
            case ("LCOMM"); p%lcomm = 99
            case ("N"); p%n = 0
            case ("IBOUND"); p%ibound = 4
            case ("IINIT"); p%iinit = 5
            case ("SDLIST"); p%sdlist = 2
            case ("SDLIST2"); p%iinit = 2
            case ("BL"); p%bl(2) = 3
            case ("NUMPTS"); p%numpts = 2
            case ("INITPT"); p%initpt = 0
            case ("LIST"); p%list(2) = p%list(1)
            case ("outside"); p%list(3) = 3
            case ("endless"); p%list(3) = infinite; p%bu = infinite
            case ("NPT"); p%npt = 7
            case ("RHOBEG"); p%rhobeg = 2
            case ("RHOEND"); p%rhoend = epsilon(p%rhoend)/4
            case ("MAXCAL"); p%maxcal = 0
            end select
            if (k <= 12) call solve_globally("argument."//faults(k))
            if (k > 12) call solve_locally("argument."//faults(k))
        end do
        call solve_globally("argument.Splits Limit", "Splits Limit = 4")
    end subroutine try_arguments

    ! Mark 22 knows only the last, and refuses it.
    subroutine try_fixed_variables()
        integer :: k

        do k = merge(0, 3, has_later_rules), 3
            call pose("bowl", 3, -1, 2)
            p%bu(2) = p%bl(2)
            p%n_for_e05jaf = k
            p%shows_list = .true.
            call solve_globally("fixed.E05JAF given "//digit(k))
        end do
        p%npt = 5
        call solve_locally("bobyqa.fixed")
    end subroutine try_fixed_variables

    subroutine try_e04jcf()
        integer :: n

        do n = 2, 8, 3
            call pose("wells", n, -2, 2)
            p%npt = n + 2
            call solve_locally("bobyqa.least NPT "//digit(n))
            p%npt = (n + 1)*(n + 2)/2
            call solve_locally("bobyqa.most NPT "//digit(n))
            call pose("bowl", n, 0, 1)
            call solve_locally("bobyqa.on bounds "//digit(n))
        end do
        call pose("rosenbrock", 2, -3, 2, 1.0e3_wp)
        call solve_locally("bobyqa.X unit 1e3")
        p%maxcal = 12
        call solve_locally("bobyqa.MAXCAL")
    end subroutine try_e04jcf

    subroutine try_extremes()
        character(len=*), parameter :: names(3) = (/"wall", "huge", "nan "/)
        integer :: k

        call pose("constant", 2, -1, 2)
        call solve_globally("rare.E05JBF constant")
        call solve_locally("rare.E04JCF constant")
        call pose("rosenbrock", 4, -2, 3)
        p%offset = 1
        p%rhoend = epsilon(p%rhoend)
        call solve_locally("rare.E04JCF tiny RHOEND")
        call pose("ramp", 2, -1, 2)
        p%bu = infinite
        p%maxcal = 200
        call solve_globally("rare.E05JBF unbounded")
        call solve_locally("rare.E04JCF unbounded")
        do k = 1, size(names)
            call pose(names(k), 2, -1, 2)
            call solve_globally("bad.E05JBF "//names(k))
            call solve_locally("bad.E04JCF "//names(k))
        end do
    end subroutine try_extremes

    function digit(k)
        integer, intent(in) :: k
        character(len=1) :: digit

        digit = achar(iachar("0") + k)
    end function digit
end program conformance
