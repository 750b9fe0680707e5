!> Strict conversion of one word to a number.
!>
!> Fortran's own input would read 1,5 and 1/5 as 1, and 1-5 as 0.00001, so the form is checked
!> here first.
module nag_compat_option_numbers
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: parse_integer, parse_real

    character(len=*), parameter :: nonzero_digits = "123456789"
    character(len=*), parameter :: decimal_digits = "0"//nonzero_digits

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
    pure subroutine parse_real(word, value, valid)
        character(len=*), intent(in) :: word
        real(wp), intent(out) :: value
        logical, intent(out) :: valid
        integer, parameter :: greatest_power = 9999
        integer :: mark, power, stat

        value = 0
        power = 0
        mark = scan(word, "EeDd")
        if (mark == 0) mark = len(word) + 1
        valid = is_decimal(word(:mark - 1))
        if (valid .and. mark <= len(word)) call parse_integer(word(mark + 1:), power, valid)
        valid = valid .and. abs(power) <= greatest_power
        if (.not. valid .or. scan(word(:mark - 1), nonzero_digits) == 0) return

        valid = .not. overflows(word(:mark - 1), power)
        if (.not. valid) return
        read (word, *, iostat=stat) value
        valid = stat == 0 .and. value /= 0
    end subroutine parse_real

    !> Whether a mantissa that is not zero, times 10**power, rounds to infinity. This is judged from
    !> the digits, since the conversion would raise an exception that the caller may trap.
    pure logical function overflows(mantissa, power)
        character(len=*), intent(in) :: mantissa
        integer, intent(in) :: power
        ! Half way from the largest real to 2**1024 is 0.17976931348623158079...E309.
        character(len=*), parameter :: limit = "17976931348623158079"
        integer, parameter :: limit_order = 309
        character(len=len(limit)) :: leading
        integer :: first, point, order

        first = scan(mantissa, nonzero_digits)
        point = index(mantissa, ".")
        if (point == 0) point = len(mantissa) + 1
        leading = mantissa(first:)
        order = power + point - first + 1
        if (first < point) then
            order = order - 1
            leading(point - first + 1:) = mantissa(point + 1:)
        end if
        overflows = order > limit_order .or. (order == limit_order .and. lge(leading, limit))
    end function overflows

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
