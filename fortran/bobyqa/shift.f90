!> Moving the origin to the centre. Rounding errors in H grow as the fourth power of the ratio of
!> their distance to the length of a step.
module nag_compat_bobyqa_shift
    use nag_compat_bobyqa_products, only: add_product, add_two_products
    use nag_compat_bobyqa_rank_updates, only: add_outer_product, add_outer_products, &
        add_symmetric_pair, add_upper_pair, add_upper_square, mirror_upper_triangle
    use nag_compat_bobyqa_registers, only: clear, copy
    use nag_compat_bobyqa_state, only: bobyqa_state, m_rows, n_rows
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: move_origin, shift_hessian, shift_origin_if_far, shift_points

contains

    !> Shift if the origin is far away for a step of this squared length. A pending trial point
    !> moves too, but its step is not formed again.
    subroutine shift_origin_if_far(s, step_squared)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: step_squared

        if (.not. step_squared <= 1.0e-3_wp*s%along_centre(s%best)) return
        call shift_inverse(s)
        call shift_hessian(s, -0.5_wp)
        call shift_points(s)
        call move_origin(s)
    end subroutine shift_origin_if_far

    !> The change of Xi and Upsilon. Z does not depend on the origin.
    subroutine shift_inverse(s)
        type(bobyqa_state), intent(inout) :: s
        real(wp) :: quarter
        integer :: i, j, k

        ! omega(k) = <y_k - centre/2, centre>
        quarter = 0.25_wp*s%along_centre(s%best)
        s%omega(:) = -0.5_wp*s%along_centre(s%best)
        call add_product(m_rows(s), s%point_rows, s%centre, s%omega)
        do k = 1, s%m
            call copy(n_rows(s), s%points(:, k), s%image)
            !$omp simd
            do i = 1, n_rows(s)
                s%image(i) = s%omega(k)*s%image(i) + (quarter - 0.5_wp*s%omega(k))*s%centre(i)
            end do
            call add_upper_pair(s%upsilon, s%image, s%xi(:, k))
        end do

        ! Two columns of Z at a time, which halves the passes over the points and Xi.
        do j = 1, s%p - 1, 2
            call weigh_column(s, j, quarter, s%factors, s%image)
            call weigh_column(s, j + 1, quarter, s%lambda, s%step_image)
            call add_two_products(n_rows(s), s%points, s%factors, s%image, s%lambda, s%step_image)
            call add_outer_products(n_rows(s), s%xi, s%image, s%z(:, j), s%step_image, &
                s%z(:, j + 1))
            call add_upper_square(s%upsilon, s%image)
            call add_upper_square(s%upsilon, s%step_image)
        end do
        if (j == s%p) then
            call weigh_column(s, j, quarter, s%factors, s%image)
            call add_product(n_rows(s), s%points, s%factors, s%image)
            call add_outer_product(n_rows(s), s%xi, s%image, s%z(:, j))
            call add_upper_square(s%upsilon, s%image)
        end if
        call mirror_upper_triangle(s%upsilon)
    end subroutine shift_inverse

    !> Column j of Z changes Xi and Upsilon through the vector start + sum_k factors(k) y_k.
    pure subroutine weigh_column(s, j, quarter, factors, start)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: j
        !> |centre|^2/4
        real(wp), intent(in) :: quarter
        real(wp), intent(out) :: factors(s%m), start(n_rows(s))
        real(wp) :: plain, weighted
        integer :: k

        plain = 0
        weighted = 0
        do k = 1, s%m
            factors(k) = s%omega(k)*s%z(k, j)
            plain = plain + s%z(k, j)
            weighted = weighted + factors(k)
        end do
        start = (quarter*plain - 0.5_wp*weighted)*s%centre
    end subroutine weigh_column

    !> Make up in the explicit Hessian for the change that the shift makes in the implicit one.
    subroutine shift_hessian(s, half)
        type(bobyqa_state), intent(inout) :: s
        !> -1/2 before `shift_points`, and 1/2 after it.
        real(wp), intent(in) :: half
        real(wp) :: total
        integer :: k

        total = 0
        do k = 1, s%m
            total = total + s%weights(k)
        end do
        s%image(:) = (half*total)*s%centre
        call add_product(n_rows(s), s%points, s%weights, s%image)
        call add_symmetric_pair(n_rows(s), s%hessian, s%image, s%centre, s%centre, s%image)
    end subroutine shift_hessian

    !> Measure the points from the centre. `distances` keeps its bits.
    subroutine shift_points(s)
        type(bobyqa_state), intent(inout) :: s
        integer :: i, k

        do k = 1, s%m
            do i = 1, s%n
                s%points(i, k) = s%points(i, k) - s%centre(i)
                s%point_rows(k, i) = s%points(i, k)
            end do
        end do
    end subroutine shift_points

    !> The last part of a shift.
    pure subroutine move_origin(s)
        type(bobyqa_state), intent(inout) :: s

        s%origin(:) = s%origin + s%length_unit*s%centre(:s%n)
        s%low(:) = s%low - s%centre
        s%high(:) = s%high - s%centre
        s%trial(:) = s%trial - s%centre
        s%centre(:) = 0
        call clear(m_rows(s), s%along_centre)
        ! The padding stands for points at the origin. A stale distance there could overflow.
        s%distances(s%m + 1:) = 0
    end subroutine move_origin
end module nag_compat_bobyqa_shift
