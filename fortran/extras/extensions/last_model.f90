!> Whether the last model of a local search shows that it has ended at a local minimiser. No test
!> here calls F, or depends on the units.
module nag_compat_extensions_last_model
    use nag_compat_algebra, only: dot, solve_positive
    use nag_compat_arithmetic, only: capped_product, capped_quotient, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_model, only: differencing_length, is_free, local_model
    use nag_compat_mcs_state, only: mcs_search
    implicit none
    private
    public :: test_last_model

    !> A fall of less than this share of the range of F is not worth a search.
    real(wp), parameter :: slight_share = 1.0e-10_wp

contains

    !> Lower `confirmed_value` to the model's least value, if the model can be trusted and that
    !> is negligibly below the centre's. It must come from differences, and the bounds must hold
    !> every coordinate that is not in it.
    pure subroutine test_last_model(search, model, f_start, confirmed_value)
        type(mcs_search), intent(in) :: search
        type(local_model), intent(in) :: model
        !> The value at which the local search began.
        real(wp), intent(in) :: f_start
        real(wp), intent(inout) :: confirmed_value
        !> The second differences must stand this far above rounding, be at most this share of the
        !> range, and stay positive definite if cut by this share.
        real(wp), parameter :: above_rounding = 256, local_share = 1.0e-5_wp, doubt = 1.0e-4_wp
        !> The model's minimiser must be within this many differencing lengths.
        real(wp), parameter :: reach = 10
        real(wp), allocatable :: h(:, :), g(:), step(:)
        real(wp) :: fall, range, rounding
        logical :: solved
        integer :: i, stat

        allocate (h(search%n, search%n), g(search%n), step(search%n), stat=stat)
        if (stat /= 0) return
        range = min(search%spread, f_start - model%f)
        rounding = above_rounding*epsilon(fall)*abs(model%f)
        if (range <= rounding) range = search%spread
        if (range <= rounding) return
        call scale_model(search, model, range, h, g)
        do i = 1, search%n
            if (.not. is_free(search, model, i)) then
                h(i, i) = 1
            else if (h(i, i) > local_share) then
                return
            else
                h(i, i) = (1 - doubt)*h(i, i) - rounding/range
            end if
        end do
        step(:) = g
        call solve_positive(h, step, solved)
        if (.not. solved) return
        fall = dot(g, step)/2
        if (fall > slight_share .or. any(abs(step) > reach)) return
        confirmed_value = min(confirmed_value, model%f - (2*fall*range + rounding))
    end subroutine test_last_model

    !> The model in units of the differencing lengths, and of `range`.
    pure subroutine scale_model(search, model, range, h, g)
        type(mcs_search), intent(in) :: search
        type(local_model), intent(in) :: model
        real(wp), intent(in) :: range
        real(wp), contiguous, intent(out) :: h(:, :), g(:)
        integer :: i, j

        do j = 1, search%n
            g(j) = 0
            if (is_free(search, model, j)) g(j) = differencing_length(search, model, j)
        end do
        do j = 1, search%n
            do i = 1, search%n
                h(i, j) = clipped(capped_quotient(capped_product(capped_product( &
                    model%hessian(i, j), g(i)), g(j)), range), -1.0_wp, 1.0_wp)
            end do
        end do
        g(:) = clipped(capped_quotient(capped_product(model%gradient, g), range), -1.0_wp, 1.0_wp)
    end subroutine scale_model
end module nag_compat_extensions_last_model
