!> What the states of the solvers share: a status, which keeps the first reason to stop.
module nag_compat_solver_state
    implicit none
    private
    public :: check_allocation, halt, is_running

    !> Each solver numbers its other statuses around these. Python knows the second by its value.
    integer, parameter, public :: solver_running = -1, solver_no_memory = 4

    type, public :: solver_state
        integer :: status = solver_running
    end type solver_state

contains

    pure logical function is_running(state)
        class(solver_state), intent(in) :: state

        is_running = state%status == solver_running
    end function is_running

    !> End the solve, unless it has already ended for another reason.
    pure subroutine halt(state, status)
        class(solver_state), intent(inout) :: state
        integer, value, intent(in) :: status

        if (is_running(state)) state%status = status
    end subroutine halt

    !> End the solve if `stat` is that of a failed allocation.
    pure subroutine check_allocation(state, stat)
        class(solver_state), intent(inout) :: state
        integer, intent(in) :: stat

        if (stat /= 0) call halt(state, solver_no_memory)
    end subroutine check_allocation
end module nag_compat_solver_state
