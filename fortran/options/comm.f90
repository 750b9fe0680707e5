!> The layout of COMM. It holds plain finite numbers, so it may be copied, saved and reloaded.
!>
!> Format 1, by word:
!>
!>     1        the signature
!>     2        the format
!>     3        a checksum of words 4 to 100
!>     4, 5     E05JAF's first argument, and the number of free variables (0 if unknown)
!>     6        1 if the random stream is part way through the repeatable sequence, else 0
!>     7..10    the state of the random stream
!>     19 + 2i  1 if the caller has set option i, else 0
!>     20 + 2i  its value if set, else 0
!>
!> All other words are 0. An option added later therefore reads as unset from an older COMM.
module nag_compat_comm
    use nag_compat_failure, only: fail, failure
    use nag_compat_kinds, only: long, wp
    use nag_compat_option_table, only: bad_comm, option_count
    use nag_compat_options, only: greatest_integer, option_set
    use nag_compat_random, only: stream_words
    use nag_compat_text, only: filled, text
    implicit none
    private
    public :: create_comm, load_comm, store_comm

    integer, parameter :: comm_words = 100
    real(wp), parameter :: signature = 505100, current_format = 1
    integer, parameter :: at_signature = 1, at_format = 2, at_checksum = 3, at_declared_n = 4, &
        at_free_n = 5, at_stream_repeats = 6, at_stream = 7, at_options = 21
    integer, parameter :: last_stream = at_stream + stream_words - 1, &
        last_option = at_options + 2*option_count - 1

contains

    !> Fill COMM with the defaults for n variables.
    pure subroutine create_comm(n, comm, lcomm, error)
        integer, intent(in) :: n, lcomm
        real(wp), intent(inout) :: comm(lcomm)
        type(failure), intent(out) :: error

        call check_length(lcomm, error)
        if (error%code /= 0) return
        comm = 0
        call store_comm(option_set(declared_n=max(n, 0), free_n=max(n, 0)), comm)
    end subroutine create_comm

    pure subroutine store_comm(options, comm)
        type(option_set), intent(in) :: options
        real(wp), intent(inout) :: comm(comm_words)

        comm(at_signature) = signature
        comm(at_format) = current_format
        comm(at_declared_n) = real(options%declared_n, wp)
        comm(at_free_n) = real(options%free_n, wp)
        comm(at_stream_repeats) = merge(1, 0, options%stream_repeats)
        comm(at_stream:last_stream) = real(options%stream%state, wp)
        comm(at_options:last_option:2) = merge(1, 0, options%chosen)
        comm(at_options + 1:last_option:2) = options%values
        comm(at_checksum) = checksum(comm)
    end subroutine store_comm

    pure subroutine load_comm(comm, lcomm, options, error)
        integer, intent(in) :: lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(option_set), intent(out) :: options
        type(failure), intent(out) :: error

        call check_length(lcomm, error)
        if (error%code == 0) call check_contents(comm, error)
        if (error%code /= 0) return
        options%declared_n = int(min(comm(at_declared_n), greatest_integer))
        options%free_n = int(min(comm(at_free_n), greatest_integer))
        options%stream_repeats = comm(at_stream_repeats) > 0
        options%stream%state = int(comm(at_stream:last_stream), long)
        options%chosen = comm(at_options:last_option:2) > 0
        options%values = comm(at_options + 1:last_option:2)
    end subroutine load_comm

    pure subroutine check_length(lcomm, error)
        integer, intent(in) :: lcomm
        type(failure), intent(out) :: error

        if (lcomm < comm_words) then
            call fail(error, bad_comm, filled("LCOMM is {}.", text(lcomm)), &
                      filled("It must be at least {}.", text(comm_words)))
        end if
    end subroutine check_length

    pure subroutine check_contents(comm, error)
        real(wp), intent(in) :: comm(comm_words)
        type(failure), intent(out) :: error

        if (.not. same_bits(comm(at_signature), signature)) then
            call fail(error, bad_comm, "COMM has not been initialised, or has been overwritten.", &
                      "E05JAF must be called first.")
        else if (.not. same_bits(comm(at_format), current_format)) then
            call fail(error, bad_comm, "COMM has been overwritten, or is from a later release.", &
                      "Its format, COMM(2), must be 1.")
        else if (.not. same_bits(comm(at_checksum), checksum(comm))) then
            call fail(error, bad_comm, "COMM has been overwritten since E05JAF initialised it.", &
                      "It must not be changed, and a saved copy needs all 17 digits.")
        end if
    end subroutine check_contents

    !> Equality that is safe for junk, which may be a signalling NaN.
    pure logical function same_bits(a, b)
        real(wp), intent(in) :: a, b

        same_bits = transfer(a, 0_long) == transfer(b, 0_long)
    end function same_bits

    !> A polynomial hash of the halves of each word, modulo the prime 2**31 - 1.
    pure real(wp) function checksum(comm)
        real(wp), intent(in) :: comm(comm_words)
        integer(long), parameter :: prime = 2147483647_long, base = 16807
        integer(long) :: hash, bits
        integer :: i

        hash = 1
        do i = at_checksum + 1, comm_words
            bits = transfer(comm(i), bits)
            hash = mod((hash*base**2 + ibits(bits, 32, 32)*base) + ibits(bits, 0, 32), prime)
        end do
        checksum = real(hash, wp)
    end function checksum
end module nag_compat_comm
