!> C's side of an integer, a string and a failure.
module nag_compat_c_interop
    use, intrinsic :: iso_c_binding, only: c_char, c_int, c_int64_t, c_null_char
    use nag_compat_failure, only: failure
    use nag_compat_option_words, only: line_limit
    implicit none
    private
    public :: export, from_c

    !> The default kind, which C calls Integer.
    integer, parameter, public :: c_integer = merge(c_int64_t, c_int, bit_size(0) == 64)
    !> The length of the array in a Nag_E05State.
    integer, parameter, public :: lcomm = 100
    integer, parameter :: buffer_length = 512

    !> As in bridge.h.
    type, bind(c), public :: outcome
        integer(c_int) :: ifail = 0, culprit = 0, is_advice = 0
        character(kind=c_char) :: message(buffer_length) = c_null_char
    end type outcome

contains

    pure subroutine export(error, result)
        type(failure), intent(in) :: error
        type(outcome), intent(out) :: result
        integer :: i

        if (error%code == 0) return
        result%ifail = int(error%code, c_int)
        result%culprit = int(error%culprit, c_int)
        if (error%is_advice) result%is_advice = 1
        do i = 1, min(len_trim(error%message), buffer_length - 1)
            result%message(i) = error%message(i:i)
        end do
    end subroutine export

    !> A string that ends in a zero byte. One that is too long for an option stays too long.
    pure function from_c(chars) result(string)
        character(kind=c_char), intent(in) :: chars(*)
        character(len=line_limit + 1) :: string
        integer :: i

        string = ""
        do i = 1, huge(i) - 1
            if (chars(i) == c_null_char) exit
            if (chars(i) /= " ") string(min(i, len(string)):min(i, len(string))) = chars(i)
        end do
    end function from_c
end module nag_compat_c_interop
