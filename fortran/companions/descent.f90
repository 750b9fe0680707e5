!> The descent as E04JYF runs it.
module nag_compat_companions_descent
    use nag_compat_descent, only: minimise_locally
    use nag_compat_descent_state, only: descent, descent_converged, descent_settings, open_descent
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    use nag_compat_solver_state, only: solver_no_memory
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
        type(descent), target :: d
        real(wp), allocatable :: steps(:)

        is_confirmed = .false.
        allocate (steps(size(x)), stat=stat)
        if (stat /= 0) return
        steps(:) = min(share*merge(1.0_wp, abs(x), x == 0), share*upper - share*lower)
        call open_descent(d, objective, descent_settings(), lower, upper)
        call minimise_locally(d, x, steps, measures=.true.)
        is_confirmed = d%status == descent_converged
        if (d%status == solver_no_memory) stat = 1
    end subroutine find_minimum
end module nag_compat_companions_descent
