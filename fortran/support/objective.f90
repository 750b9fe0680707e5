!> The function that a solver minimises, and the record of its calls.
module nag_compat_objective
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_kinds, only: wp
    use nag_compat_points, only: append, point_list
    implicit none
    private

    !> What kind of point a descent has confirmed: none; a minimum of a smooth F; one within the
    !> rounding errors or the noise of F; or one at a kink, at a jump, or beside bad values.
    integer, parameter, public :: unconfirmed = 0, smooth_minimum = 1, in_rounding = 2, &
        in_noise = 3, at_kink = 4, at_jump = 5, at_failures = 6

    type, public :: findings
        integer :: kind = unconfirmed
        !> The standard deviation of F's noise, or 0 if none has been found.
        real(wp) :: noise = 0
    end type findings

    !> A caller extends this type with `compute`; a solver calls only `evaluate`. The record is
    !> kept apart from the methods, so it is valid on every exit and changes no iterate.
    type, abstract, public :: objective_function
        integer :: calls = 0
        !> Whether a callback has asked the solver to stop.
        logical :: stopped = .false.
        !> Whether any value has been finite. Until then `best_x` and `best_f` are undefined.
        logical :: has_best = .false.
        !> The earliest point of least finite value.
        real(wp), allocatable :: best_x(:)
        real(wp) :: best_f = huge(1.0_wp)
        !> What the solver has found out about that point.
        type(findings) :: found
        !> Whether to tell it of points before they are asked for, and those that it has been told.
        logical :: wants_notice = .false.
        type(point_list) :: expected
    contains
        procedure :: expect
        procedure(compute_value), deferred :: compute
        procedure, non_overridable :: start_record
        procedure, non_overridable :: evaluate
    end type objective_function

    abstract interface
        !> Set f = F(x), or set `self%stopped`.
        recursive subroutine compute_value(self, x, f)
            import :: objective_function, wp
            implicit none
            class(objective_function), intent(inout) :: self
            real(wp), contiguous, intent(in) :: x(:)
            real(wp), intent(out) :: f
        end subroutine compute_value
    end interface

contains

    !> Clear the record for a solve in n variables. `stat` is that of the allocation.
    subroutine start_record(self, n, stat)
        class(objective_function), intent(inout) :: self
        integer, intent(in) :: n
        integer, intent(out) :: stat

        self%calls = 0
        self%stopped = .false.
        self%has_best = .false.
        self%best_f = huge(1.0_wp)
        if (allocated(self%best_x)) deallocate (self%best_x)
        allocate (self%best_x(n), stat=stat)
    end subroutine start_record

    !> Give notice of a point, so that work on it can start early. A solver must go on to ask for
    !> each such point, in order, unless it ends first. No iterate may depend on the notice, which
    !> is dropped if there is no memory for it.
    recursive subroutine expect(self, x)
        class(objective_function), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        integer :: stat

        call append(self%expected, x, 0.0_wp, stat)
    end subroutine expect

    !> Call F once and record the result. f may be NaN or infinite, and means nothing if the call
    !> has set `stopped`.
    recursive subroutine evaluate(self, x, f)
        class(objective_function), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f

        call self%compute(x, f)
        if (self%calls < huge(self%calls)) self%calls = self%calls + 1
        if (self%stopped) return
        if (.not. ieee_is_finite(f)) return
        if (self%has_best .and. f >= self%best_f) return
        self%has_best = .true.
        self%best_f = f
        self%best_x(:) = x
    end subroutine evaluate
end module nag_compat_objective
