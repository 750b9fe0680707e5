!> The descent as E04JYF runs it: on a tether, whose home is the start.
module nag_compat_companions_descent
    use nag_compat_arithmetic, only: bad_value
    use nag_compat_descent, only: begin_descent
    use nag_compat_descent_state, only: descent, descent_converged
    use nag_compat_extensions_tether, only: descend_on_tether, high, low, open_tether, tether
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    use nag_compat_solver_state, only: is_running, solver_no_memory
    implicit none
    private
    public :: find_minimum

contains

    !> Minimise from x, where lower < upper. The result is in the objective's record.
    recursive subroutine find_minimum(objective, x, lower, upper, is_confirmed, stat)
        class(objective_function), target, intent(inout) :: objective
        real(wp), contiguous, intent(in) :: x(:), lower(:), upper(:)
        logical, intent(out) :: is_confirmed
        !> Not 0 if memory ran out.
        integer, intent(out) :: stat
        !> The first steps, as a share of each variable's size or range.
        real(wp), parameter :: share = 0.125_wp
        !> How far a variable may go before F has fallen, as a multiple of its size or of 1.
        real(wp), parameter :: first_reach = 2
        type(tether), target :: t
        type(descent), target :: d
        real(wp), allocatable :: steps(:), reach(:, :)

        is_confirmed = .false.
        allocate (steps(size(x)), reach(size(x), 2), stat=stat)
        if (stat /= 0) return
        steps(:) = min(share*merge(1.0_wp, abs(x), x == 0), share*upper - share*lower)
        reach(:, low) = x - first_reach*max(abs(x), 1.0_wp)
        reach(:, high) = x + first_reach*max(abs(x), 1.0_wp)
        call open_tether(t, d, objective, x, lower, upper, reach)
        if (is_running(d)) then
            call begin_descent(d, x, bad_value, steps, measures=.true.)
            call descend_on_tether(t, d)
        end if
        is_confirmed = d%status == descent_converged
        if (d%status == solver_no_memory) stat = 1
    end subroutine find_minimum
end module nag_compat_companions_descent
