!> Strict conversion of one word to a number.
!>
!> Fortran's own input would read 1,5 and 1/5 as 1, and 1-5 as 0.00001, so the form is checked
!> here first.
module nag_compat_option_numbers
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: parse_integer, parse_real

    character(len=*), parameter :: decimal_digits = "0123456789"

contains

    !> Read an optional sign and digits, whose value must fit a default integer.
    pure subroutine parse_integer(word, value, valid)
        character(len=*), intent(in) :: word
        integer, intent(out) :: value
        logical, intent(out) :: valid
        integer :: i, digit

        value = 0
        valid = is_integer(word)
        if (.not. valid) return
        do i = after_sign(word), len(word)
            digit = index(decimal_digits, word(i:i)) - 1
            valid = value <= (huge(value) - digit)/10
            if (.not. valid) return
            value = 10*value + digit
        end do
        if (word(1:1) == "-") value = -value
    end subroutine parse_integer

    !> Read the I, F, E or D form of a number that neither overflows nor underflows to zero.
    subroutine parse_real(word, value, valid)
        character(len=*), intent(in) :: word
        real(wp), intent(out) :: value
        logical, intent(out) :: valid
        integer, parameter :: greatest_power = 9999
        integer :: mark, power

        value = 0
        mark = scan(word, "EeDd")
        if (mark == 0) mark = len(word) + 1
        valid = is_decimal(word(:mark - 1))
        if (valid .and. mark <= len(word)) then
            call parse_integer(word(mark + 1:), power, valid)
            valid = valid .and. abs(power) <= greatest_power
        end if
        if (valid) call convert(word, value, valid)
        if (valid .and. value == 0) valid = scan(word(:mark - 1), "123456789") == 0
    end subroutine parse_real

    !> The conversion itself, whose overflow must not reach a caller that traps it.
    subroutine convert(word, value, valid)
        use, intrinsic :: ieee_arithmetic, only: ieee_get_status, ieee_is_finite, ieee_overflow, &
            ieee_set_halting_mode, ieee_set_status, ieee_status_type, ieee_support_halting
        character(len=*), intent(in) :: word
        real(wp), intent(out) :: value
        logical, intent(out) :: valid
        type(ieee_status_type) :: on_entry
        integer :: stat

        call ieee_get_status(on_entry)
        if (ieee_support_halting(ieee_overflow)) call ieee_set_halting_mode(ieee_overflow, .false.)
        read (word, *, iostat=stat) value
        call ieee_set_status(on_entry)
        valid = stat == 0
        if (valid) valid = ieee_is_finite(value)
    end subroutine convert

    pure logical function is_integer(word)
        character(len=*), intent(in) :: word

        is_integer = is_decimal(word) .and. index(word, ".") == 0
    end function is_integer

    !> Whether a word is an optional sign, then digits with at most one point among them.
    pure logical function is_decimal(word)
        character(len=*), intent(in) :: word

        is_decimal = verify(word(after_sign(word):), decimal_digits//".") == 0 .and. &
                     scan(word, decimal_digits) > 0 .and. &
                     index(word, ".") == index(word, ".", back=.true.)
    end function is_decimal

    pure integer function after_sign(word)
        character(len=*), intent(in) :: word

        after_sign = merge(2, 1, scan(word, "+-") == 1)
    end function after_sign
end module nag_compat_option_numbers
