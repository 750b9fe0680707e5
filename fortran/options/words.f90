!> One line of option text as a list of words, and the keyword that they spell.
module nag_compat_option_words
    use nag_compat_option_table, only: keyword_length, keywords
    use nag_compat_text, only: upper_case
    implicit none
    private
    public :: count_words, find_keyword, first_word, nearest_keyword, plain_words, quoted

    !> The greatest length of an option string, or of a line in an options file, in bytes.
    integer, parameter, public :: line_limit = 4096

    !> Words with one blank between them.
    type, public :: word_list
        character(len=line_limit) :: chars
        integer :: length = 0
        !> The length before the last "=", or 0 if there is none.
        integer :: before_equals = 0
    end type word_list

contains

    !> The words of a line, which has at most `line_limit` bytes, up to any comment.
    pure subroutine plain_words(line, words)
        character(len=*), intent(in) :: line
        type(word_list), intent(out) :: words
        character(len=1) :: symbol
        integer :: i, width
        logical :: in_gap

        in_gap = .false.
        i = 1
        do while (i <= len(line))
            call read_symbol(line(i:), symbol, width)
            if (symbol == "*" .and. .not. inside_number(line, i)) exit
            i = i + width
            if (symbol == "=") words%before_equals = words%length
            if (symbol == " " .or. symbol == "=") then
                in_gap = words%length > 0
                cycle
            end if
            if (in_gap) call append(words, " ")
            call append(words, symbol)
            in_gap = .false.
        end do
    end subroutine plain_words

    pure subroutine append(words, symbol)
        type(word_list), intent(inout) :: words
        character(len=1), intent(in) :: symbol

        words%length = words%length + 1
        words%chars(words%length:words%length) = symbol
    end subroutine append

    !> The first symbol of some bytes, and its width. Editors and web pages leave typographic
    !> spaces and minus signs, in UTF-8 or Latin-1; those become their ASCII equivalents.
    pure subroutine read_symbol(bytes, symbol, width)
        character(len=*), intent(in) :: bytes
        character(len=1), intent(out) :: symbol
        integer, intent(out) :: width
        integer :: code

        call read_code_point(bytes, code, width)
        select case (code)
        case (0, 9:13, 26, int(z'A0'), int(z'2000'):int(z'200B'), int(z'202F'), int(z'3000'), &
              int(z'FEFF'))
            symbol = " "
        case (int(z'2212'))
            symbol = "-"
        case default
            symbol = bytes(1:1)
            width = 1
        end select
    end subroutine read_symbol

    !> Decode two or three bytes of UTF-8 if they are there, and otherwise one byte.
    pure subroutine read_code_point(bytes, code, width)
        character(len=*), intent(in) :: bytes
        integer, intent(out) :: code, width
        integer :: i

        select case (ichar(bytes(1:1)))
        case (int(z'C2'):int(z'DF'))
            width = 2
        case (int(z'E1'):int(z'EF'))
            width = 3
        case default
            width = 1
        end select
        if (width > len(bytes)) width = 1
        do i = 2, width
            if (ibits(ichar(bytes(i:i)), 6, 2) /= 2) width = 1
        end do
        code = ichar(bytes(1:1))
        if (width > 1) code = ibits(code, 0, 7 - width)
        do i = 2, width
            code = 64*code + ibits(ichar(bytes(i:i)), 0, 6)
        end do
    end subroutine read_code_point

    !> Whether the "*" at position i is part of 3*2 or 10**6. Taken for a comment, it would leave
    !> a valid number that the writer did not mean.
    pure logical function inside_number(line, i)
        character(len=*), intent(in) :: line
        integer, intent(in) :: i
        character(len=*), parameter :: digits = "0123456789."
        integer :: next

        inside_number = .false.
        next = verify(line(i:), "*")
        if (i == 1 .or. next == 0) return
        next = i + next - 1
        inside_number = scan(line(i - 1:i - 1), digits) > 0 .and. &
                        scan(line(next:next), digits//"-") > 0
    end function inside_number

    !> The length of the first word.
    pure integer function first_word(words)
        character(len=*), intent(in) :: words

        first_word = index(words, " ") - 1
        if (first_word < 0) first_word = len(words)
    end function first_word

    pure integer function count_words(words)
        character(len=*), intent(in) :: words
        integer :: i

        count_words = min(len(words), 1)
        do i = 1, len(words)
            if (words(i:i) == " ") count_words = count_words + 1
        end do
    end function count_words

    !> The longest keyword that the words begin with, or 0.
    pure integer function find_keyword(words) result(found)
        character(len=*), intent(in) :: words
        character(len=keyword_length + 1) :: head
        integer :: key, length, longest

        head = words
        head = upper_case(head)
        found = 0
        longest = 0
        do key = 1, size(keywords)
            length = len_trim(keywords(key)%name)
            if (length > longest .and. head(:length + 1) == upper_case(keywords(key)%name)) then
                found = key
                longest = length
            end if
        end do
    end function find_keyword

    !> The first keyword that begins with some words, or else the one at the least edit distance.
    pure integer function nearest_keyword(words) result(found)
        character(len=*), intent(in) :: words
        character(len=2*keyword_length) :: head
        character(len=keyword_length) :: name
        integer :: key, distance, least

        head = words
        head = upper_case(head)
        found = 1
        least = huge(least)
        do key = 1, size(keywords)
            name = upper_case(keywords(key)%name)
            distance = edit_distance(head(:len_trim(head)), name(:len_trim(name)))
            if (index(name, head(:len_trim(head))) == 1) distance = 0
            if (distance < least) then
                found = key
                least = distance
            end if
        end do
    end function nearest_keyword

    !> The insertions and deletions that turn the words into a keyword. A substitution costs two,
    !> so that an abbreviation is nearer to its own keyword than to any short one.
    pure integer function edit_distance(words, name)
        character(len=*), intent(in) :: words, name
        integer :: row(0:keyword_length), i, j, diagonal, matched

        do j = 0, len(name)
            row(j) = j
        end do
        do i = 1, len(words)
            diagonal = row(0)
            row(0) = i
            do j = 1, len(name)
                matched = diagonal + merge(0, 2, words(i:i) == name(j:j))
                diagonal = row(j)
                row(j) = min(matched, row(j) + 1, row(j - 1) + 1)
            end do
        end do
        edit_distance = row(len(name))
    end function edit_distance

    !> A caller's text in quotation marks, printable and short enough for a message.
    pure function quoted(line) result(shown)
        character(len=*), intent(in) :: line
        integer, parameter :: width = 120
        character(len=width + 5) :: shown
        character(len=1) :: symbol
        integer :: i, last, step

        shown = '"'
        last = 1
        i = 1
        do while (i <= len(line) .and. last <= width)
            call read_symbol(line(i:), symbol, step)
            i = i + step
            if (ichar(symbol) < 32 .or. ichar(symbol) > 126) symbol = "?"
            if (symbol == " " .and. (last == 1 .or. shown(last:last) == " ")) cycle
            last = last + 1
            shown(last:last) = symbol
        end do
        last = len_trim(shown)
        shown(last + 1:) = merge('..."', '"   ', i <= len_trim(line))
    end function quoted
end module nag_compat_option_words
