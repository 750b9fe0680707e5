!> A whole solve.
module nag_compat_bobyqa_search
    use nag_compat_bobyqa_iteration, only: iterate
    use nag_compat_bobyqa_settings, only: bobyqa_no_finite_value, bobyqa_no_memory, &
        bobyqa_running, bobyqa_settings
    use nag_compat_bobyqa_start, only: start
    use nag_compat_bobyqa_state, only: allocate_state, bobyqa_state
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: search

contains

    !> The arguments are those of `bobyqa`.
    recursive subroutine search(objective, settings, lower, upper, x, f, status)
        class(objective_function), intent(inout) :: objective
        type(bobyqa_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(out) :: f
        integer, intent(out) :: status
        type(bobyqa_state), target :: s
        logical :: usable
        integer :: stat

        x(:) = max(lower, min(x, upper))
        f = huge(f)
        status = bobyqa_no_memory
        call allocate_state(s, settings, size(x), stat)
        if (stat /= 0) return
        s%lower(:) = max(lower, -huge(f))
        s%upper(:) = min(upper, huge(f))
        s%lowest_x(:) = x
        s%x(:) = x

        call start(s, objective, settings%rho_begin, usable)
        if (usable) call iterate(s, objective, settings%rho_begin)
        if (s%status == bobyqa_running) s%status = bobyqa_no_finite_value
        x(:) = s%lowest_x
        f = s%lowest_f
        status = s%status
    end subroutine search
end module nag_compat_bobyqa_search
