!> Lines of text from a unit that the caller has opened for formatted input, whatever the file's
!> line endings and the modes of its OPEN, and in UTF-16 as well as any encoding that extends ASCII.
!>
!> Fortran hides the bytes that end a record, so the end of each is put back as a line feed and
!> the result decoded as a stream. In UTF-16 such a byte may be half of another character, which
!> is then not taken for a line break. Nothing is read beyond the line that was asked for.
module nag_compat_line_reader
    use nag_compat_option_words, only: line_limit
    use nag_compat_text, only: upper_case
    implicit none
    private
    public :: line_number, read_line

    !> Outcomes of `read_line`.
    integer, parameter, public :: line_read = 0, end_of_file = 1, line_too_long = 2, &
        unreadable = 3

    integer, parameter :: undecided = 0, single_bytes = 1, little_endian = 2, big_endian = 3
    integer, parameter :: tab = 9, line_feed = 10, carriage_return = 13, no_more = -1
    integer, parameter :: chunk = 256
    !> A RECL of this or more is the compiler's way to say that the OPEN gave none.
    integer, parameter :: unlimited = 2**30
    !> The most bytes that are taken from a whole record: enough to show a line too long.
    integer, parameter :: record_limit = line_limit + 2
    !> A kind that holds any character, where the compiler has one.
    integer, parameter :: wide = merge(selected_char_kind("ISO_10646"), kind("a"), &
                                       selected_char_kind("ISO_10646") > 0)

    type, public :: line_reader
        integer :: unit
        !> The latest line. One in UTF-16 has been converted to UTF-8.
        character(len=line_limit + 3) :: line = ""
        integer :: length = 0
        !> The run-time library's account of an unreadable unit.
        character(len=200) :: complaint = ""
        integer, private :: outcome = line_read
        integer, private :: encoding = undecided
        !> Whether the unit was opened with RECL, and with ENCODING="UTF-8".
        logical, private :: has_recl = .false., unicode = .false.
        !> bytes(next:last) have been read from the unit, but not yet decoded.
        character(len=record_limit + 4), private :: bytes = ""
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

        if (reader%encoding == undecided) then
            call inquire_modes(reader)
            call detect_encoding(reader)
        end if
        reader%breaks = reader%breaks + 1
        reader%length = 0
        code = no_more
        do while (reader%length <= line_limit)
            call read_code(reader, code)
            if (code == no_more .or. code == line_feed .or. code == carriage_return) exit
            call append(code, reader%encoding /= single_bytes, reader%line, reader%length)
        end do
        if (reader%length > 0 .and. mod(reader%breaks, 2) == 1) reader%paired = .false.

        outcome = line_read
        if (reader%length > line_limit) outcome = line_too_long
        if (code == no_more .and. reader%length == 0) outcome = end_of_file
        if (reader%outcome == unreadable) outcome = unreadable
    end subroutine read_line

    subroutine inquire_modes(reader)
        type(line_reader), intent(inout) :: reader
        character(len=len("UNDEFINED")) :: encoding
        integer :: recl, stat

        inquire (reader%unit, recl=recl, encoding=encoding, iostat=stat)
        if (stat /= 0) return
        reader%has_recl = recl > 0 .and. recl < unlimited
        reader%unicode = encoding == "UTF-8"
    end subroutine inquire_modes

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
        integer :: attempt, waiting, stat
        logical :: ended

        do attempt = 1, wanted
            waiting = reader%last - reader%next + 1
            if (waiting >= wanted .or. reader%outcome /= line_read) return
            if (waiting == 1) reader%bytes(1:1) = reader%bytes(reader%last:reader%last)
            reader%next = 1
            reader%last = waiting
            if (needs_advancing_read(reader)) then
                call read_record(reader, stat)
                ended = stat == 0
            else
                call read_chunk(reader, stat)
                ended = is_iostat_eor(stat)
            end if
            if (ended) then
                call append(line_feed, .false., reader%bytes, reader%last)
            else if (stat /= 0) then
                reader%outcome = merge(end_of_file, unreadable, is_iostat_end(stat))
            end if
        end do
    end subroutine fill

    !> Non-advancing input has two faults in gfortran. On a UTF-8 unit SIZE counts bytes, where
    !> characters are meant. And what has been read since the last advancing statement counts
    !> against RECL, which would cut the record that the caller reads after the End line.
    pure logical function needs_advancing_read(reader)
        type(line_reader), intent(in) :: reader
        character(len=len("END")) :: tail
        integer :: start

        needs_advancing_read = reader%unicode
        start = reader%length - len(tail) + 1
        if (reader%unicode .or. .not. reader%has_recl .or. start < 1) return
        tail = reader%line(start:reader%length)
        needs_advancing_read = reader%encoding == single_bytes .and. upper_case(tail) == "END" &
            .and. verify(reader%line(:start - 1), " "//achar(tab)) == 0
    end function needs_advancing_read

    !> Add the next part of a record to the bytes. Here and below, PAD holds for one statement:
    !> without it, a unit opened with PAD="NO" gives nothing of a short record.
    subroutine read_chunk(reader, stat)
        type(line_reader), intent(inout) :: reader
        integer, intent(out) :: stat
        integer :: width, received

        ! With RECL, single bytes let End be seen before its record is over.
        width = merge(1, chunk, reader%has_recl)
        received = 0
        read (reader%unit, "(a)", advance="no", pad="yes", size=received, iostat=stat, &
              iomsg=reader%complaint) reader%bytes(reader%last + 1:reader%last + width)
        reader%last = reader%last + received
    end subroutine read_chunk

    !> Add the rest of a record to the bytes, without its trailing blanks.
    subroutine read_record(reader, stat)
        type(line_reader), intent(inout) :: reader
        integer, intent(out) :: stat
        character(len=record_limit, kind=wide) :: characters
        integer :: i

        if (reader%unicode) then
            read (reader%unit, "(a)", pad="yes", iostat=stat, iomsg=reader%complaint) characters
            if (stat /= 0) return
            do i = 1, len_trim(characters)
                if (reader%last >= record_limit) exit
                call append(ichar(characters(i:i)), .true., reader%bytes, reader%last)
            end do
        else
            i = reader%last
            read (reader%unit, "(a)", pad="yes", iostat=stat, iomsg=reader%complaint) &
                reader%bytes(i + 1:i + chunk)
            if (stat == 0) reader%last = i + len_trim(reader%bytes(i + 1:i + chunk))
        end if
    end subroutine read_record

    !> Add a byte to text(:length) or, with `as_utf8`, a character of up to three bytes.
    pure subroutine append(code, as_utf8, text, length)
        integer, intent(in) :: code
        logical, intent(in) :: as_utf8
        ! allow(assumed-size-character-intent)
        character(len=*), intent(inout) :: text
        integer, intent(inout) :: length
        integer, parameter :: replacement_character = int(z'FFFD')
        integer :: point

        point = min(code, replacement_character)
        if (.not. as_utf8 .or. point < 128) then
            text(length + 1:length + 1) = char(point)
            length = length + 1
        else if (point < 2048) then
            text(length + 1:length + 2) = char(192 + point/64)//char(128 + mod(point, 64))
            length = length + 2
        else
            text(length + 1:length + 3) = char(224 + point/4096)//char(128 + mod(point/64, 64))// &
                                          char(128 + mod(point, 64))
            length = length + 3
        end if
    end subroutine append
end module nag_compat_line_reader
