!> Uniform random numbers from the four-cycle generator of Wichmann and Hill (2006).
module nag_compat_random
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: draw_integer, draw_normal, draw_uniform, seeded_stream, stir_with_clock

    integer, parameter, public :: stream_words = 4
    integer(long), parameter :: multipliers(stream_words) = [11600, 47003, 23000, 33000]
    integer(long), parameter :: moduli(stream_words) = &
        [2147483579_long, 2147483543_long, 2147483423_long, 2147483123_long]

    !> Invariant: 0 < state < moduli.
    type, public :: random_stream
        integer(long) :: state(stream_words) = 1
    end type random_stream

contains

    !> The stream that belongs to a seed.
    pure function seeded_stream(seed) result(stream)
        integer, intent(in) :: seed
        type(random_stream) :: stream

        call stir(stream, int(seed, long))
    end function seeded_stream

    !> Make the rest of a stream unrepeatable. `salt` parts callers that read the same clock tick.
    subroutine stir_with_clock(stream, salt)
        type(random_stream), intent(inout) :: stream
        integer(long), intent(in) :: salt
        integer(long) :: ticks
        integer :: date(8), i

        call system_clock(ticks)
        call date_and_time(values=date)
        call stir(stream, ticks)
        call stir(stream, salt)
        do i = 1, size(date)
            call stir(stream, int(date(i), long))
        end do
    end subroutine stir_with_clock

    !> The next number, uniform on [0, 1).
    pure subroutine draw_uniform(stream, u)
        type(random_stream), intent(inout) :: stream
        real(wp), intent(out) :: u
        integer :: i

        u = 0
        do i = 1, stream_words
            stream%state(i) = mod(multipliers(i)*stream%state(i), moduli(i))
            u = u + real(stream%state(i), wp)/real(moduli(i), wp)
        end do
        u = u - aint(u)
    end subroutine draw_uniform

    !> Nearly normal numbers of unit variance. Sums of uniform ones need no logarithm or sine,
    !> whose last bits differ from one system to another.
    pure subroutine draw_normal(stream, z)
        type(random_stream), intent(inout) :: stream
        real(wp), contiguous, intent(out) :: z(:)
        integer, parameter :: terms = 6
        real(wp) :: total, u
        integer :: i, j

        do i = 1, size(z)
            total = 0
            do j = 1, terms
                call draw_uniform(stream, u)
                total = total + (u - 0.5_wp)
            end do
            z(i) = total*sqrt(12.0_wp/terms)
        end do
    end subroutine draw_normal

    !> The next integer, uniform on first..last.
    pure subroutine draw_integer(stream, first, last, k)
        type(random_stream), intent(inout) :: stream
        integer, intent(in) :: first, last
        integer, intent(out) :: k
        real(wp) :: u

        call draw_uniform(stream, u)
        k = min(last, first + int(u*(real(last - first, wp) + 1)))
    end subroutine draw_integer

    !> Mix a number into the state. The generator is linear, so without the squarings
    !> neighbouring seeds would give related streams.
    pure subroutine stir(stream, number)
        type(random_stream), intent(inout) :: stream
        integer(long), intent(in) :: number
        integer, parameter :: rounds = 4
        integer(long) :: word
        integer :: i, round

        do i = 1, stream_words
            word = mod(stream%state(i) + modulo(number, moduli(i)), moduli(i))
            do round = 1, rounds
                word = mod(word*(word + multipliers(i)) + round, moduli(i))
            end do
            stream%state(i) = max(word, 1_long)
        end do
    end subroutine stir
end module nag_compat_random
