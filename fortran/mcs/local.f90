!> The local search: quadratic models, each minimised in a trust region to give a direction for a
!> line search.
module nag_compat_mcs_local
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_line_search, only: allocate_line, line, search_line
    use nag_compat_mcs_model, only: allocate_model, coordinate_search, is_free, local_model, &
        search_from_bound, triple_search
    use nag_compat_mcs_quadratic, only: allocate_quadratic, minimise_quadratic, quadratic, &
        quadratic_value
    use nag_compat_mcs_settings, only: meets_target
    use nag_compat_mcs_state, only: check_allocation, evaluate, is_running, mcs_search, out_of_calls
    implicit none
    private
    public :: local_search

    !> Calibrated on NAG's two published examples. The step minimises the model with its Hessian
    !> divided by this, so it is nearly twice Newton's. With 1, as the method's authors have it,
    !> the E05JCF example misses the global minimum; from 1.9 to 2.2 it finds that first, as NAG
    !> does. Exactly 2 would give both ends of the step the same value on a quadratic, and so let
    !> rounding errors choose the next move of the line search.
    real(wp), parameter :: hessian_divisor = 1.99_wp
    !> Calibrated on the same examples, whose counts of calls come out for any value from 4e-6 to
    !> 2e-4. No step is taken if no usable slope is steeper. It stands for the optimality tolerance
    !> of the general optimiser to which NAG hands the model.
    real(wp), parameter :: flat_slope = 1.0e-5_wp
    !> That threshold is at most this share of the spread of F, lest a tiny F seem flat everywhere.
    real(wp), parameter :: flat_share = 1.0e-4_wp
    !> The samples that the line search along a step may take.
    integer, parameter :: step_samples = 15

    !> The public components tell the caller how the search ended.
    type, public :: local_state
        private
        type(local_model), public :: model
        !> Whether the latest pass asked for no other.
        logical, public :: finished = .false.
        !> Whether that was because of the tolerance alone, since the pass before had gained.
        logical, public :: met_tolerance = .false.
        !> Whether F was last seen to rise from every bound that the centre is on.
        logical, public :: bounds_hold = .false.
        type(line) :: path
        type(quadratic) :: subproblem
        !> The half-widths of the trust region.
        real(wp), allocatable :: radius(:)
        !> The centre when the latest model was completed.
        real(wp), allocatable :: model_centre(:)
        !> The value at the start of the latest pass.
        real(wp) :: previous_f
        !> The gain of the latest step, as a share of the gain that the model predicted.
        real(wp) :: quality
    end type local_state

contains

    !> Improve x, whose value f is good. The calls are counted as local ones, and the result is not
    !> offered.
    recursive subroutine local_search(search, d, x, f)
        type(mcs_search), intent(inout) :: search
        type(local_state), intent(out) :: d
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(inout) :: f
        integer :: calls_before, pass, stat

        allocate (d%radius(search%n), d%model_centre(search%n), stat=stat)
        if (stat == 0) call allocate_model(d%model, search%n, stat)
        if (stat == 0) call allocate_line(d%path, search%n, stat)
        if (stat == 0) call allocate_quadratic(d%subproblem, search%n, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return

        calls_before = search%objective%calls
        call start_descent(search, d, x, f)
        do pass = 0, search%settings%local_limit - 1
            if (is_over(search, d) .or. out_of_calls(search)) exit
            call make_pass(search, d)
            if (d%finished) exit
        end do
        x = d%model%centre
        f = d%model%f
        search%progress%local_calls = search%progress%local_calls &
            + (search%objective%calls - calls_before)
    end subroutine local_search

    !> Build the first model, and take the first step.
    recursive subroutine start_descent(search, d, x, f)
        type(mcs_search), intent(inout) :: search
        type(local_state), intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        logical :: found
        integer :: i

        d%model%centre(:) = x
        d%model%f = f
        d%previous_f = f
        d%quality = 0
        call coordinate_search(search, d%model, d%path)
        if (is_over(search, d)) return
        do i = 1, search%n
            associate (l => search%lower(i), u => search%upper(i), centre => d%model%centre(i))
                d%radius(i) = (1 + abs(x(i) - clipped(0.0_wp, l, u)))/4
                ! The method's limit freezes a coordinate on a bound, where bad values drive it.
                if (search%bad_calls > 0) cycle
                d%radius(i) = min(centre - l, u - centre, d%radius(i))
            end associate
        end do
        call find_step(search, d, found)
        if (found) call take_step(search, d, stay_on_tie=.true.)
    end subroutine start_descent

    recursive subroutine make_pass(search, d)
        type(mcs_search), intent(inout) :: search
        type(local_state), intent(inout) :: d
        logical :: all_free, has_gained, stalled, found

        d%finished = .true.
        all_free = all(search%lower < d%model%centre .and. d%model%centre < search%upper)
        stalled = has_stalled(search, d, merge(d%previous_f, d%model%f, all_free))
        has_gained = d%model%f < d%previous_f
        d%previous_f = d%model%f
        d%bounds_hold = all_free
        if (stalled) then
            if (.not. all_free) call leave_boundary(search, d)
            d%met_tolerance = has_gained .and. d%model%f >= d%previous_f
            if (d%model%f >= d%previous_f) return
        end if
        call triple_search(search, d%model)
        if (is_over(search, d)) return

        if (d%quality < 0.25_wp) d%radius(:) = d%radius/2
        if (d%quality > 0.75_wp) d%radius(:) = min(2*d%radius, cap)
        call find_step(search, d, found)
        if (found) then
            call take_step(search, d, stay_on_tie=.false.)
        else if (d%model%f >= d%previous_f) then
            d%quality = 0
        end if
        d%finished = all_free .and. .not. found
    end subroutine make_pass

    pure logical function is_over(search, d)
        type(mcs_search), intent(in) :: search
        type(local_state), intent(in) :: d

        is_over = .not. is_running(search) .or. meets_target(search%settings, d%model%f)
    end function is_over

    !> Whether the latest pass gained nothing, or the gradient is negligible beside the fall from
    !> the initial list's best value to f.
    pure logical function has_stalled(search, d, f)
        type(mcs_search), intent(in) :: search
        type(local_state), intent(in) :: d
        real(wp), intent(in) :: f
        real(wp) :: change
        integer :: i

        change = 0
        do i = 1, search%n
            change = change + capped_product(abs(d%model%gradient(i)), &
                max(abs(d%model%centre(i)), abs(d%model_centre(i))))
        end do
        has_stalled = d%model%f >= d%previous_f &
            .or. change < capped_product(search%settings%local_tolerance, search%first_value - f)
    end function has_stalled

    !> Search inwards along each coordinate that is on a bound.
    recursive subroutine leave_boundary(search, d)
        type(mcs_search), intent(inout) :: search
        type(local_state), intent(inout) :: d
        real(wp) :: step, f_step
        logical :: searched
        integer :: i

        d%bounds_hold = .true.
        do i = 1, search%n
            if (is_free(search, d%model, i)) cycle
            call search_from_bound(search, d%model, d%path, i, searched, step, f_step)
            if (f_step - d%model%f <= 16*epsilon(step)*abs(f_step)) d%bounds_hold = .false.
            if (searched) call move_to_best_sample(search, d)
        end do
    end subroutine leave_boundary

    !> Put the model's step in `d%path%direction`. None is found if it would be zero or not finite.
    pure subroutine find_step(search, d, found)
        type(mcs_search), intent(in) :: search
        type(local_state), intent(inout) :: d
        logical, intent(out) :: found
        real(wp) :: flat

        d%model_centre(:) = d%model%centre
        found = all(ieee_is_finite(d%model%gradient))
        if (.not. found) return
        d%subproblem%low(:) = max(-d%radius, search%lower - d%model%centre)
        d%subproblem%high(:) = min(d%radius, search%upper - d%model%centre)
        flat = min(flat_slope, flat_share*search%spread)
        found = any((d%model%gradient > flat .and. d%subproblem%low < 0) &
            .or. (d%model%gradient < -flat .and. d%subproblem%high > 0))
        if (.not. found) return
        d%subproblem%gradient(:) = d%model%gradient
        d%subproblem%hessian(:, :) = d%model%hessian/hessian_divisor
        call minimise_quadratic(d%subproblem, d%path%direction)
        found = all(ieee_is_finite(d%path%direction)) .and. any(d%path%direction /= 0)
    end subroutine find_step

    !> Search along the step, move the centre, and judge the model.
    recursive subroutine take_step(search, d, stay_on_tie)
        type(mcs_search), intent(inout) :: search
        type(local_state), intent(inout) :: d
        logical, intent(in) :: stay_on_tie
        real(wp) :: f, f_step, predicted

        f = d%model%f
        predicted = quadratic_value(d%subproblem, f, d%path%direction)
        d%path%origin(:) = d%model%centre
        search%point(:) = d%path%origin + d%path%direction
        call evaluate(search, f_step)
        call search_line(search, d%path, f, 1, step_samples, 1.0_wp, f_step)
        if (d%path%samples%values(d%path%samples%best) < f .or. .not. stay_on_tie) then
            call move_to_best_sample(search, d)
        end if
        if (d%model%f == f) then
            d%quality = 0
        else if (predicted == f) then
            d%quality = 0.5_wp
        else
            d%quality = capped_quotient(f - d%model%f, f - predicted)
        end if
    end subroutine take_step

    pure subroutine move_to_best_sample(search, d)
        type(mcs_search), intent(in) :: search
        type(local_state), intent(inout) :: d
        real(wp) :: t

        t = d%path%samples%t(d%path%samples%best)
        d%model%centre(:) = min(max(d%path%origin + t*d%path%direction, search%lower), search%upper)
        d%model%f = d%path%samples%values(d%path%samples%best)
    end subroutine move_to_best_sample
end module nag_compat_mcs_local
