!> Lines of text from a unit that the caller has opened for formatted input, whatever the file's
!> line endings, and in UTF-16 as well as any encoding that extends ASCII.
!>
!> Fortran hides the bytes that end a record, so the end of each is put back as a line feed and
!> the result decoded as a stream. In UTF-16 such a byte may be half of another character, which
!> is then not taken for a line break. Nothing is read beyond the line that was asked for.
module nag_compat_line_reader
    use nag_compat_option_words, only: line_limit
    implicit none
    private
    public :: line_number, read_line

    !> Outcomes of `read_line`.
    integer, parameter, public :: line_read = 0, end_of_file = 1, line_too_long = 2, &
        unreadable = 3

    integer, parameter :: undecided = 0, single_bytes = 1, little_endian = 2, big_endian = 3
    integer, parameter :: line_feed = 10, carriage_return = 13, no_more = -1
    integer, parameter :: chunk = 256

    type, public :: line_reader
        integer :: unit
        !> The latest line. One in UTF-16 has been converted to UTF-8.
        character(len=line_limit + 3) :: line = ""
        integer :: length = 0
        !> The run-time library's account of an unreadable unit.
        character(len=200) :: complaint = ""
        integer, private :: outcome = line_read
        integer, private :: encoding = undecided
        !> bytes(next:last) have been read from the unit, but not yet decoded.
        character(len=chunk + 2), private :: bytes = ""
        integer, private :: next = 1, last = 0
        !> The line breaks before the latest line, and whether they have all come in pairs.
        integer, private :: breaks = -1
        logical, private :: paired = .true.
    end type line_reader

contains

    !> The number of the latest line. In UTF-16, CR LF arrives as two breaks.
    pure integer function line_number(reader)
        type(line_reader), intent(in) :: reader

        line_number = reader%breaks + 1
        if (reader%encoding /= single_bytes .and. reader%paired) line_number = reader%breaks/2 + 1
    end function line_number

    subroutine read_line(reader, outcome)
        type(line_reader), intent(inout) :: reader
        integer, intent(out) :: outcome
        integer :: code

        if (reader%encoding == undecided) call detect_encoding(reader)
        reader%breaks = reader%breaks + 1
        reader%length = 0
        code = no_more
        do while (reader%length <= line_limit)
            call read_code(reader, code)
            if (code == no_more .or. code == line_feed .or. code == carriage_return) exit
            call append(reader, code)
        end do
        if (reader%length > 0 .and. mod(reader%breaks, 2) == 1) reader%paired = .false.

        outcome = line_read
        if (reader%length > line_limit) outcome = line_too_long
        if (code == no_more .and. reader%length == 0) outcome = end_of_file
        if (reader%outcome == unreadable) outcome = unreadable
    end subroutine read_line

    !> UTF-16 shows itself by a byte-order mark or, failing that, by a zero in its first two bytes.
    subroutine detect_encoding(reader)
        type(line_reader), intent(inout) :: reader
        integer :: first, second

        reader%encoding = single_bytes
        call fill(reader, 2)
        if (reader%last < 2) return
        first = ichar(reader%bytes(1:1))
        second = ichar(reader%bytes(2:2))
        if (second == 0 .or. (first == 255 .and. second == 254)) reader%encoding = little_endian
        if (first == 0 .or. (first == 254 .and. second == 255)) reader%encoding = big_endian
    end subroutine detect_encoding

    !> The next byte, or the next code unit of UTF-16.
    subroutine read_code(reader, code)
        type(line_reader), intent(inout) :: reader
        integer, intent(out) :: code
        integer :: width, first, second

        width = merge(1, 2, reader%encoding == single_bytes)
        call fill(reader, width)
        code = no_more
        if (reader%next + width - 1 > reader%last) return
        first = ichar(reader%bytes(reader%next:reader%next))
        second = ichar(reader%bytes(reader%next + width - 1:reader%next + width - 1))
        reader%next = reader%next + width
        select case (reader%encoding)
        case (little_endian)
            code = first + 256*second
        case (big_endian)
            code = 256*first + second
        case default
            code = first
        end select
    end subroutine read_code

    !> Have one or two bytes waiting, unless the file ends first. Each read adds at least one.
    subroutine fill(reader, wanted)
        type(line_reader), intent(inout) :: reader
        integer, intent(in) :: wanted
        integer :: attempt, waiting, received, stat

        do attempt = 1, wanted
            waiting = reader%last - reader%next + 1
            if (waiting >= wanted .or. reader%outcome /= line_read) return
            if (waiting == 1) reader%bytes(1:1) = reader%bytes(reader%last:reader%last)
            received = 0
            read (reader%unit, "(a)", advance="no", size=received, iostat=stat, &
                  iomsg=reader%complaint) reader%bytes(waiting + 1:waiting + chunk)
            reader%next = 1
            reader%last = waiting + received
            if (is_iostat_eor(stat)) then
                reader%last = reader%last + 1
                reader%bytes(reader%last:reader%last) = achar(line_feed)
            else if (stat /= 0) then
                reader%outcome = merge(end_of_file, unreadable, is_iostat_end(stat))
            end if
        end do
    end subroutine fill

    pure subroutine append(reader, code)
        type(line_reader), intent(inout) :: reader
        integer, intent(in) :: code

        associate (tail => reader%line(reader%length + 1:reader%length + 3))
            if (reader%encoding == single_bytes .or. code < 128) then
                tail = char(code)
                reader%length = reader%length + 1
            else if (code < 2048) then
                tail = char(192 + code/64)//char(128 + mod(code, 64))
                reader%length = reader%length + 2
            else
                tail = char(224 + code/4096)//char(128 + mod(code/64, 64))// &
                       char(128 + mod(code, 64))
                reader%length = reader%length + 3
            end if
        end associate
    end subroutine append
end module nag_compat_line_reader
