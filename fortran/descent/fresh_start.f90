!> A fresh start: the noise, the units and the shape of the valley are measured where the descent
!> now is, with nothing taken on trust from before.
module nag_compat_descent_fresh_start
    use nag_compat_arithmetic, only: cap
    use nag_compat_descent_frame, only: extent
    use nag_compat_descent_rung, only: rung
    use nag_compat_descent_state, only: check_allocation, descent, descent_converged, &
        descent_in_noise, descent_stalled, evaluate, measure_noise, negligible_fall, noise_level, &
        noise_margin, recentre
    use nag_compat_descent_survey, only: survey
    use nag_compat_descent_units, only: choose_steps, measure_axes
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: start_afresh

    type, public :: findings
        !> The fall that the measurements predict, or `cap` if they cannot be trusted.
        real(wp) :: promise = cap
        !> The greatest fall that counts as none. It is negative unless the descent was at rest.
        real(wp) :: negligible = -1
        !> The status to end with, if there is no greater fall.
        integer :: verdict = descent_converged
        !> Whether the ladders have found a point so far away that the units do not serve there.
        logical :: has_leapt = .false.
    end type findings

contains

    recursive subroutine start_afresh(d, found)
        type(descent), intent(inout) :: d
        type(findings), intent(out) :: found
        real(wp), parameter :: beside = 2, leap = 16
        type(rung), allocatable :: rungs(:)
        logical :: is_first
        integer :: stat

        allocate (rungs(d%n), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        is_first = all(d%yardsticks == 0) .and. .not. d%at_rest
        d%noise = 0
        d%knows_noise = .false.
        if (d%at_rest) then
            call try_zeros(d)
            call recentre(d)
            call measure_noise(d)
        end if
        d%measured_at(:) = d%x
        call choose_steps(d)
        call measure_axes(d, rungs, are_variables=.true.)
        d%has_met_a_wall = any(rungs%is_bad &
            .or. (rungs%is_walled .and. rungs%slope*rungs%t(1) > 0))

        if (is_first) d%began_well = .not. any(rungs%is_top)
        if (is_first .and. d%began_well .and. d%may_retreat .and. has_left(d, beside)) then
            ! A rung that was far too long may have been low by chance, on a plateau.
            d%x(:) = d%frame%origin
            d%f = d%f_origin
        end if
        if (d%turns > 0 .or. d%at_rest .or. d%by_secants) then
            call survey(d, rungs, affords_couplings(d), found%promise)
        end if
        if (d%at_rest) then
            found%negligible = negligible_fall(d)
            d%resolution = found%negligible
        end if
        if (found%negligible <= noise_margin*noise_level(d)) found%verdict = descent_in_noise
        if (d%has_met_a_wall) found%verdict = descent_stalled
        found%has_leapt = has_left(d, leap)
        ! Otherwise BOBYQA's first model has the points of the ladders.
        if (d%turns > 0 .or. d%by_secants .or. has_left(d, beside)) call recentre(d)
    end subroutine start_afresh

    !> A flat or pointed minimum at 0 looks the same on every scale, so steps would never arrive.
    recursive subroutine try_zeros(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: small = 1.0e-3_wp
        real(wp) :: f

        d%point(:) = merge(0.0_wp, d%x, abs(d%x) <= small*d%first_steps)
        call evaluate(d, f)
    end subroutine try_zeros

    !> The cross terms are not worth their calls at the outset or, if many, in an easy descent.
    pure logical function affords_couplings(d)
        type(descent), intent(in) :: d
        integer, parameter :: few = 10, most = 40

        affords_couplings = (d%turns > 0 .or. d%at_rest) .and. d%n <= most
        if (affords_couplings) affords_couplings = d%n <= few .or. 2*d%n**2 <= d%objective%calls
    end function affords_couplings

    !> Whether the lowest point is more than so many steps from the frame's origin.
    pure logical function has_left(d, steps)
        type(descent), intent(in) :: d
        real(wp), intent(in) :: steps
        integer :: i

        has_left = .false.
        do i = 1, d%n
            if (abs(d%x(i)/2 - d%frame%origin(i)/2)/steps > extent(d%frame, i)/2) has_left = .true.
        end do
    end function has_left
end module nag_compat_descent_fresh_start
