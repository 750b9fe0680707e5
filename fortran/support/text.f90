!> The text of messages.
!>
!> Every string has a fixed length, and is padded with blanks. For TRIM, or to join strings of any
!> other length, gfortran allocates without a check, and it keeps the length of a deferred-length
!> result in a static variable, which is not safe in threads.
module nag_compat_text
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: filled, text, upper_case

    !> A number with no blanks before it. A real has the fewest digits that identify it.
    interface text
        module procedure integer_text, real_text
    end interface text

    integer, parameter, public :: message_length = 640
    integer, parameter :: field = 32
    character(len=*), parameter :: gap = "{}"

contains

    !> The template with each {} replaced by the next piece, less its trailing blanks.
    pure function filled(template, first, second, third, fourth, fifth) result(message)
        character(len=*), intent(in) :: template, first
        character(len=*), intent(in), optional :: second, third, fourth, fifth
        character(len=message_length) :: message
        integer :: next

        message = template
        next = 1
        call fill_gap(message, next, first)
        if (present(second)) call fill_gap(message, next, second)
        if (present(third)) call fill_gap(message, next, third)
        if (present(fourth)) call fill_gap(message, next, fourth)
        if (present(fifth)) call fill_gap(message, next, fifth)
    end function filled

    !> Fill the first gap from `next` on, and move `next` past the piece, which may hold a {} of
    !> the caller's. What does not fit is dropped.
    pure subroutine fill_gap(message, next, piece)
        character(len=message_length), intent(inout) :: message
        integer, intent(inout) :: next
        character(len=*), intent(in) :: piece
        character(len=message_length) :: rest
        integer :: start

        start = next - 1 + index(message(next:), gap)
        if (start < next) return
        rest = message(start + len(gap):)
        message(start:) = piece
        next = start + min(len_trim(piece), len(message(start:)))
        message(next:) = rest
    end subroutine fill_gap

    pure function integer_text(value) result(padded)
        integer, intent(in) :: value
        character(len=field) :: padded

        write (padded, "(i0)") value
    end function integer_text

    pure function real_text(value) result(padded)
        real(wp), intent(in) :: value
        character(len=field) :: padded
        character(len=field) :: form
        integer :: decimals, power, mark

        if (.not. ieee_is_finite(value)) then
            write (padded, "(g0)") value
            padded = adjustl(padded)
            return
        end if
        do decimals = 1, 16
            write (form, "(a, i0, a)") "(es32.", decimals, "e3)"
            write (padded, form) value
            if (reads_back(padded, value)) exit
        end do
        mark = index(padded, "E")
        read (padded(mark + 1:), "(i4)") power
        if (power >= -3 .and. power <= 6) then
            write (form, "(a, i0, a)") "(f32.", max(1, min(decimals, 16) - power), ")"
            write (padded, form) value
            padded = adjustl(padded)
            mark = len_trim(padded)
            if (padded(mark:mark) == "0" .and. padded(mark - 1:mark - 1) /= ".") padded(mark:) = ""
        else
            write (padded(mark + 1:), "(sp, i0.2)") power
            padded = adjustl(padded)
        end if
    end function real_text

    pure logical function reads_back(digits, value)
        character(len=*), intent(in) :: digits
        real(wp), intent(in) :: value
        real(wp) :: copy

        ! Rounded up, the largest numbers would overflow on reading, which a caller may trap.
        reads_back = .false.
        if (abs(value) > 1.7e308_wp) return
        read (digits, "(f32.0)") copy
        reads_back = transfer(copy, 0_long) == transfer(value, 0_long)
    end function reads_back

    !> The string with its ASCII letters in upper case.
    pure function upper_case(string) result(upper)
        character(len=*), intent(in) :: string
        character(len=len(string)) :: upper
        integer :: i

        upper = string
        do i = 1, len(string)
            if (lge(string(i:i), "a") .and. lle(string(i:i), "z")) then
                upper(i:i) = achar(iachar(string(i:i)) - iachar("a") + iachar("A"))
            end if
        end do
    end function upper_case
end module nag_compat_text
