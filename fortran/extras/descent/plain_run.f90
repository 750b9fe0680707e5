!> One run of BOBYQA in the caller's own units, for a caller who has chosen its radius. The points
!> are those of E04JCF, less any repeats.
module nag_compat_descent_plain_run
    use nag_compat_arithmetic, only: bad_value, clipped, is_bad
    use nag_compat_bobyqa, only: bobyqa, bobyqa_converged, bobyqa_no_memory, bobyqa_settings, &
        bobyqa_unresolved, monitored_objective
    use nag_compat_descent_state, only: descent, descent_converged, evaluate, evaluate_batch
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, halt, is_running
    implicit none
    private
    public :: run_plainly

    type, extends(monitored_objective) :: remembering
        type(descent), pointer :: d => null()
        real(wp) :: rho = 0
        !> The latest call that gave a bad value, and the latest that was no repeat.
        integer :: last_bad = 0, last_new = 0
    contains
        procedure :: compute => look_up
        procedure :: report_rho => note_rho
    end type remembering

contains

    !> There must be two variables, and a range of 2 rho in each. If BOBYQA gives up early, the
    !> descent is left running.
    recursive subroutine run_plainly(d, x, rho, rho_end)
        type(descent), target, intent(inout) :: d
        real(wp), contiguous, intent(inout) :: x(:)
        !> The first radius, and the last or else 0.
        real(wp), intent(in) :: rho, rho_end
        !> Past this fall of the radius, a breakdown of the model is put down to rounding.
        real(wp), parameter :: resolved = 1.0e-4_wp
        type(remembering) :: plain
        type(bobyqa_settings) :: settings
        real(wp) :: f
        integer :: stat, status

        plain%d => d
        plain%rho = rho
        call plain%start_record(d%n, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        settings = bobyqa_settings(merge(d%settings%points, 2*d%n + 1, d%settings%points > 0), &
            rho, merge(rho_end, d%settings%tolerance*rho, rho_end > 0), huge(0))
        settings%rho_end = clipped(settings%rho_end, max(epsilon(rho)*rho/2, tiny(rho)), rho)
        d%x(:) = x
        ! BOBYQA is to see every value as it is.
        d%f_far = bad_value
        call take_first_values(d, x, settings)
        call bobyqa(plain, settings, d%lower, d%upper, x, f, status)
        call check_allocation(d, merge(1, 0, status == bobyqa_no_memory))
        if (status == bobyqa_converged) call halt(d, descent_converged)
        if (status == bobyqa_unresolved .or. plain%rho > resolved*rho) return
        if (plain%last_bad <= max(plain%calls - 4*d%n - 4, 0)) call halt(d, descent_converged)
    end subroutine run_plainly

    !> Clear of the bounds, the steps of the first model are known, and can be taken in one batch.
    recursive subroutine take_first_values(d, x, settings)
        type(descent), intent(inout) :: d
        real(wp), contiguous, intent(in) :: x(:)
        type(bobyqa_settings), intent(in) :: settings
        integer :: i

        if (any(min(x/2 - d%lower/2, d%upper/2 - x/2) <= settings%rho_begin)) return
        d%batch(:, 1) = x
        do i = 1, d%n
            d%batch(:, 1 + i) = x
            d%batch(:, 1 + d%n + i) = x
            d%batch(i, 1 + i) = x(i) + settings%rho_begin
            d%batch(i, 1 + d%n + i) = x(i) - settings%rho_begin
        end do
        call evaluate_batch(d, min(2*d%n + 1, settings%points))
    end subroutine take_first_values

    recursive subroutine look_up(self, x, f)
        class(remembering), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer :: calls_before

        associate (d => self%d)
            calls_before = d%objective%calls
            d%point(:) = x
            call evaluate(d, f)
            if (d%objective%calls > calls_before) self%last_new = self%calls
            ! Where rounding hides every difference, BOBYQA can go round the same points for ever.
            self%stopped = .not. is_running(d) .or. self%calls - self%last_new > 1000 + 16*d%n
        end associate
        if (.not. is_bad(f)) return
        self%last_bad = self%calls + 1
        f = huge(f)
    end subroutine look_up

    recursive subroutine note_rho(self, rho)
        class(remembering), intent(inout) :: self
        real(wp), intent(in) :: rho

        self%rho = rho
    end subroutine note_rho
end module nag_compat_descent_plain_run
