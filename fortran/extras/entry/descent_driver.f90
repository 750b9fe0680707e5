!> The local minimiser as `optimize.bobyqa` offers it: fixed variables, first steps and tolerances.
module nag_compat_descent_driver
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use, intrinsic :: iso_c_binding, only: c_double, c_int, c_ptr
    use nag_compat_arithmetic, only: capped_quotient
    use nag_compat_callback, only: ask, caller, plain_callback
    use nag_compat_descent, only: minimise_locally
    use nag_compat_descent_plain_run, only: run_plainly
    use nag_compat_descent_state, only: descent, descent_settings, open_descent
    use nag_compat_descent_verdict, only: findings_of
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: findings, objective_function
    use nag_compat_solver_state, only: is_running, solver_no_memory
    use nag_compat_variable_map, only: map_variables
    implicit none
    private
    public :: solve_locally

    !> The first step along a variable whose size is about 1.
    real(wp), parameter :: unit_step = 0.125_wp

    !> The descent takes a value beyond 1e270 as a failure, so a vast F is scaled down.
    type, extends(objective_function) :: scaled_objective
        type(caller) :: user
        real(wp) :: factor = 1
    contains
        procedure :: compute => call_and_scale
    end type scaled_objective

contains

    !> Minimise from x, which is within the bounds. The callback keeps the limit and the result.
    !> The arguments are not checked, and at least one variable must be free.
    recursive subroutine solve_locally(callback, context, m, x, bl, bu, rhobeg, rhoend, npt, &
        notice, status, kind, noise) bind(c, name="nag_compat_descend")
        procedure(plain_callback) :: callback
        type(c_ptr), value, intent(in) :: context
        integer(c_int), value, intent(in) :: m, npt, notice
        !> The first step along each variable, and the last along that with the longest steps.
        !> Zeros leave these, and npt, to the descent.
        real(c_double), intent(in) :: x(m), bl(m), bu(m), rhobeg(m), rhoend
        !> `kind` and `noise` are the findings about the best point.
        integer(c_int), intent(out) :: status, kind
        real(c_double), intent(out) :: noise
        type(findings) :: found
        type(scaled_objective), target :: objective
        type(descent), target :: d
        type(descent_settings) :: settings
        real(wp), allocatable :: start(:), lower(:), upper(:), steps(:)
        logical :: is_given
        integer :: k, n, stat

        status = solver_no_memory
        kind = 0
        noise = 0
        n = count(bl < bu)
        allocate (start(n), lower(n), upper(n), steps(n), stat=stat)
        if (stat == 0) call map_variables(objective%user%map, bl, bu, stat)
        if (stat == 0) call objective%start_record(n, stat)
        if (stat /= 0) return
        objective%user%callback => callback
        objective%user%context = context
        objective%wants_notice = notice /= 0
        do k = 1, n
            associate (i => objective%user%map%free(k))
                start(k) = x(i)
                lower(k) = max(bl(i), -huge(x))
                upper(k) = min(bu(i), huge(x))
                steps(k) = min(rhobeg(i), upper(k)/2 - lower(k)/2)
            end associate
        end do
        is_given = all(rhobeg > 0)
        if (.not. is_given) steps(:) = guessed_step(start, lower, upper)

        settings%points = npt
        if (is_given) settings%has_opening = .false.
        ! A tolerance that suits ordinary sizes must not end a search among tiny ones.
        if (rhoend > 0) settings%tolerance = min(1.0_wp, capped_quotient(rhoend, &
            max(maxval(steps), merge(0.0_wp, unit_step, is_given))))
        settings%f_tolerance = min(10*settings%tolerance, 1.0e-3_wp)
        call open_descent(d, objective, settings, lower, upper)
        if (is_running(d) .and. is_given .and. n > 1 .and. all(steps == maxval(rhobeg))) then
            call run_plainly(d, start, steps(1), rhoend)
            is_given = .false.
        end if
        if (is_running(d)) call minimise_locally(d, start, steps, .not. is_given)
        status = int(d%status, c_int)
        found = findings_of(d)
        kind = int(found%kind, c_int)
        noise = found%noise/objective%factor
    end subroutine solve_locally

    !> About a tenth of the size of a variable, as a power of two. It is only where a search starts.
    elemental real(wp) function guessed_step(x, lower, upper) result(step)
        real(wp), intent(in) :: x, lower, upper
        !> Sizes within this factor of 1 count as 1.
        real(wp), parameter :: ordinary = 16

        step = unit_step*abs(x)
        if (x == 0 .or. (abs(x) >= 1/ordinary .and. abs(x) <= ordinary)) step = unit_step
        step = scale(0.5_wp, exponent(max(min(step, upper/8 - lower/8), tiny(x))))
    end function guessed_step

    recursive subroutine call_and_scale(self, x, f)
        class(scaled_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        real(wp), parameter :: vast = 2.0_wp**512

        call ask(self%user, x, self%expected, f, self%stopped)
        if (.not. self%has_best .and. ieee_is_finite(f)) then
            if (abs(f) > vast) self%factor = 1/sqrt(vast)
        end if
        f = self%factor*f
    end subroutine call_and_scale
end module nag_compat_descent_driver
