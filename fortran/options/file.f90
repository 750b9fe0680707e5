!> Options files: any lines, a line that starts with Begin, one option a line, and End.
module nag_compat_option_file
    use nag_compat_failure, only: fail, failure
    use nag_compat_line_reader, only: end_of_file, line_number, line_read, line_reader, &
        line_too_long, read_line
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

contains

    !> Read one block of options and leave the unit after its End line. After an error the
    !> options are only partly set, and must not be stored.
    subroutine read_options(options, unit, error)
        type(option_set), intent(inout) :: options
        integer, intent(in) :: unit
        type(failure), intent(out) :: error
        type(line_reader) :: reader
        type(word_list) :: words
        type(failure) :: line_error
        logical :: begun

        if (.not. is_connected(unit)) then
            call fail(error, bad_file, &
                      filled("IOPTS is {}, and that unit is not open.", text(unit)), &
                      "Open the options file first, with X04ACF for example.")
            return
        end if
        reader%unit = unit
        begun = .false.
        ! next_words fails once the limit on lines is passed.
        do while (error%code == 0)
            call next_words(reader, begun, words, error)
            if (error%code /= 0 .or. words%length == 0) cycle
            if (.not. begun) then
                begun = starts_with(words, "BEGIN")
            else if (starts_with(words, "END")) then
                exit
            else
                call apply_words(options, words, line_error)
                if (line_error%code /= 0) call fail_at_line(reader, line_error%code, &
                                                            line_error%message, error)
            end if
        end do
    end subroutine read_options

    !> Reading a unit that is not open would create fort.N, but some programs rely on one that
    !> exists.
    logical function is_connected(unit)
        integer, intent(in) :: unit
        integer :: stat

        inquire (unit=unit, opened=is_connected, iostat=stat)
        if (stat /= 0) is_connected = .false.
        if (is_connected .or. unit < 0) return
        inquire (file=filled("fort.{}", text(unit)), exist=is_connected, iostat=stat)
        if (stat /= 0) is_connected = .false.
    end function is_connected

    subroutine next_words(reader, begun, words, error)
        type(line_reader), intent(inout) :: reader
        logical, intent(in) :: begun
        type(word_list), intent(out) :: words
        type(failure), intent(out) :: error
        integer :: outcome

        call read_line(reader, outcome)
        select case (outcome)
        case (line_read)
            call plain_words(reader%line(:reader%length), words)
            if (line_number(reader) > line_count_limit) call fail_at_line(reader, bad_file, &
                filled("End must come within {} lines.", text(line_count_limit)), error)
        case (line_too_long)
            call fail_at_line(reader, bad_file, &
                filled("A line may have at most {} bytes.", text(line_limit)), error)
        case (end_of_file)
            call fail(error, bad_file, filled("The options file ended with no {} line.", &
                      merge("End  ", "Begin", begun)), &
                      "The options must stand between a Begin line and an End line.")
        case default
            call fail(error, bad_file, filled("IOPTS is {}, and that unit cannot be read as " &
                      //"text.", text(reader%unit)), reader%complaint)
        end select
    end subroutine next_words

    pure logical function starts_with(words, marker)
        type(word_list), intent(in) :: words
        character(len=*), intent(in) :: marker
        character(len=len("BEGIN") + 1) :: head

        head = words%chars(:first_word(words%chars(:words%length)))
        starts_with = upper_case(head) == marker
    end function starts_with

    pure subroutine fail_at_line(reader, code, message, error)
        type(line_reader), intent(in) :: reader
        integer, intent(in) :: code
        character(len=*), intent(in) :: message
        type(failure), intent(out) :: error

        call fail(error, code, filled("At line {} of the options file: {}", &
                  text(line_number(reader)), quoted(reader%line(:reader%length))), message)
    end subroutine fail_at_line
end module nag_compat_option_file
