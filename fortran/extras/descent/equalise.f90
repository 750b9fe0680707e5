!> Scaling for an F that is rough. It asks nothing of F's shape, and ignores a wall on one side.
module nag_compat_descent_equalise
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped
    use nag_compat_descent_frame, only: displace, extent, stretch_axis
    use nag_compat_descent_state, only: descent, evaluate_batch, scale_of, tolerance_for
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation
    implicit none
    private
    public :: equalise_axes

    !> The greatest factor by which one round changes an axis.
    real(wp), parameter :: most = 16

contains

    !> Stretch each axis until F changes by about `d%level` on its lower side, and then all of them
    !> until some variable moves by so many of its tolerances. The level is raised to suit.
    recursive subroutine equalise_axes(d, tolerances)
        type(descent), intent(inout) :: d
        real(wp), intent(in) :: tolerances
        integer, parameter :: most_rounds = 8
        !> For each axis: F's latest change, and the latest factor, which is 0 once it is done.
        real(wp), allocatable :: changes(:), factors(:)
        real(wp) :: widening
        integer :: j, m, round, stat

        allocate (changes(d%n), factors(d%n), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        changes(:) = cap
        factors(:) = 1
        do round = 1, most_rounds
            m = 0
            do j = 1, d%n
                if (factors(j) == 0) cycle
                d%batch(:, m + 1) = d%frame%axes(:, j)
                d%batch(:, m + 2) = -d%frame%axes(:, j)
                call displace(d%frame, d%batch(:, m + 1))
                call displace(d%frame, d%batch(:, m + 2))
                m = m + 2
            end do
            call evaluate_batch(d, m)
            m = 0
            do j = 1, d%n
                if (factors(j) == 0) cycle
                call correct_axis(d, j, abs(lower_value(d, m) - d%f_origin), changes(j), factors(j))
                m = m + 2
            end do
        end do
        do j = 1, d%n
            ! An axis that has no effect would only carry x far away.
            if (changes(j) == 0) call stretch_axis(d%frame, j, most**(-most_rounds))
        end do
        do j = 1, d%n
            factors(j) = capped_quotient(min(tolerances*tolerance_for(d, j), scale_of(d, j)), &
                extent(d%frame, j))
        end do
        widening = max(minval(factors), 1.0_wp)
        do j = 1, d%n
            call stretch_axis(d%frame, j, widening)
        end do
        d%level = capped_product(capped_product(d%level, widening), widening)
    end subroutine equalise_axes

    !> The power 3/4 is between those that suit a kink and a parabola.
    pure subroutine correct_axis(d, j, change, earlier_change, factor)
        type(descent), intent(inout) :: d
        integer, intent(in) :: j
        real(wp), value, intent(in) :: change
        real(wp), intent(inout) :: earlier_change, factor
        real(wp) :: ratio

        ratio = capped_quotient(d%level, change)
        if (factor < 1 .and. change > earlier_change*sqrt(factor)) then
            ! Between two walls a shorter step is no better.
            call stretch_axis(d%frame, j, 1/factor)
            ratio = 1
        else if (factor > 1 .and. change == earlier_change .and. change > 0) then
            ! The bounds have been reached.
            ratio = 1
        end if
        earlier_change = change
        factor = clipped(sqrt(ratio)*sqrt(sqrt(ratio)), 1/most, most)
        call stretch_axis(d%frame, j, factor)
        if (4*ratio > 1 .and. ratio < 4) factor = 0
    end subroutine correct_axis

    !> The lower of the two values after the m-th, unless a bound kept its point at the origin.
    pure real(wp) function lower_value(d, m)
        type(descent), intent(in) :: d
        integer, intent(in) :: m

        lower_value = minval(d%values(m + 1:m + 2))
        if (all(d%batch(:, m + 1) == d%frame%origin)) lower_value = d%values(m + 2)
        if (all(d%batch(:, m + 2) == d%frame%origin)) lower_value = d%values(m + 1)
    end function lower_value
end module nag_compat_descent_equalise
