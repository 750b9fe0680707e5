!> The cases of a fuzzing program: random numbers that follow from a seed, checks and a summary.
module fuzz_tools
    use, intrinsic :: iso_fortran_env, only: int64, wp => real64
    implicit none
    private
    public :: add_to_digest, check, count_exit, integer_argument, is_hostile, pick, print_summary, &
        start_case, uniform, wp

    !> A hash of every point evaluated, which shows whether a change has altered any iterate.
    integer(int64) :: digest = 0
    integer :: points = 0, exits(0:7) = 0

    integer :: case_seed
    integer(int64) :: state

contains

    integer function integer_argument(position) result(number)
        integer, intent(in) :: position
        character(len=16) :: argument

        call get_command_argument(position, argument)
        read (argument, *) number
    end function integer_argument

    !> Whether the third argument is "hostile".
    logical function is_hostile()
        character(len=16) :: argument

        call get_command_argument(3, argument)
        is_hostile = argument == "hostile"
    end function is_hostile

    subroutine start_case(seed)
        integer, intent(in) :: seed

        case_seed = seed
        state = mod(7919*int(seed, int64)**2 + 104729*int(seed, int64), 2147483646_int64) + 1
    end subroutine start_case

    !> Never draw in MERGE's first two arguments: some compilers evaluate both, and some only one.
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

        points = points + 1
        do i = 1, size(x)
            digest = ieor(ishftc(digest, 7), transfer(x(i), digest))
        end do
    end subroutine add_to_digest

    subroutine count_exit(ifail)
        integer, intent(in) :: ifail

        exits(ifail) = exits(ifail) + 1
    end subroutine count_exit

    subroutine print_summary(last_exit)
        integer, intent(in) :: last_exit

        print "(a, *(1x, i0))", "exits", exits(:last_exit)
        print "(a, i0)", "calls ", points
        print "(a, z16.16)", "digest ", digest
    end subroutine print_summary
end module fuzz_tools
