!> Powell's iteration, from a first model until rho reaches its final value.
module nag_compat_bobyqa_iteration
    use nag_compat_bobyqa_evaluation, only: call_at_trial, evaluate_trial
    use nag_compat_bobyqa_geometry, only: geometry_step
    use nag_compat_bobyqa_lagrange, only: choose_slot, lagrange_values, replacement
    use nag_compat_bobyqa_products, only: measure_rows
    use nag_compat_bobyqa_registers, only: largest_above
    use nag_compat_bobyqa_rescue, only: rescue
    use nag_compat_bobyqa_settings, only: bobyqa_converged, bobyqa_cycling, bobyqa_damaged, &
        bobyqa_no_decrease, bobyqa_running, bobyqa_stopped, monitored_objective
    use nag_compat_bobyqa_shift, only: shift_origin_if_far
    use nag_compat_bobyqa_state, only: bobyqa_state, m_rows, point_dots
    use nag_compat_bobyqa_trust_step, only: trust_region_step
    use nag_compat_bobyqa_units, only: adapt_length_unit
    use nag_compat_bobyqa_update, only: predict_change, replace_point, review_model
    use nag_compat_kinds, only: long, wp
    use nag_compat_objective, only: objective_function
    implicit none
    private
    public :: iterate

    !> What the iteration remembers of its own course.
    type :: history
        !> rho in the caller's units.
        real(wp) :: rho
        !> The length of the latest trust-region step. Geometry steps leave it alone.
        real(wp) :: length = 0
        !> The count of calls from which the model's errors are evidence of its accuracy.
        integer :: evidence_from
        !> The count of calls when H was last built.
        integer :: built_at
        !> The count of calls when the centre last moved, or rho fell.
        integer :: advanced_at
        !> See `review_model`.
        integer :: strikes = 0
    end type history

contains

    !> Run until s%status is set. Every pass calls F, reduces rho or rebuilds H, and H is not
    !> rebuilt twice without a call, so the limit on calls bounds the loop.
    recursive subroutine iterate(s, objective, rho)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        !> The radius with which the model was started.
        real(wp), intent(in) :: rho
        type(history) :: run
        real(wp) :: curvature

        run = history(rho=rho, evidence_from=s%calls, built_at=s%calls, advanced_at=s%calls)
        do while (s%status == bobyqa_running)
            call adapt_length_unit(s)
            call trust_region_step(s, curvature)
            if (is_cycling(s, run)) s%status = bobyqa_cycling
            if (s%status /= bobyqa_running) exit
            run%length = min(s%delta, sqrt(s%step_squared))
            if (run%length >= 0.5_wp*s%rho) then
                call try_step(s, objective, run)
            else
                call skip_short_step(s, objective, run, curvature)
            end if
        end do
    end subroutine iterate

    !> Where rounding hides every difference, the method can go round the same points for ever. A
    !> sound run advances within a few times m calls. The margin is vast so that a run which does
    !> find a way out, or has an ordinary limit on calls, keeps its iterates.
    pure logical function is_cycling(s, run)
        type(bobyqa_state), intent(in) :: s
        type(history), intent(in) :: run

        is_cycling = s%calls - run%advanced_at > 10000 + 100_long*s%m
    end function is_cycling

    !> Evaluate F at a trust-region step, and act on how well the model predicted it.
    recursive subroutine try_step(s, objective, run)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(history), intent(inout) :: run
        type(replacement) :: choice, second_choice
        real(wp) :: value, old_value, ratio
        integer :: far

        call shift_origin_if_far(s, s%step_squared)
        call point_dots(s, s%step, s%along_step)
        call lagrange_values(s)
        call choose_slot(s, keep_centre=.true., choice=choice)
        if (.not. choice%sound) then
            call repair(s, objective, run)
            return
        end if
        call evaluate_step(s, objective, run, value)
        if (s%status == bobyqa_running .and. .not. s%predicted < 0) s%status = bobyqa_no_decrease
        if (s%status /= bobyqa_running) return

        old_value = s%values(s%best)
        ratio = (value - old_value)/s%predicted
        call revise_radius(s, ratio, run%length)
        if (value < old_value) then
            call choose_slot(s, keep_centre=.false., choice=second_choice)
            if (second_choice%sound) choice = second_choice
        end if
        call replace_point(s, choice, value)
        call review_model(s, run%strikes)
        if (value <= old_value + 0.1_wp*s%predicted) return

        far = farthest_beyond(s, max(2*s%delta, 10*s%rho))
        if (far /= 0) then
            call replace_far_point(s, objective, run, far)
        else if (.not. (ratio > 0 .or. max(s%delta, run%length) > s%rho)) then
            call reduce_rho(s, objective, run)
        end if
    end subroutine try_step

    !> A short step means that the work at this rho is done, unless the model is in doubt.
    recursive subroutine skip_short_step(s, objective, run, curvature)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(history), intent(inout) :: run
        real(wp), intent(in) :: curvature
        real(wp) :: f
        integer :: far

        far = 0
        if (.not. model_is_trusted(s, run, curvature)) far = farthest_beyond(s, 10*s%rho)
        if (far /= 0) then
            call set_radius(s, min(0.1_wp*s%delta, 0.5_wp*sqrt(s%distances(far))))
            call replace_far_point(s, objective, run, far)
            return
        end if
        ! The very last step is worth a call, however short.
        if (run%rho <= s%settings%rho_end) call call_at_trial(s, objective, f)
        if (s%status == bobyqa_running) call reduce_rho(s, objective, run)
    end subroutine skip_short_step

    !> Whether the latest errors are too small to hide a decrease at the distance rho, either
    !> along the directions searched or away from the bounds that the trial point is on.
    pure logical function model_is_trusted(s, run, curvature) result(trusted)
        type(bobyqa_state), intent(in) :: s
        type(history), intent(in) :: run
        real(wp), intent(in) :: curvature
        real(wp) :: error, rise, bend
        integer :: i, k

        trusted = .false.
        if (s%calls - run%evidence_from <= 2) return
        error = maxval(s%errors)
        if (curvature > 0 .and. error > ((0.125_wp*s%rho)*s%rho)*curvature) return
        do i = 1, s%n
            if (s%trial(i) /= s%low(i) .and. s%trial(i) /= s%high(i)) cycle
            rise = merge(-s%slope(i), s%slope(i), s%trial(i) == s%high(i))
            if (rise >= error/s%rho) cycle
            bend = s%hessian(i, i)
            do k = 1, s%m
                bend = bend + s%weights(k)*s%points(i, k)**2
            end do
            if (rise + (0.5_wp*bend)*s%rho < error/s%rho) return
        end do
        trusted = .true.
    end function model_is_trusted

    !> Bring the point in slot t near the centre by a geometry step.
    recursive subroutine replace_far_point(s, objective, run, t)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(history), intent(inout) :: run
        integer, intent(in) :: t
        type(replacement) :: choice
        real(wp) :: radius, value
        integer :: attempt, calls_before

        radius = max(min(0.1_wp*sqrt(s%distances(t)), s%delta), s%rho)
        call shift_origin_if_far(s, radius**2)
        calls_before = s%calls
        do attempt = 1, 2
            call geometry_step(s, t, radius, choice)
            if (s%status == bobyqa_running .and. .not. choice%sound) call repair(s, objective, run)
            if (s%status /= bobyqa_running .or. s%calls > calls_before) return
            if (choice%sound) exit
        end do
        call evaluate_step(s, objective, run, value)
        if (s%status /= bobyqa_running) return
        call replace_point(s, choice, value)
    end subroutine replace_far_point

    !> Evaluate Q and F at the trial point. If it is to be the centre, measure the points from it.
    recursive subroutine evaluate_step(s, objective, run, value)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(history), intent(inout) :: run
        real(wp), intent(out) :: value

        call predict_change(s)
        call evaluate_trial(s, objective, value)
        if (run%length > s%rho) run%evidence_from = s%calls
        if (value < s%values(s%best)) then
            run%advanced_at = s%calls
            call measure_rows(m_rows(s), s%point_rows, s%trial, s%along_trial, s%distances)
        end if
    end subroutine evaluate_step

    !> Rebuild H after an unsound denominator, unless that was the last thing done.
    recursive subroutine repair(s, objective, run)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(history), intent(inout) :: run

        if (s%calls == run%built_at) then
            s%status = bobyqa_damaged
            return
        end if
        call rescue(s, objective)
        run%built_at = s%calls
        run%evidence_from = s%calls
    end subroutine repair

    !> Go on to the next rho and report it, or end the run if this was the last.
    recursive subroutine reduce_rho(s, objective, run)
        type(bobyqa_state), intent(inout) :: s
        class(objective_function), intent(inout) :: objective
        type(history), intent(inout) :: run

        if (run%rho <= s%settings%rho_end) then
            s%status = bobyqa_converged
            return
        end if
        run%rho = next_rho(run%rho, s%settings%rho_end)
        s%delta = max(0.5_wp*s%rho, run%rho/s%length_unit)
        s%rho = run%rho/s%length_unit
        run%evidence_from = s%calls
        run%advanced_at = s%calls
        if (run%rho >= s%reported_rho) return
        s%reported_rho = run%rho
        select type (objective)
        class is (monitored_objective)
            call objective%report_rho(run%rho)
        end select
        if (objective%stopped) s%status = bobyqa_stopped
    end subroutine reduce_rho

    pure real(wp) function next_rho(rho, rho_end)
        real(wp), intent(in) :: rho, rho_end
        real(wp) :: ratio

        next_rho = 0.1_wp*rho
        ! The ratio itself could overflow.
        if (rho/256 > rho_end) return
        ratio = rho/rho_end
        if (ratio <= 250) next_rho = sqrt(ratio)*rho_end
        if (ratio <= 16) next_rho = rho_end
    end function next_rho

    !> `ratio` is that of the actual to the predicted change of F along a step of this length.
    pure subroutine revise_radius(s, ratio, length)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: ratio, length

        if (ratio > 0.7_wp) then
            call set_radius(s, max(0.5_wp*s%delta, 2*length))
        else if (ratio > 0.1_wp) then
            call set_radius(s, max(0.5_wp*s%delta, length))
        else
            call set_radius(s, min(0.5_wp*s%delta, length))
        end if
    end subroutine revise_radius

    pure subroutine set_radius(s, delta)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: delta

        s%delta = merge(delta, s%rho, delta > 1.5_wp*s%rho)
    end subroutine set_radius

    !> The slot farthest from the centre, or 0 if none is beyond this distance.
    pure integer function farthest_beyond(s, distance)
        type(bobyqa_state), intent(in) :: s
        real(wp), intent(in) :: distance

        farthest_beyond = largest_above(s%m, s%distances, distance**2)
    end function farthest_beyond
end module nag_compat_bobyqa_iteration
