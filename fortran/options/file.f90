!> Options files: any lines, a line that starts with Begin, one option a line, and End.
module nag_compat_option_file
    use, intrinsic :: iso_fortran_env, only: compiler_version
    use nag_compat_failure, only: fail, failure, whole_file
    use nag_compat_line_reader, only: end_of_file, line_number, line_read, line_reader, &
        line_too_long, read_line, unreadable
    use nag_compat_option_parser, only: apply_words
    use nag_compat_option_table, only: bad_file
    use nag_compat_option_words, only: first_word, line_limit, plain_words, quoted, word_list
    use nag_compat_options, only: option_set
    use nag_compat_text, only: filled, text, upper_case
    implicit none
    private
    public :: read_options

    !> The greatest number of lines up to and including End.
    integer, parameter :: line_count_limit = 100000

    !> The lines on a Fortran unit. The C interface extends it to read C's files.
    type, public :: options_file
        type(line_reader) :: reader
        !> The number of the latest line, or 0 before the first.
        integer :: number = 0
    contains
        procedure :: next_line => next_line_of_unit
    end type options_file

contains

    !> Read one block of options and leave the file after its End line. After an error the
    !> options are only partly set, and must not be stored.
    subroutine read_options(options, file, error)
        type(option_set), intent(inout) :: options
        class(options_file), intent(inout) :: file
        type(failure), intent(out) :: error
        type(word_list) :: words
        type(failure) :: line_error
        logical :: begun

        begun = .false.
        ! next_words fails once the limit on lines is passed.
        do while (error%code == 0)
            call next_words(file, begun, words, error)
            if (error%code /= 0 .or. words%length == 0) cycle
            if (.not. begun) then
                begun = starts_with(words, "BEGIN")
            else if (starts_with(words, "END")) then
                exit
            else
                call apply_words(options, words, line_error)
                if (line_error%code /= 0) call fail_at_line(file, line_error%code, &
                                                            line_error%message, error)
            end if
        end do
    end subroutine read_options

    subroutine next_words(file, begun, words, error)
        class(options_file), intent(inout) :: file
        logical, intent(in) :: begun
        type(word_list), intent(out) :: words
        type(failure), intent(out) :: error
        integer :: outcome

        call file%next_line(outcome, error)
        select case (outcome)
        case (line_read)
            call plain_words(file%reader%line(:file%reader%length), words)
            if (file%number > line_count_limit) call fail_at_line(file, bad_file, &
                filled("End must come within {} lines.", text(line_count_limit)), error)
        case (line_too_long)
            call fail_at_line(file, bad_file, &
                filled("A line may have at most {} bytes.", text(line_limit)), error)
        case (end_of_file)
            call fail(error, bad_file, filled("The options file ended with no {} line.", &
                      merge("End  ", "Begin", begun)), &
                      "The options must stand between a Begin line and an End line.")
        case default
            continue
        end select
        if (error%code /= 0) error%culprit = whole_file
    end subroutine next_words

    !> Put the next line in the reader. If the outcome is `unreadable`, the error says why.
    subroutine next_line_of_unit(file, outcome, error)
        class(options_file), intent(inout) :: file
        integer, intent(out) :: outcome
        type(failure), intent(out) :: error

        associate (unit => file%reader%unit)
            outcome = unreadable
            if (file%number == 0) call check_connected(unit, error)
            if (error%code /= 0) return
            call read_line(file%reader, outcome)
            file%number = line_number(file%reader)
            if (outcome == unreadable) call fail(error, bad_file, filled("IOPTS is {}, and that " &
                //"unit cannot be read as text.", text(unit)), file%reader%complaint)
        end associate
    end subroutine next_line_of_unit

    !> Reading a unit that is not open would create fort.N, but some programs rely on one that
    !> exists. A unit of another run-time library cannot be told from one that is not open.
    subroutine check_connected(unit, error)
        integer, intent(in) :: unit
        type(failure), intent(out) :: error
        character(len=*), parameter :: compiler = compiler_version()
        integer :: stat
        logical :: found

        inquire (unit=unit, opened=found, iostat=stat)
        if (stat /= 0) found = .false.
        if (.not. found .and. unit >= 0) then
            inquire (file=filled("fort.{}", text(unit)), exist=found, iostat=stat)
            if (stat /= 0) found = .false.
        end if
        if (.not. found) call fail(error, bad_file, &
            filled("IOPTS is {}, and that unit is not open.", text(unit)), &
            filled("Open the options file first, with X04ACF for example. If the program has " &
            //"opened it, then the unit belongs to another compiler's run-time library, which " &
            //"this library cannot see. Make the library again with FC set to the program's " &
            //"compiler. This one is from {}.", compiler))
    end subroutine check_connected

    pure logical function starts_with(words, marker)
        type(word_list), intent(in) :: words
        character(len=*), intent(in) :: marker
        character(len=len("BEGIN") + 1) :: head

        head = words%chars(:first_word(words%chars(:words%length)))
        starts_with = upper_case(head) == marker
    end function starts_with

    pure subroutine fail_at_line(file, code, message, error)
        class(options_file), intent(in) :: file
        integer, intent(in) :: code
        character(len=*), intent(in) :: message
        type(failure), intent(out) :: error

        call fail(error, code, filled("At line {} of the options file: {}", &
                  text(file%number), quoted(file%reader%line(:file%reader%length))), message)
    end subroutine fail_at_line
end module nag_compat_option_file
