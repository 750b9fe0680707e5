!> Makes the limit on calls hard, and the target immediate, whichever part of the search is calling.
!>
!> Nothing else in the strong search reads the limit, so a longer run repeats a shorter one.
module nag_compat_strong_gate
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_state, only: mcs_search, meets_target
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: install_gate

    !> Passes each call on to the caller's objective, or refuses it by setting `stopped`.
    type, extends(objective_function), public :: gate
        class(objective_function), pointer :: inner => null()
        !> Only its settings are set.
        type(mcs_search) :: rules
    contains
        procedure :: compute => pass_or_refuse
    end type gate

contains

    !> Put a gate between a search and its objective.
    subroutine install_gate(self, search, stat)
        type(gate), target, intent(inout) :: self
        type(mcs_search), intent(inout) :: search
        integer, intent(out) :: stat

        call self%start_record(search%n, stat)
        self%inner => search%objective
        self%rules%settings = search%settings
        search%objective => self
    end subroutine install_gate

    recursive subroutine pass_or_refuse(self, x, f)
        class(gate), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        f = huge(f)
        self%stopped = self%inner%calls >= self%rules%settings%max_calls &
            .or. meets_target(self%rules, self%inner%best_f)
        if (self%stopped) return
        call self%inner%evaluate(x, f)
        self%stopped = self%inner%stopped
    end subroutine pass_or_refuse
end module nag_compat_strong_gate
