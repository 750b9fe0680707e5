!> The Lagrange functions at the trial point, and the choice of the point that it replaces.
!>
!> Putting the trial point in slot k divides the update of H by
!>
!>     sigma_k = beta (Z Z')_kk + lambda_k^2,
!>
!> where lambda_k is the value of slot k's Lagrange function. In exact arithmetic beta >= 0, so a
!> sigma well below lambda^2 shows that rounding has damaged H.
module nag_compat_bobyqa_lagrange
    use nag_compat_bobyqa_products, only: add_product, multiply_both_ways, project
    use nag_compat_bobyqa_registers, only: clear, copy, dot, largest_above, peak
    use nag_compat_bobyqa_state, only: bobyqa_state, m_rows, n_rows
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: choose_slot, denominator, form_omega, lagrange_values

    !> A slot for the trial point.
    type, public :: replacement
        integer :: slot = 0
        real(wp) :: sigma = 0
        !> Whether sigma is large enough to divide by.
        logical :: sound = .false.
    end type replacement

contains

    !> Set lambda, mu, beta and z_squares, which is the diagonal of Z Z', given `along_step`.
    !> (lambda, mu) is H times the change that the step makes in a column of the inverse of H.
    subroutine lagrange_values(s)
        type(bobyqa_state), intent(inout) :: s
        real(wp) :: zeta_squared, cross, along
        integer :: i, k

        !$omp simd
        do k = 1, m_rows(s)
            s%factors(k) = s%along_step(k)*(0.5_wp*s%along_step(k) + s%along_centre(k))
            s%z_squares(k) = 0
        end do
        call clear(n_rows(s), s%image)
        call multiply_both_ways(n_rows(s), s%n, s%xi, s%step, s%lambda, s%factors, s%image)
        call copy(n_rows(s), s%image, s%mu)
        call add_product(n_rows(s), s%upsilon, s%step, s%mu)

        call project(m_rows(s), s%m, s%z, s%factors, s%omega, s%lambda, s%z_squares)
        s%lambda(s%best) = s%lambda(s%best) + 1
        zeta_squared = dot(s%p, s%omega, s%omega)

        cross = 0
        do i = 1, s%n
            cross = (cross + s%image(i)*s%step(i)) + s%mu(i)*s%step(i)
        end do
        along = s%along_step(s%best)
        s%beta = ((along**2 + s%step_squared*(((s%along_centre(s%best) + along) + along) &
            + 0.5_wp*s%step_squared)) - zeta_squared) - cross
    end subroutine lagrange_values

    !> The slot with the largest sigma, weighted in favour of large `distances`.
    pure subroutine choose_slot(s, keep_centre, choice)
        type(bobyqa_state), intent(inout) :: s
        logical, intent(in) :: keep_centre
        type(replacement), intent(out) :: choice
        real(wp) :: weight
        integer :: k

        !$omp simd private(weight)
        do k = 1, m_rows(s)
            weight = max(1.0_wp, (s%distances(k)/s%delta**2)**2)
            s%factors(k) = weight*denominator(s, k)
            s%omega(k) = weight*s%lambda(k)**2
        end do
        if (keep_centre) then
            s%factors(s%best) = 0
            s%omega(s%best) = 0
        end if
        choice%slot = largest_above(s%m, s%factors, 0.0_wp)
        if (choice%slot == 0) return
        choice%sigma = denominator(s, choice%slot)
        choice%sound = s%factors(choice%slot) > 0.5_wp*peak(m_rows(s), s%omega)
    end subroutine choose_slot

    !> sigma_k
    pure real(wp) function denominator(s, k)
        type(bobyqa_state), intent(in) :: s
        integer, intent(in) :: k

        denominator = s%beta*s%z_squares(k) + s%lambda(k)**2
    end function denominator

    !> Set s%omega to column t of Z Z': the Hessian weights of slot t's Lagrange function.
    subroutine form_omega(s, t)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: t
        integer :: j

        do j = 1, s%p
            s%factors(j) = s%z(t, j)
        end do
        call clear(m_rows(s), s%omega)
        call add_product(m_rows(s), s%z, s%factors, s%omega)
    end subroutine form_omega
end module nag_compat_bobyqa_lagrange
