!> F through the archive, as the sweeps and the descents call it. It stops a local search that is
!> unlikely to beat the best point.
module nag_compat_strong_objective
    use nag_compat_arithmetic, only: bad_value
    use nag_compat_descent_state, only: supervised_objective
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_basket, only: is_near_a_minimum
    use nag_compat_strong_state, only: announce, negligible, sample, strong_state
    implicit none
    private
    public :: attach, start_watching

    !> How a local search ends. It has `retraced` if it was given up on arriving at a known minimum.
    integer, parameter, public :: going_on = 0, at_rest = 1, abandoned = 2, retraced = 3

    type, extends(supervised_objective), public :: archive_objective
        type(strong_state), pointer :: s => null()
        !> The lowest point of the local search that it watches, or 0 for the sweeps.
        integer :: lowest = 0
        !> Within this distance of a lower minimum, that search is taken to be in its valley.
        real(wp) :: radius = 0
        logical :: may_abandon = .false., may_rest = .false.
        integer :: outcome = going_on
        !> How much further that search may fall, by its latest review.
        real(wp) :: promise = 0
    contains
        procedure :: compute => value_from_archive
        procedure :: expect => pass_notice_on
        procedure :: review => judge_prospects
    end type archive_objective

contains

    subroutine attach(objective, s)
        type(archive_objective), intent(inout) :: objective
        type(strong_state), target, intent(inout) :: s
        integer :: stat

        objective%s => s
        objective%wants_notice = s%objective%wants_notice
        call objective%start_record(s%n, stat)
        call check_allocation(s, stat)
    end subroutine attach

    !> A local search is about to go on from point k.
    pure subroutine start_watching(objective, k, may_abandon, may_rest)
        type(archive_objective), intent(inout) :: objective
        integer, value, intent(in) :: k
        logical, intent(in) :: may_abandon, may_rest

        objective%lowest = k
        objective%may_abandon = may_abandon
        objective%may_rest = may_rest
        objective%outcome = going_on
        objective%stopped = .false.
    end subroutine start_watching

    recursive subroutine value_from_archive(self, x, f)
        class(archive_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer :: k

        f = bad_value
        self%s%point(:) = x
        call sample(self%s, k)
        self%stopped = .not. is_running(self%s)
        if (.not. self%stopped) f = self%s%known%f(k)
        if (self%lowest == 0) then
            ! The sweeps report the count of real calls, to which this one is about to be added.
            self%calls = self%s%objective%calls - 1
        else if (f < self%s%known%f(self%lowest)) then
            self%lowest = k
        end if
    end subroutine value_from_archive

    recursive subroutine pass_notice_on(self, x)
        class(archive_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)

        call announce(self%s, x)
    end subroutine pass_notice_on

    subroutine judge_prospects(self, promise)
        class(archive_objective), intent(inout) :: self
        real(wp), intent(in) :: promise
        real(wp) :: shortfall

        self%promise = promise
        associate (s => self%s, f => self%s%known%f(self%lowest))
            shortfall = f - s%known%f(s%best)
            if (self%may_abandon .and. shortfall > 0) then
                if (promise < shortfall) self%outcome = abandoned
                if (is_near_a_minimum(s, self%lowest, self%radius)) self%outcome = retraced
            end if
            if (self%outcome == going_on .and. self%may_rest) then
                if (promise <= negligible(s, f)/2) self%outcome = at_rest
            end if
        end associate
        self%stopped = self%outcome /= going_on
    end subroutine judge_prospects
end module nag_compat_strong_objective
