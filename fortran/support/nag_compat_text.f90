!> Numbers as text, for messages.
!>
!> No function in the library returns a deferred-length string: gfortran keeps the length of such
!> a result in a static variable, which is not safe in threads.
module nag_compat_text
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: text, upper_case

    !> A number with no blanks around it. A real has the fewest digits that identify it.
    interface text
        module procedure integer_text, real_text
    end interface text

    integer, parameter :: field = 32

contains

    pure function integer_field(value) result(padded)
        integer, intent(in) :: value
        character(len=field) :: padded

        write (padded, "(i0)") value
    end function integer_field

    pure function real_field(value) result(padded)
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
            form = adjustl(padded(:mark))
            write (padded, "(a, sp, i0.2)") trim(form), power
        end if
    end function real_field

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

    pure function integer_text(value) result(digits)
        integer, intent(in) :: value
        character(len=len_trim(integer_field(value))) :: digits

        digits = integer_field(value)
    end function integer_text

    pure function real_text(value) result(digits)
        real(wp), intent(in) :: value
        character(len=len_trim(real_field(value))) :: digits

        digits = real_field(value)
    end function real_text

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
