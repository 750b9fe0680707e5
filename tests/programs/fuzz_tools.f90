!> What the fuzzing programs share: random numbers that follow from a seed, checks and a digest.
module fuzz_tools
    use, intrinsic :: iso_fortran_env, only: int64, wp => real64
    implicit none
    private
    public :: add_to_digest, check, integer_argument, pick, start_case, uniform, wp

    !> A hash of every point evaluated, which shows whether a change has altered any iterate.
    integer(int64), public, protected :: digest = 0

    integer :: case_seed
    integer(int64) :: state

contains

    integer function integer_argument(position) result(number)
        integer, intent(in) :: position
        character(len=16) :: argument

        call get_command_argument(position, argument)
        read (argument, *) number
    end function integer_argument

    subroutine start_case(seed)
        integer, intent(in) :: seed

        case_seed = seed
        state = mod(7919*int(seed, int64)**2 + 104729*int(seed, int64), 2147483646_int64) + 1
    end subroutine start_case

    real(wp) function uniform()
        state = mod(48271*state, 2147483647_int64)
        uniform = real(state, wp)/2147483647
    end function uniform

    integer function pick(choices)
        integer, intent(in) :: choices

        pick = 1 + int(choices*uniform())
    end function pick

    subroutine check(condition, what)
        logical, intent(in) :: condition
        character(len=*), intent(in) :: what

        if (condition) return
        print "(a, i0, 2a)", "seed ", case_seed, ": ", what
        error stop
    end subroutine check

    subroutine add_to_digest(x)
        real(wp), intent(in) :: x(:)
        integer :: i

        do i = 1, size(x)
            digest = ieor(ishftc(digest, 7), transfer(x(i), digest))
        end do
    end subroutine add_to_digest
end module fuzz_tools
