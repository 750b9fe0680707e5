!> What goes into BOBYQA and what comes out. Callers get these names from `nag_compat_bobyqa`.
module nag_compat_bobyqa_settings
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    implicit none
    private

    !> Not a result: the solve is still going on.
    integer, parameter, public :: bobyqa_running = -1
    !> rho has reached `rho_end`.
    integer, parameter, public :: bobyqa_converged = 0
    !> Another call of F is needed, and `max_calls` have been made.
    integer, parameter, public :: bobyqa_call_limit = 1
    !> The model predicts no decrease along a trust-region step.
    integer, parameter, public :: bobyqa_no_decrease = 2
    !> Rounding errors have damaged the model beyond repair.
    integer, parameter, public :: bobyqa_damaged = 3
    !> A callback has set `stopped`.
    integer, parameter, public :: bobyqa_stopped = 4
    !> F was not finite at any point tried.
    integer, parameter, public :: bobyqa_no_finite_value = 5
    !> The search ended against bad values of F, so the point need not be a minimiser.
    integer, parameter, public :: bobyqa_blocked = 6
    !> The search ended where a variable is so large that adding `rho_begin` does not change it.
    integer, parameter, public :: bobyqa_unresolved = 7
    !> Rounding errors have trapped the iteration, which goes on calling F to no effect.
    integer, parameter, public :: bobyqa_cycling = 8
    integer, parameter, public :: bobyqa_no_memory = 9

    type, public :: bobyqa_settings
        !> The number of interpolation points, from n + 2 to (n + 1)(n + 2)/2. 2n + 1 is usual.
        integer :: points
        !> The first and the last lower bound on the trust-region radius: 0 < rho_end <= rho_begin.
        real(wp) :: rho_begin, rho_end
        !> The most calls of F that this solve may make.
        integer :: max_calls
    end type bobyqa_settings

    !> An objective of this type is also told of each reduction of rho.
    type, abstract, extends(objective_function), public :: monitored_objective
    contains
        procedure(report_new_rho), deferred :: report_rho
    end type monitored_objective

    abstract interface
        !> May set `self%stopped`.
        recursive subroutine report_new_rho(self, rho)
            import :: monitored_objective, wp
            implicit none
            class(monitored_objective), intent(inout) :: self
            real(wp), intent(in) :: rho
        end subroutine report_new_rho
    end interface
end module nag_compat_bobyqa_settings
