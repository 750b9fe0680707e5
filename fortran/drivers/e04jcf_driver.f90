!> E04JCF in terms of BOBYQA: its callbacks and its IFAIL values.
module nag_compat_e04jcf_driver
    use nag_compat_bobyqa, only: bobyqa, bobyqa_blocked, bobyqa_call_limit, bobyqa_cycling, &
        bobyqa_damaged, bobyqa_no_decrease, bobyqa_no_finite_value, bobyqa_no_memory, &
        bobyqa_settings, bobyqa_stopped, bobyqa_unresolved, monitored_objective
    use nag_compat_e04jcf_checks, only: check_counts, check_radii, check_variables
    use nag_compat_failure, only: fail, fail_for_memory, failure
    use nag_compat_kinds, only: wp
    use nag_compat_text, only: filled, text
    use nag_compat_traps, only: program_traps, resume_traps, suspend_traps
    use nag_compat_variable_map, only: expand, map_variables, variable_map
    implicit none
    private
    public :: e04jcf_monfun, e04jcf_objfun, solve_e04jcf

    integer, parameter :: ifail_call_limit = 2, ifail_no_decrease = 3, ifail_no_progress = 4, &
        ifail_stopped = 5

    ! F and INFORM are intent(inout) so that their values on entry reach a callback that leaves
    ! them alone.
    abstract interface
        subroutine e04jcf_objfun(n, x, f, iuser, ruser, inform)
            import :: wp
            implicit none
            integer, intent(in) :: n
            real(wp), intent(in) :: x(n)
            real(wp), intent(inout) :: f, ruser(*)
            integer, intent(inout) :: iuser(*), inform
        end subroutine e04jcf_objfun

        subroutine e04jcf_monfun(n, nf, x, f, rho, iuser, ruser, inform)
            import :: wp
            implicit none
            integer, intent(in) :: n, nf
            real(wp), intent(in) :: x(n), f, rho
            real(wp), intent(inout) :: ruser(*)
            integer, intent(inout) :: iuser(*), inform
        end subroutine e04jcf_monfun
    end interface

    !> The caller's routines, as a function of the free variables.
    type, extends(monitored_objective) :: callbacks
        procedure(e04jcf_objfun), pointer, nopass :: objfun => null()
        procedure(e04jcf_monfun), pointer, nopass :: monfun => null()
        !> The first elements of arrays whose lengths only the caller knows. They are passed on
        !> through local pointers, since gfortran may copy a pointer component.
        integer, pointer, contiguous :: iuser(:) => null()
        real(wp), pointer, contiguous :: ruser(:) => null()
        type(variable_map) :: map
        logical :: stopped_by_monfun = .false.
        !> These may be off between the callbacks.
        type(program_traps) :: traps
    contains
        procedure :: compute => call_objfun
        procedure :: report_rho => call_monfun
    end type callbacks

contains

    !> All of E04JCF but the reporting of `error`.
    recursive subroutine solve_e04jcf(objfun, monfun, n, x, bl, bu, settings, f, nf, iuser, ruser, &
        error)
        procedure(e04jcf_objfun) :: objfun
        procedure(e04jcf_monfun) :: monfun
        integer, intent(in) :: n
        real(wp), intent(inout) :: x(n)
        real(wp), intent(in) :: bl(n), bu(n)
        type(bobyqa_settings), intent(in) :: settings
        real(wp), intent(out) :: f
        integer, intent(out) :: nf
        integer, target, intent(inout) :: iuser(*)
        real(wp), target, intent(inout) :: ruser(*)
        type(failure), intent(out) :: error
        type(callbacks) :: user
        integer :: status

        f = huge(f)
        nf = 0
        call check_radii(settings, error)
        if (error%code == 0) call check_variables(x, bl, bu, settings%rho_begin, error)
        if (error%code == 0) call check_counts(n, count(bl < bu), settings, error)
        if (error%code /= 0) return

        user%objfun => objfun
        user%monfun => monfun
        user%iuser => iuser(:1)
        user%ruser => ruser(:1)
        call suspend_traps(user%traps)
        call minimize_free_variables(user, settings, bl, bu, x, f, status)
        call resume_traps(user%traps)
        nf = user%calls
        call explain(status, user, error)
    end subroutine solve_e04jcf

    recursive subroutine minimize_free_variables(user, settings, bl, bu, x, f, status)
        type(callbacks), intent(inout) :: user
        type(bobyqa_settings), intent(in) :: settings
        real(wp), intent(in) :: bl(:), bu(:)
        real(wp), intent(inout) :: x(:), f
        integer, intent(out) :: status
        real(wp), allocatable :: lower(:), upper(:), free_x(:)
        integer :: free, i, stat

        status = bobyqa_no_memory
        call map_variables(user%map, bl, bu, stat)
        if (stat /= 0) return
        free = size(user%map%free)
        call user%start_record(free, stat)
        if (stat /= 0) return
        allocate (lower(free), upper(free), free_x(free), stat=stat)
        if (stat /= 0) return
        do i = 1, free
            lower(i) = bl(user%map%free(i))
            upper(i) = bu(user%map%free(i))
            free_x(i) = x(user%map%free(i))
        end do

        call bobyqa(user, settings, lower, upper, free_x, f, status)
        if (user%calls == 0) return
        call expand(user%map, free_x)
        x = user%map%full
    end subroutine minimize_free_variables

    recursive subroutine call_objfun(self, x, f)
        class(callbacks), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)
        integer :: inform

        iuser => self%iuser
        ruser => self%ruser
        call expand(self%map, x)
        f = huge(f)
        inform = 0
        if (self%traps%are_suspended) call resume_traps(self%traps)
        call self%objfun(size(self%map%full), self%map%full, f, iuser, ruser, inform)
        if (self%traps%are_suspended) call suspend_traps(self%traps)
        self%stopped = inform < 0
    end subroutine call_objfun

    recursive subroutine call_monfun(self, rho)
        class(callbacks), intent(inout) :: self
        real(wp), intent(in) :: rho
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)
        integer :: inform

        iuser => self%iuser
        ruser => self%ruser
        call expand(self%map, self%best_x)
        inform = 0
        if (self%traps%are_suspended) call resume_traps(self%traps)
        ! The parentheses pass copies, which MONFUN cannot spoil.
        call self%monfun(size(self%map%full), (self%calls), self%map%full, (self%best_f), (rho), &
            iuser, ruser, inform)
        if (self%traps%are_suspended) call suspend_traps(self%traps)
        self%stopped = inform < 0
        self%stopped_by_monfun = self%stopped
    end subroutine call_monfun

    !> The IFAIL value and the message for a status of the solver.
    subroutine explain(status, user, error)
        integer, intent(in) :: status
        type(callbacks), intent(in) :: user
        type(failure), intent(inout) :: error
        character(len=*), parameter :: advice = &
            "RHOEND may be too small for the accuracy of F, or X may need scaling."
        character(len=*), parameter :: no_value = "OBJFUN gave no finite value of F."
        character(len=*), parameter :: at_limit = &
            "The limit of MAXCAL = {} calls of OBJFUN has been reached."

        select case (status)
        case (bobyqa_call_limit)
            if (user%has_best) then
                call fail(error, ifail_call_limit, filled(at_limit, text(user%calls)))
            else
                call fail(error, ifail_call_limit, filled(at_limit, text(user%calls)), no_value)
            end if
        case (bobyqa_no_decrease)
            call fail(error, ifail_no_decrease, &
                "The model of F predicts no decrease along a trust-region step.", advice)
        case (bobyqa_unresolved)
            call fail(error, ifail_no_decrease, &
                "A variable is so large that a step of RHOBEG does not change it.", &
                "F may have no lower bound, or X may need scaling.")
        case (bobyqa_damaged)
            call fail(error, ifail_no_progress, &
                "Rounding errors have damaged the model of F, and rebuilding it did not help.", &
                advice)
        case (bobyqa_cycling)
            call fail(error, ifail_no_progress, &
                "Thousands of calls in a row have brought no progress.", advice)
        case (bobyqa_blocked)
            call fail(error, ifail_no_progress, &
                "The search ended next to points at which F is NaN, infinite or huge.", &
                "X is the lowest point found, but it may not be a minimum.")
        case (bobyqa_no_finite_value)
            call fail(error, ifail_no_progress, no_value, "Check OBJFUN, or try another X.")
        case (bobyqa_stopped)
            call fail(error, ifail_stopped, merge("MONFUN", "OBJFUN", user%stopped_by_monfun) &
                //" asked for the solve to stop, by setting INFORM negative.")
        case (bobyqa_no_memory)
            call fail_for_memory(error)
        case default
            error%code = 0
        end select
    end subroutine explain
end module nag_compat_e04jcf_driver
