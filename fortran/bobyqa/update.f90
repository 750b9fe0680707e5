!> The changes to H and to the model when the trial point replaces an interpolation point.
module nag_compat_bobyqa_update
    use nag_compat_bobyqa_lagrange, only: replacement
    use nag_compat_bobyqa_products, only: add_product, interleaved_products, project, &
        quadratic_change
    use nag_compat_bobyqa_rank_updates, only: add_outer_products, add_symmetric_pair, &
        rotate_columns
    use nag_compat_bobyqa_registers, only: add_multiple, clear, copy, peak
    use nag_compat_bobyqa_state, only: add_hessian_product, bobyqa_state, m_rows, &
        make_weight_explicit, n_rows, store_trial
    use nag_compat_bobyqa_target, only: lanes
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: predict_change, replace_point, review_model, update_inverse

contains

    !> Set s%predicted, given `along_step`.
    subroutine predict_change(s)
        type(bobyqa_state), intent(inout) :: s
        real(wp) :: change
        integer :: k

        change = quadratic_change(s%hessian, s%gradient, s%step)
        do k = 1, s%m
            change = change + (0.5_wp*s%weights(k))*s%along_step(k)**2
        end do
        s%predicted = change
    end subroutine predict_change

    !> Put the trial point and its value in the chosen slot. If that value is the least, the
    !> caller must already have measured `along_trial` and `distances` from the trial point.
    subroutine replace_point(s, choice, value)
        type(bobyqa_state), intent(inout) :: s
        type(replacement), intent(in) :: choice
        real(wp), intent(in) :: value
        real(wp) :: error
        logical :: improved
        integer :: t

        t = choice%slot
        improved = value < s%values(s%best)
        error = (value - s%values(s%best)) - s%predicted
        s%errors(1 + mod(s%calls, size(s%errors))) = abs(error)

        call make_weight_explicit(s, t)
        call store_trial(s, t)
        s%values(t) = value
        call measure_new_point(s, t)
        call update_inverse(s, choice)
        call add_lagrange_function(s, t, error)
        if (improved) call move_centre(s, t)
    end subroutine replace_point

    !> Bring the inner products of slot t up to date.
    pure subroutine measure_new_point(s, t)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t
        real(wp) :: along_centre, along_step, along_trial, distance
        integer :: i

        along_centre = 0
        along_step = 0
        along_trial = 0
        distance = 0
        do i = 1, s%n
            along_centre = along_centre + s%trial(i)*s%centre(i)
            along_step = along_step + s%trial(i)*s%step(i)
            along_trial = along_trial + s%trial(i)**2
            distance = distance + (s%trial(i) - s%centre(i))**2
        end do
        s%along_centre(t) = along_centre
        s%along_step(t) = along_step
        s%along_trial(t) = along_trial
        s%distances(t) = distance
    end subroutine measure_new_point

    !> The rank-two change of H. It uses up lambda, and leaves row t of Z zero but for column 1.
    subroutine update_inverse(s, choice)
        type(bobyqa_state), intent(inout) :: s
        type(replacement), intent(in) :: choice
        real(wp) :: lambda_t, z_t, root, keep, take
        integer :: t, i, k

        t = choice%slot
        lambda_t = s%lambda(t)
        s%lambda(t) = lambda_t - 1
        call rotate_columns(m_rows(s), s%z, t, negligible_in_row(s, t))
        z_t = s%z(t, 1)
        root = sqrt(choice%sigma)
        keep = lambda_t/root
        take = z_t/root
        call copy(m_rows(s), s%z(:, 1), s%factors)
        !$omp simd
        do k = 1, m_rows(s)
            s%omega(k) = z_t*s%factors(k)
            s%factors(k) = keep*s%factors(k) - take*s%lambda(k)
        end do
        call copy(m_rows(s), s%factors, s%z(:, 1))

        call copy(n_rows(s), s%xi(:, t), s%slope)
        !$omp simd
        do i = 1, n_rows(s)
            s%image(i) = (z_t**2*s%mu(i) - lambda_t*s%slope(i))/choice%sigma
            s%step_image(i) = ((-s%beta)*s%slope(i) - lambda_t*s%mu(i))/choice%sigma
        end do
        call add_outer_products(n_rows(s), s%xi, s%image, s%lambda, s%step_image, s%omega)
        call add_symmetric_pair(n_rows(s), s%upsilon, s%mu, s%image, s%slope, s%step_image)
    end subroutine update_inverse

    !> A threshold that picks out the entries of row t that are at most 1e-20 max|Z|. An upper
    !> bound on max|Z| nearly always settles that, and saves a pass over Z.
    pure real(wp) function negligible_in_row(s, t) result(threshold)
        type(bobyqa_state), intent(in) :: s
        integer, intent(in) :: t
        real(wp), parameter :: ratio = 1.0e-20_wp
        integer :: j

        threshold = (2*ratio)*sqrt(peak(m_rows(s), s%z_squares))
        do j = 2, s%p
            if (abs(s%z(t, j)) > threshold .or. s%z(t, j) == 0) cycle
            threshold = ratio*maxval(abs(s%z))
            return
        end do
    end function negligible_in_row

    !> Add a multiple of slot t's Lagrange function to the model, just after `update_inverse`.
    subroutine add_lagrange_function(s, t, multiple)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t
        real(wp), intent(in) :: multiple
        real(wp) :: z_t
        integer :: k

        z_t = s%z(t, 1)
        call copy(m_rows(s), s%z(:, 1), s%omega)
        !$omp simd
        do k = 1, m_rows(s)
            s%weights(k) = s%weights(k) + (multiple*z_t)*s%omega(k)
            s%factors(k) = (z_t*s%omega(k))*s%along_centre(k)
        end do
        call copy(n_rows(s), s%xi(:, t), s%slope)
        call add_product(n_rows(s), s%points, s%factors, s%slope)
        call add_multiple(n_rows(s), multiple, s%slope, s%gradient)
    end subroutine add_lagrange_function

    !> Make the trial point, which is now in slot t, the centre.
    subroutine move_centre(s, t)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t

        s%best = t
        call copy(n_rows(s), s%trial, s%centre)
        s%distances(t) = 0
        call add_hessian_product(s, s%step, s%along_step, s%gradient)
        call copy(m_rows(s), s%along_trial, s%along_centre)
    end subroutine move_centre

    !> Compare the model with the interpolant whose Hessian has the least Frobenius norm. Change to
    !> that one if its projected gradient has been much the smaller three times running.
    subroutine review_model(s, strikes)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(inout) :: strikes
        real(wp) :: ours, theirs
        integer :: first, k

        s%factors(:s%m) = s%values - s%values(s%best)
        call clear(m_rows(s), s%omega)
        call project(m_rows(s), s%m, s%z, s%factors, s%lambda, s%omega)
        !$omp simd
        do k = 1, m_rows(s)
            s%lambda(k) = s%along_centre(k)*s%omega(k)
        end do

        ! The other gradient is formed in parts, since the first often shows it to be too large.
        ours = projected_square(s, s%gradient, 1, s%n, 0.0_wp)
        theirs = 0
        do first = 0, n_rows(s) - lanes, lanes
            call interleaved_products(first, n_rows(s), s%xi, s%factors, s%points, s%lambda, &
                s%slope)
            theirs = projected_square(s, s%slope, first + 1, min(first + lanes, s%n), theirs)
            if (ours < 10*theirs) then
                strikes = 0
                return
            end if
        end do

        strikes = mod(strikes + 1, 3)
        if (strikes /= 0) return
        call copy(n_rows(s), s%slope, s%gradient)
        s%weights(:) = s%omega
        s%hessian = 0
    end subroutine review_model

    !> start + |g(first:last)|^2, without the components along which descent would leave the bounds.
    pure real(wp) function projected_square(s, g, first, last, start) result(total)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(in) :: g(s%n), start
        integer, intent(in) :: first, last
        real(wp) :: component
        integer :: i

        total = start
        do i = first, last
            component = g(i)
            if (s%centre(i) == s%low(i)) component = min(component, 0.0_wp)
            if (s%centre(i) == s%high(i)) component = max(component, 0.0_wp)
            total = total + component**2
        end do
    end function projected_square
end module nag_compat_bobyqa_update
