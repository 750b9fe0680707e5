!> The repair of H after damage by rounding.
!>
!> H is built afresh for a set of artificial points along the axes through the centre. As many of
!> the real points as is safe are exchanged back in, and F is evaluated at the artificial points
!> that remain. A slot is open while H takes it to hold an artificial point.
module nag_compat_bobyqa_rescue
    use nag_compat_bobyqa_evaluation, only: evaluate_trial
    use nag_compat_bobyqa_lagrange, only: denominator, form_omega, lagrange_values, replacement
    use nag_compat_bobyqa_registers, only: copy, dot
    use nag_compat_bobyqa_settings, only: bobyqa_damaged, bobyqa_no_memory, bobyqa_running
    use nag_compat_bobyqa_shift, only: move_origin, shift_hessian, shift_points
    use nag_compat_bobyqa_state, only: bobyqa_state, coordinate_pair, make_weight_explicit, &
        n_rows, point_dots, set_centre, store_trial
    use nag_compat_bobyqa_update, only: update_inverse
    use nag_compat_kinds, only: long, wp
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: rescue

    !> The point a e_i + b e_j. An index of 0 means no such term; a slot with i = 0 is not open.
    type :: artificial_point
        integer :: i = 0, j = 0
        real(wp) :: a = 0, b = 0
    end type artificial_point

contains

    recursive subroutine rescue(s, objective)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(artificial_point), allocatable :: spare(:)
        integer :: centre_slot, k, stat

        allocate (spare(s%m), stat=stat)
        if (stat /= 0) then
            s%status = bobyqa_no_memory
            return
        end if
        call shift_points(s)
        call shift_hessian(s, 0.5_wp)
        call move_origin(s)
        call build_artificial_set(s, spare)
        if (s%status /= bobyqa_running) return
        call swap_slots(s, spare, 1, s%best)
        call take_real_points_back(s, spare)

        centre_slot = s%best
        do k = 1, s%m
            if (spare(k)%i /= 0) call fill_slot(s, objective, spare, k, centre_slot)
            if (s%status /= bobyqa_running) return
        end do
        call set_centre(s)
    end subroutine rescue

    !> Choose the artificial points, with the origin in slot 1, and set H for them.
    subroutine build_artificial_set(s, spare)
        type(bobyqa_state), intent(inout) :: s
        type(artificial_point), intent(inout) :: spare(:)
        real(wp) :: a, b, entry
        integer :: i, j, k

        s%z = 0
        s%xi = 0
        s%upsilon = 0
        do i = 1, s%n
            a = min(s%delta, s%high(i))
            b = max(-s%delta, s%low(i))
            if (a + b < 0) call swap(a, b)
            if (abs(b) < 0.5_wp*abs(a)) b = 0.5_wp*a
            if (.not. abs(a*b) > 0) then
                s%status = bobyqa_damaged
                return
            end if
            spare(1 + i) = artificial_point(i=i, a=a)
            if (1 + s%n + i <= s%m) then
                spare(1 + s%n + i) = artificial_point(i=i, a=b)
                call invert_for_two_steps(s, i, a, b)
            else
                s%xi(i, 1) = -1/a
                s%xi(i, 1 + i) = 1/a
                s%upsilon(i, i) = -0.5_wp*a**2
            end if
        end do

        do k = 2*s%n + 2, s%m
            call coordinate_pair(s%n, k, i, j)
            spare(k) = artificial_point(i, j, spare(1 + i)%a, spare(1 + j)%a)
            entry = 1/(spare(k)%a*spare(k)%b)
            s%z(1, k - s%n - 1) = entry
            s%z(k, k - s%n - 1) = entry
            s%z(1 + i, k - s%n - 1) = -entry
            s%z(1 + j, k - s%n - 1) = -entry
        end do
    end subroutine build_artificial_set

    !> The part of H for a coordinate i with the steps a and b.
    subroutine invert_for_two_steps(s, i, a, b)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: i
        real(wp), intent(in) :: a, b
        real(wp) :: reciprocal
        integer :: first, second

        first = 1 + i
        second = 1 + s%n + i
        reciprocal = 1/(a - b)
        s%xi(i, first) = 1/a - reciprocal
        s%xi(i, second) = 1/b + reciprocal
        s%xi(i, 1) = -s%xi(i, first) - s%xi(i, second)
        s%z(1, i) = sqrt(2.0_wp)/abs(a*b)
        s%z(first, i) = (s%z(1, i)*b)*reciprocal
        s%z(second, i) = -(s%z(1, i)*a)*reciprocal
    end subroutine invert_for_two_steps

    !> Offer the real points, nearest first. One that is refused waits until another has been
    !> accepted, and then comes after all that have not been tried.
    subroutine take_real_points_back(s, spare)
        type(bobyqa_state), intent(inout) :: s
        type(artificial_point), intent(inout) :: spare(:)
        type(replacement) :: choice
        real(wp) :: farthest
        integer(long) :: offers
        integer :: t

        ! `distances` serves as the queue, in which a waiting point has a negative place.
        farthest = maxval(s%distances(:s%m))
        do offers = 1, int(s%m, long)**2
            t = next_in_queue(s, spare)
            if (t == 0) exit
            call offer_point(s, spare, t, choice)
            if (choice%sound) then
                call swap_slots(s, spare, choice%slot, t)
                spare(t) = artificial_point()
                choice%slot = t
                call update_inverse(s, choice)
                s%distances(:) = abs(s%distances)
            else
                s%distances(t) = -s%distances(t) - farthest
            end if
        end do
    end subroutine take_real_points_back

    !> The open slot with the least positive place, or 0.
    pure integer function next_in_queue(s, spare) result(t)
        type(bobyqa_state), intent(in) :: s
        type(artificial_point), intent(in) :: spare(:)
        real(wp) :: least
        integer :: k

        t = 0
        least = huge(least)
        do k = 1, s%m
            if (spare(k)%i /= 0 .and. s%distances(k) > 0 .and. s%distances(k) < least) then
                t = k
                least = s%distances(k)
            end if
        end do
    end function next_in_queue

    !> Find the artificial point that y_t would best replace.
    subroutine offer_point(s, spare, t, choice)
        type(bobyqa_state), intent(inout) :: s
        type(artificial_point), intent(in) :: spare(:)
        integer, intent(in) :: t
        type(replacement), intent(out) :: choice
        real(wp) :: sigma, top_lambda
        integer :: k

        call copy(n_rows(s), s%points(:, t), s%step)
        s%step_squared = dot(s%n, s%step, s%step)
        call point_dots(s, s%step, s%along_step)
        do k = 1, s%m
            if (spare(k)%i == 0) cycle
            s%along_step(k) = spare(k)%a*s%step(spare(k)%i)
            if (spare(k)%j /= 0) s%along_step(k) = s%along_step(k) + spare(k)%b*s%step(spare(k)%j)
        end do
        call lagrange_values(s)

        top_lambda = 0
        do k = 1, s%m
            top_lambda = max(top_lambda, s%lambda(k)**2)
            sigma = denominator(s, k)
            if (spare(k)%i /= 0 .and. sigma > choice%sigma) choice = replacement(k, sigma)
        end do
        choice%sound = choice%sigma > 0.01_wp*top_lambda
    end subroutine offer_point

    !> Exchange the artificial points of two slots and their parts of H. The real points stay.
    subroutine swap_slots(s, spare, h, k)
        type(bobyqa_state), intent(inout) :: s
        type(artificial_point), intent(inout) :: spare(:)
        integer, intent(in) :: h, k
        type(artificial_point) :: point
        integer :: j

        if (h == k) return
        point = spare(h)
        spare(h) = spare(k)
        spare(k) = point
        call swap(s%lambda(h), s%lambda(k))
        do j = 1, s%p
            call swap(s%z(h, j), s%z(k, j))
        end do
        do j = 1, s%n
            call swap(s%xi(j, h), s%xi(j, k))
        end do
    end subroutine swap_slots

    !> Make the artificial point of slot k real, and the model agree with F there. s%gradient is
    !> the gradient at the origin, whose value is in `centre_slot`.
    recursive subroutine fill_slot(s, objective, spare, k, centre_slot)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(artificial_point), intent(inout) :: spare(:)
        integer, intent(in) :: k, centre_slot
        real(wp) :: value, error
        integer :: h, i

        call make_weight_explicit(s, k)
        s%trial(:) = 0
        s%trial(spare(k)%i) = spare(k)%a
        if (spare(k)%j /= 0) s%trial(spare(k)%j) = spare(k)%b
        call store_trial(s, k)
        s%predicted = 0
        call evaluate_trial(s, objective, value)
        if (s%status /= bobyqa_running) return
        s%values(k) = value
        if (value < s%values(s%best)) s%best = k

        call point_dots(s, s%trial, s%along_step)
        error = value - model_value(s, spare(k), s%values(centre_slot))
        do i = 1, s%n
            s%gradient(i) = s%gradient(i) + error*s%xi(i, k)
        end do
        call form_omega(s, k)
        do h = 1, s%m
            if (spare(h)%i == 0) then
                s%weights(h) = s%weights(h) + error*s%omega(h)
            else
                call add_to_hessian(s, spare(h), error*s%omega(h))
            end if
        end do
        spare(k) = artificial_point()
    end subroutine fill_slot

    !> Q at an artificial point, given its inner products with the real ones in `along_step`.
    pure real(wp) function model_value(s, point, at_origin) result(q)
        type(bobyqa_state), intent(in) :: s
        type(artificial_point), intent(in) :: point
        real(wp), intent(in) :: at_origin
        integer :: k

        associate (i => point%i, j => point%j, a => point%a, b => point%b)
            q = at_origin + a*(s%gradient(i) + (0.5_wp*a)*s%hessian(i, i))
            if (j /= 0) then
                q = (q + b*(s%gradient(j) + (0.5_wp*b)*s%hessian(j, j))) + (a*b)*s%hessian(i, j)
            end if
        end associate
        do k = 1, s%m
            q = q + ((0.5_wp*s%weights(k))*s%along_step(k))*s%along_step(k)
        end do
    end function model_value

    !> Add weight y y' to the explicit Hessian, for an artificial point y.
    subroutine add_to_hessian(s, point, weight)
        type(bobyqa_state), intent(inout) :: s
        type(artificial_point), intent(in) :: point
        real(wp), intent(in) :: weight

        associate (i => point%i, j => point%j, a => point%a, b => point%b)
            s%hessian(i, i) = s%hessian(i, i) + weight*a**2
            if (j /= 0) then
                s%hessian(j, j) = s%hessian(j, j) + weight*b**2
                s%hessian(i, j) = s%hessian(i, j) + (weight*a)*b
                s%hessian(j, i) = s%hessian(i, j)
            end if
        end associate
    end subroutine add_to_hessian

    pure subroutine swap(a, b)
        real(wp), intent(inout) :: a, b
        real(wp) :: old_a

        old_a = a
        a = b
        b = old_a
    end subroutine swap
end module nag_compat_bobyqa_rescue
