!> The IFAIL convention: how an error becomes a code, a message and, on request, a stop.
module nag_compat_failure
    use nag_compat_host, only: nag_compat_halt
    use nag_compat_text, only: message_length
    use nag_compat_units, only: error_unit, write_record
    implicit none
    private
    public :: fail, fail_for_memory, report

    integer, parameter :: ifail_no_memory = -999
    character(len=*), parameter :: prefix = " ** "
    !> Records on the error unit have at most 80 characters.
    integer, parameter :: line_width = 80 - len(prefix)

    !> What was at fault. NAG's C interface has a code for each, where they share one IFAIL.
    integer, parameter, public :: no_culprit = 0, one_integer = 1, two_integers = 2, &
        one_real = 3, two_reals = 4, close_bounds = 5, whole_file = 6

    !> The outcome of a routine. Code 0 is success, and then the message is undefined.
    type, public :: failure
        integer :: code = 0
        integer :: culprit = no_culprit
        !> Whether it is one that NAG's routine would not have had, and so must stop no program.
        logical :: is_advice = .false.
        character(len=message_length) :: message
    end type failure

contains

    !> Record an error: what was found and, on a line of its own, the constraint or the remedy.
    pure subroutine fail(error, code, finding, remedy, culprit)
        type(failure), intent(out) :: error
        integer, intent(in) :: code
        character(len=*), intent(in) :: finding
        character(len=*), intent(in), optional :: remedy
        integer, intent(in), optional :: culprit
        integer :: last

        error%code = code
        if (present(culprit)) error%culprit = culprit
        ! Joined in place, since a concatenation would allocate.
        error%message = finding
        last = len_trim(error%message)
        if (present(remedy) .and. last < message_length) then
            error%message(last + 1:last + 1) = new_line("a")
            error%message(last + 2:) = remedy
        end if
    end subroutine fail

    pure subroutine fail_for_memory(error)
        type(failure), intent(out) :: error

        call fail(error, ifail_no_memory, "There is not enough memory for this problem.")
    end subroutine fail_for_memory

    !> Set IFAIL from an outcome. If that is an error, then IFAIL on entry says what else to do:
    !> nothing if it is positive, print if it is negative, print and stop if it is zero. Advice
    !> is then printed as a warning, and IFAIL stays zero.
    subroutine report(routine, error, ifail)
        !> The routine's name in lower case.
        character(len=6), intent(in) :: routine
        type(failure), intent(in) :: error
        integer, intent(inout) :: ifail
        character(len=80) :: line
        integer :: mode

        if (error%code == 0) then
            ifail = 0
            return
        end if
        mode = ifail
        ifail = error%code
        if (mode > 0) return

        call write_wrapped(error%message(:len_trim(error%message)))
        if (mode == 0 .and. error%is_advice) then
            write (line, "(4a, i0)") prefix, "WARNING from routine ", routine, &
                ": IFAIL is 0 in place of ", error%code
            call write_record(error_unit, line)
            ifail = 0
            return
        end if
        write (line, "(4a, i6)") prefix, "ABNORMAL EXIT from NAG Library routine ", routine, &
            ": IFAIL =", error%code
        call write_record(error_unit, line)
        if (mode < 0) then
            call write_record(error_unit, prefix//"NAG soft failure - control returned")
        else
            call write_record(error_unit, prefix//"NAG hard failure - execution terminated")
            call nag_compat_halt(error%message(:len_trim(error%message)))
        end if
    end subroutine report

    !> Write a message, breaking it at its newlines and, where a line is too long, at a blank.
    subroutine write_wrapped(message)
        character(len=*), intent(in) :: message
        character(len=len(prefix) + line_width) :: line
        integer :: first, last, length, skipped

        first = 1
        do while (first <= len(message))
            last = min(first + line_width, len(message))
            skipped = 1
            length = index(message(first:last), new_line("a")) - 1
            if (length < 0 .and. last - first < line_width) length = last - first + 1
            if (length < 0) length = index(message(first:last), " ", back=.true.) - 1
            if (length < 0) then
                length = line_width
                skipped = 0
            end if
            line = prefix
            line(len(prefix) + 1:) = message(first:first + length - 1)
            call write_record(error_unit, line)
            first = first + length + skipped
        end do
    end subroutine write_wrapped
end module nag_compat_failure
