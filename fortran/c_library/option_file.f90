!> The lines of an options file that x04acc has opened.
module nag_compat_c_option_file
    use, intrinsic :: iso_c_binding, only: c_int
    use nag_compat_c_interop, only: c_integer
    use nag_compat_failure, only: fail, failure
    use nag_compat_line_reader, only: end_of_file, line_read, line_too_long, unreadable
    use nag_compat_option_file, only: options_file
    use nag_compat_option_table, only: bad_file
    use nag_compat_option_words, only: line_limit
    use nag_compat_text, only: filled, text
    implicit none
    private

    integer, parameter :: at_end = -1, line_feed = 10, carriage_return = 13
    !> Without these bytes, an option in UTF-16 is that option in ASCII.
    integer, parameter :: utf16_padding(*) = [0, 254, 255]

    type, extends(options_file), public :: c_options_file
        integer :: fileid = -1
        !> The latest byte that was not padding.
        integer :: previous = 0
    contains
        procedure :: next_line
    end type c_options_file

    interface
        integer(c_int) function next_byte(fileid) bind(c, name="nag_compat_c_next_byte")
            import :: c_int, c_integer
            implicit none
            integer(c_integer), value, intent(in) :: fileid
        end function next_byte
    end interface

contains

    !> Nothing is read beyond the end of the line, which is LF, CR or both.
    subroutine next_line(file, outcome, error)
        class(c_options_file), intent(inout) :: file
        integer, intent(out) :: outcome
        type(failure), intent(out) :: error
        integer :: byte, attempt
        logical :: second_of_pair

        file%number = file%number + 1
        associate (line => file%reader%line, length => file%reader%length)
            length = 0
            outcome = line_too_long
            do attempt = 1, 2*line_limit + 8
                byte = next_byte(file%fileid)
                if (any(byte == utf16_padding)) cycle
                second_of_pair = byte == line_feed .and. file%previous == carriage_return
                file%previous = byte
                if (second_of_pair) cycle
                if (byte < 0 .or. byte == line_feed .or. byte == carriage_return) then
                    outcome = merge(end_of_file, line_read, byte == at_end .and. length == 0)
                    exit
                end if
                length = length + 1
                line(length:length) = char(byte)
                if (length > line_limit) exit
            end do
        end associate
        if (byte >= at_end) return
        outcome = unreadable
        call fail(error, bad_file, filled("fileid is {}, and that file cannot be read.", &
            text(file%fileid)), "Open the options file first, with x04acc and mode 0.")
    end subroutine next_line
end module nag_compat_c_option_file
