!> Random problems for the contracts of the closing check and of E04JYF, and a log of each solve.
!>
!> F raises no exception that halts, and no underflow unless it is asked to.
module contract_problems
    use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
    use, intrinsic :: iso_c_binding, only: c_int
    use fuzz_tools, only: check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, evaluate, start_log, take_flags, underflow_flag

    integer, parameter, public :: max_n = 5, max_calls = 30000
    real(wp), parameter, public :: infinity = 2.0_wp**256
    integer, parameter :: bowl = 1, valley = 2, singular = 3, kink = 4, noisy = 5, decay = 6, &
        plateau = 7, slow_fall = 8, walled = 9, steps = 10

    !> The points of a solve, and the values of the function that is minimised.
    type, public :: solve_log
        integer :: calls = 0
        real(wp), allocatable :: x(:, :), f(:)
    end type solve_log

    type(solve_log), public :: latest
    real(wp), public :: bl(max_n), bu(max_n), centre(max_n), unit(max_n)
    !> The call at which F underflows.
    integer, public :: underflow_at = 0
    real(wp) :: factor, offset
    integer :: family

    interface
        integer(c_int) function take_flags() bind(c)
            import :: c_int
            implicit none
        end function take_flags

        integer(c_int) function underflow_flag() bind(c)
            import :: c_int
            implicit none
        end function underflow_flag
    end interface

contains

    !> With z = (x - centre)/unit, F is factor*(the family's shape + offset).
    subroutine draw_problem(n)
        integer, intent(in) :: n
        integer :: i

        family = pick(steps)
        factor = 1.0_wp
        if (pick(2) /= 1) factor = 10.0_wp**(pick(25) - 13)
        offset = 0.0_wp
        if (pick(2) /= 1) offset = (2*pick(2) - 3)*10.0_wp**(pick(7) - 1)
        do i = 1, n
            unit(i) = 1.0_wp
            if (pick(2) /= 1) unit(i) = 10.0_wp**(pick(9) - 3)
            centre(i) = (4*uniform() - 2)*unit(i)
            bl(i) = -(1 + 9*uniform())*unit(i)
            bu(i) = (1 + 9*uniform())*unit(i)
            if (pick(8) == 1) bl(i) = 0
            if (pick(6) == 1) bl(i) = -infinity
            if (pick(merge(2, 6, family == slow_fall)) == 1) bu(i) = infinity
        end do
    end subroutine draw_problem

    subroutine start_log()
        if (.not. allocated(latest%f)) allocate (latest%x(max_n, max_calls), latest%f(max_calls))
        latest%calls = 0
    end subroutine start_log

    subroutine evaluate(x, f)
        real(wp), intent(in) :: x(:)
        real(wp), intent(out) :: f
        real(wp), volatile :: small
        real(wp) :: z(size(x))

        call check(latest%calls < max_calls, "the solve goes on and on")
        latest%calls = latest%calls + 1
        z = merge(x, 0.0_wp, abs(x) > 1.0e-30_wp)
        z = (z - centre(:size(x)))/unit(:size(x))
        if (family /= slow_fall) z = max(-1.0e30_wp, min(z, 1.0e30_wp))
        f = factor*(shape_at(z) + offset)
        latest%x(:size(x), latest%calls) = x
        latest%f(latest%calls) = f
        if (family == walled .and. sum(z) > 0.5_wp) then
            f = ieee_value(f, ieee_quiet_nan)
            latest%f(latest%calls) = huge(f)
        end if
        if (latest%calls /= underflow_at) return
        small = tiny(small)
        small = small*small
    end subroutine evaluate

    real(wp) function shape_at(z) result(f)
        real(wp), intent(in) :: z(:)
        integer :: k, n

        n = size(z)
        select case (family)
        case (bowl, walled)
            f = sum(z**2) + 30*sum(z)**2
        case (valley)
            f = sum(100*(z(2:) - z(:n - 1)**2)**2) + sum((1 - z)**2)
        case (singular)
            f = sum(z)**2 + sum(z**4)
        case (kink)
            f = maxval(abs(z)) + abs(sum(z))
        case (noisy)
            f = sum(z**2) + 1.0e-4_wp*modulo(0.618034_wp*latest%calls**2, 1.0_wp)
        case (decay)
            f = sum(z(2:n - 1)**2)
            do k = 1, 6
                f = f + ((1 + z(1))*tame_exp(-k*(1 + z(n))/4) - tame_exp(-k/4.0_wp))**2
            end do
        case (plateau)
            f = sum(z(2:)**2) + (1 + tame_exp(z(1)) + sum(z(2:)))**2
        case (slow_fall)
            f = sum(z(2:)**2) - sqrt(sqrt(1 + abs(z(1))))
        case default
            f = sum(aint(30*z)**2) + sum(aint(30*z))**2
        end select
    end function shape_at

    !> Near to exp(t) for small t, and made of operations that round alike everywhere.
    real(wp) function tame_exp(t)
        real(wp), intent(in) :: t

        tame_exp = (1 + min(abs(t), 1.0e4_wp)/16)**16
        if (t < 0) tame_exp = 1/tame_exp
    end function tame_exp
end module contract_problems
