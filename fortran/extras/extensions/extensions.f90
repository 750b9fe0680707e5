!> What we add to multilevel coordinate search, each on request: Reuse Evaluations, Local BOBYQA
!> and the closing check.
module nag_compat_extensions
    use nag_compat_extensions_bobyqa, only: bobyqa_search, suits_bobyqa
    use nag_compat_extensions_closing, only: check_result
    use nag_compat_extensions_doubt, only: doubt, note_last_model, note_local_result, note_value
    use nag_compat_extensions_reuse, only: evaluate_once, is_known, value_cache
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_local, only: local_search, local_state
    use nag_compat_mcs_state, only: call_objective, mcs_extension, mcs_search
    implicit none
    private
    public :: any_chosen

    !> The caller's choices, and their state. One serves a single call of `mcs_minimise`.
    type, extends(mcs_extension), public :: extension_set
        logical :: reuse_evaluations = .false., local_bobyqa = .false., closing_check = .false.
        !> Whether the program has set these two options of the local searches.
        logical :: has_local_limit = .false., has_local_tolerance = .false.
        !> Whether the closing check has turned the method's success into a failure.
        logical :: has_overturned = .false.
        type(value_cache), private :: cache
        type(doubt), private :: seen
    contains
        procedure :: evaluate => evaluate_or_reuse
        procedure :: announce => announce_if_new
        procedure :: local_search => search_locally
        procedure :: conclude => check_if_chosen
    end type extension_set

contains

    pure logical function any_chosen(extensions)
        type(extension_set), intent(in) :: extensions

        any_chosen = extensions%reuse_evaluations .or. extensions%local_bobyqa &
            .or. extensions%closing_check
    end function any_chosen

    recursive subroutine evaluate_or_reuse(self, search, f)
        class(extension_set), intent(inout) :: self
        type(mcs_search), intent(inout) :: search
        real(wp), intent(out) :: f

        if (self%reuse_evaluations) then
            call evaluate_once(self%cache, search, f)
        else
            call call_objective(search, f)
        end if
        call note_value(self%seen, search, f)
    end subroutine evaluate_or_reuse

    recursive subroutine announce_if_new(self, search)
        class(extension_set), target, intent(inout) :: self
        type(mcs_search), target, intent(inout) :: search

        if (.not. is_known(self%cache, search%point)) call search%objective%expect(search%point)
    end subroutine announce_if_new

    !> BOBYQA, or else the method's own search, whose last model may spare the closing check.
    recursive subroutine search_locally(self, search, x, f)
        class(extension_set), target, intent(inout) :: self
        type(mcs_search), target, intent(inout) :: search
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(inout) :: f
        type(local_state) :: local
        real(wp) :: f_start
        logical :: met_limit

        if (self%local_bobyqa .and. suits_bobyqa(search)) then
            call bobyqa_search(search, x, f, met_limit)
            call note_local_result(self%seen, f, self%has_local_limit .and. met_limit)
            return
        end if
        f_start = f
        call local_search(search, local, x, f)
        if (.not. self%closing_check) return
        call note_local_result(self%seen, f, (self%has_local_limit .and. .not. local%finished) &
            .or. (self%has_local_tolerance .and. local%met_tolerance))
        call note_last_model(self%seen, search, local, f_start)
    end subroutine search_locally

    recursive subroutine check_if_chosen(self, search)
        class(extension_set), target, intent(inout) :: self
        type(mcs_search), target, intent(inout) :: search

        if (self%closing_check) call check_result(search, self%seen, self%has_overturned)
    end subroutine check_if_chosen
end module nag_compat_extensions
