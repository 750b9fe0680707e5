!> The first interpolation points, and the model and the matrix H that belong to them.
!>
!> Slot 1 holds the origin, slots 1 + i and 1 + n + i two steps along coordinate i, and any
!> further slot the sum of two steps.
module nag_compat_bobyqa_start
    use nag_compat_bobyqa_evaluation, only: admit_first_values, call_at_trial
    use nag_compat_bobyqa_settings, only: bobyqa_running
    use nag_compat_bobyqa_state, only: bobyqa_state, coordinate_pair, set_centre, store_trial
    use nag_compat_bobyqa_units, only: offset, unit_near
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: start

contains

    !> Start from s%x with the radius rho, which is in the caller's units.
    recursive subroutine start(s, objective, rho, usable)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        real(wp), intent(in) :: rho
        !> Whether there is a model: false if the solve has ended, or if every value is bad.
        logical, intent(out) :: usable

        s%length_unit = unit_near(rho)
        s%rho = rho/s%length_unit
        s%delta = s%rho
        call clear_model(s)
        call place_origin(s, rho)
        call evaluate_first_points(s, objective)
        usable = s%status == bobyqa_running
        if (usable) call admit_first_values(s, usable)
        if (usable) call build_model(s)
    end subroutine start

    subroutine clear_model(s)
        type(bobyqa_state), intent(inout) :: s

        s%points = 0
        s%point_rows = 0
        s%gradient(:) = 0
        s%hessian = 0
        s%weights(:) = 0
        s%errors = 0
        s%predicted = 0
        s%obstructed_rho = 0
        s%last_bad_call = 0
        s%z = 0
        s%xi = 0
        s%upsilon = 0
        ! After a breakdown even the padding may hold NaN.
        s%slope(:) = 0
        s%direction(:) = 0
        s%step(:) = 0
        s%lambda(:) = 0
    end subroutine clear_model

    !> Put each coordinate of the origin either on a bound or at least rho from both.
    subroutine place_origin(s, rho)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: rho
        real(wp) :: below, above
        integer :: i

        do i = 1, s%n
            below = offset(s%x(i), s%lower(i), s%length_unit)
            above = offset(s%x(i), s%upper(i), s%length_unit)
            if (below >= 0) then
                s%origin(i) = s%lower(i)
                s%low(i) = 0
                s%high(i) = offset(s%origin(i), s%upper(i), s%length_unit)
            else if (below >= -s%rho) then
                s%origin(i) = s%lower(i) + rho
                s%low(i) = -s%rho
                s%high(i) = max(offset(s%origin(i), s%upper(i), s%length_unit), s%rho)
            else if (above <= 0) then
                s%origin(i) = s%upper(i)
                s%low(i) = offset(s%origin(i), s%lower(i), s%length_unit)
                s%high(i) = 0
            else if (above <= s%rho) then
                s%origin(i) = s%upper(i) - rho
                s%low(i) = min(offset(s%origin(i), s%lower(i), s%length_unit), -s%rho)
                s%high(i) = s%rho
            else
                s%origin(i) = s%x(i)
                s%low(i) = below
                s%high(i) = above
            end if
        end do
    end subroutine place_origin

    !> Fill the slots, leaving the values in the caller's units.
    recursive subroutine evaluate_first_points(s, objective)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        real(wp) :: f
        integer :: k

        s%best = 1
        do k = 1, s%m
            call choose_first_point(s, k)
            call store_trial(s, k)
            call call_at_trial(s, objective, f)
            if (s%status /= bobyqa_running) return
            s%values(k) = f
            if (f < s%values(s%best)) s%best = k
            if (k > s%n + 1 .and. k <= 2*s%n + 1) call put_downhill_step_first(s, k - s%n - 1)
        end do
    end subroutine evaluate_first_points

    subroutine choose_first_point(s, k)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: k
        integer :: i, j

        s%trial(:) = 0
        if (k > 2*s%n + 1) then
            call coordinate_pair(s%n, k, i, j)
            s%trial(i) = s%points(i, 1 + i)
            s%trial(j) = s%points(j, 1 + j)
        else if (k > s%n + 1) then
            i = k - s%n - 1
            s%trial(i) = -s%rho
            if (s%low(i) == 0) s%trial(i) = min(2*s%rho, s%high(i))
            if (s%high(i) == 0) s%trial(i) = max(-2*s%rho, s%low(i))
        else if (k > 1) then
            s%trial(k - 1) = merge(-s%rho, s%rho, s%high(k - 1) == 0)
        end if
    end subroutine choose_first_point

    !> If coordinate i has a step to each side, put the better in slot 1 + i, from which the sums
    !> of two steps are made.
    subroutine put_downhill_step_first(s, i)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: i
        real(wp) :: f
        integer :: first, second

        first = 1 + i
        second = 1 + s%n + i
        if (s%low(i) == 0 .or. s%high(i) == 0 .or. s%values(second) >= s%values(first)) return
        f = s%values(first)
        s%values(first) = s%values(second)
        s%values(second) = f
        s%trial(i) = -s%rho
        call store_trial(s, first)
        s%trial(i) = s%rho
        call store_trial(s, second)
        if (s%best == second) s%best = first
    end subroutine put_downhill_step_first

    subroutine build_model(s)
        type(bobyqa_state), intent(inout) :: s
        integer :: i, k

        do i = 1, s%n
            if (1 + s%n + i <= s%m) then
                call fit_parabola(s, i)
            else
                call fit_line(s, i)
            end if
        end do
        do k = 2*s%n + 2, s%m
            call fit_cross_term(s, k)
        end do
        call set_centre(s)
    end subroutine build_model

    !> Coordinate i has two steps, a and b.
    subroutine fit_parabola(s, i)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: i
        real(wp) :: a, b, slope_a, slope_b
        integer :: first, second

        first = 1 + i
        second = 1 + s%n + i
        a = s%points(i, first)
        b = s%points(i, second)
        slope_a = (s%values(first) - s%values(1))/a
        slope_b = (s%values(second) - s%values(1))/b
        s%hessian(i, i) = (2*(slope_b - slope_a))/(b - a)
        s%gradient(i) = (slope_a*b - slope_b*a)/(b - a)
        s%xi(i, 1) = -(a + b)/(a*b)
        s%xi(i, second) = -0.5_wp/a
        s%xi(i, first) = -s%xi(i, 1) - s%xi(i, second)
        s%z(1, i) = sqrt(2.0_wp)/(a*b)
        s%z(second, i) = sqrt(0.5_wp)/s%rho**2
        s%z(first, i) = -s%z(1, i) - s%z(second, i)
    end subroutine fit_parabola

    !> Coordinate i has one step, a.
    subroutine fit_line(s, i)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: i
        real(wp) :: a

        a = s%points(i, 1 + i)
        s%gradient(i) = (s%values(1 + i) - s%values(1))/a
        s%xi(i, 1) = -1/a
        s%xi(i, 1 + i) = 1/a
        s%upsilon(i, i) = -0.5_wp*s%rho**2
    end subroutine fit_line

    !> Slot k holds the sum of two steps.
    subroutine fit_cross_term(s, k)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: k
        integer :: i, j, column

        call coordinate_pair(s%n, k, i, j)
        s%hessian(i, j) = (((s%values(1) - s%values(1 + max(i, j))) - s%values(1 + min(i, j))) &
            + s%values(k))/(s%points(i, k)*s%points(j, k))
        s%hessian(j, i) = s%hessian(i, j)
        column = k - s%n - 1
        s%z(1, column) = 1/s%rho**2
        s%z(k, column) = s%z(1, column)
        s%z(1 + i, column) = -s%z(1, column)
        s%z(1 + j, column) = -s%z(1, column)
    end subroutine fit_cross_term
end module nag_compat_bobyqa_start
