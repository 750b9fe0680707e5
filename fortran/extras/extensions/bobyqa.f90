!> BOBYQA as the local solver. It works in variables that are scaled to the bounds and centred on
!> the start, and it calls F through the search, which counts, remembers and may stop the calls.
module nag_compat_extensions_bobyqa
    use nag_compat_arithmetic, only: capped_quotient, is_bad
    use nag_compat_bobyqa, only: bobyqa, bobyqa_no_memory, bobyqa_settings
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_settings, only: meets_target
    use nag_compat_mcs_state, only: evaluate, mcs_search
    use nag_compat_objective, only: objective_function
    use nag_compat_solver_state, only: check_allocation, is_running
    implicit none
    private
    public :: bobyqa_search, suits_bobyqa

    !> The first and the last radius, as shares of each variable's range.
    real(wp), parameter :: first_radius = 0.1_wp, last_radius = 1.0e-8_wp
    !> A range is taken to be at most this many times the size of the start, or of 1.
    real(wp), parameter :: widest_range = 20
    !> The calls for each variable that take the place of one pass of the method's own search.
    integer(long), parameter :: calls_per_pass = 10
    !> A range of fewer floating-point numbers than this is too coarse to interpolate in.
    real(wp), parameter :: fewest_numbers = 1.0e6_wp

    !> F as a function of u, where x = start + unit*u.
    type, extends(objective_function) :: scaled_objective
        type(mcs_search), pointer :: search => null()
        real(wp), allocatable :: start(:), unit(:), lower(:), upper(:)
        !> The best point so far in the search's variables, and its value.
        real(wp), allocatable :: x(:)
        real(wp) :: f = 0
    contains
        procedure :: compute => compute_scaled
    end type scaled_objective

contains

    !> BOBYQA needs two variables, and room to move in each.
    pure logical function suits_bobyqa(search)
        type(mcs_search), intent(in) :: search

        suits_bobyqa = search%n >= 2 .and. all(search%upper - search%lower &
            >= fewest_numbers*spacing(max(abs(search%lower), abs(search%upper))))
    end function suits_bobyqa

    !> Improve x, whose value f is good, within the calls that are left. They count as local ones.
    recursive subroutine bobyqa_search(search, x, f, met_limit)
        type(mcs_search), target, intent(inout) :: search
        real(wp), contiguous, intent(inout) :: x(:)
        real(wp), intent(inout) :: f
        !> Whether it has used all the calls that it was allowed.
        logical, intent(out) :: met_limit
        type(scaled_objective) :: scaled
        real(wp), allocatable :: u(:), lower(:), upper(:)
        real(wp) :: lowest
        integer(long) :: allowed
        integer :: n, calls_before, status, stat

        n = search%n
        calls_before = search%objective%calls
        allowed = min(int(search%settings%max_calls - calls_before, long), &
            calls_per_pass*n*min(int(search%settings%local_limit, long), 2_long**31/n))
        met_limit = allowed <= 0
        if (met_limit) return
        allocate (u(n), lower(n), upper(n), stat=stat)
        if (stat == 0) call scale_variables(scaled, search, x, f, stat)
        call check_allocation(search, stat)
        if (stat /= 0) return

        u(:) = 0
        lower(:) = scaled%lower
        upper(:) = scaled%upper
        call bobyqa(scaled, bobyqa_settings(2*n + 1, first_radius, last_radius, int(allowed)), &
            lower, upper, u, lowest, status)
        call check_allocation(search, merge(1, 0, status == bobyqa_no_memory))
        met_limit = scaled%calls >= allowed
        x = scaled%x
        f = scaled%f
        search%progress%local_calls = search%progress%local_calls &
            + (search%objective%calls - calls_before)
    end subroutine bobyqa_search

    !> A variable's unit is its range.
    subroutine scale_variables(scaled, search, x, f, stat)
        type(scaled_objective), intent(out) :: scaled
        type(mcs_search), target, intent(inout) :: search
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(in) :: f
        integer, intent(out) :: stat
        integer :: n, i

        n = search%n
        allocate (scaled%start(n), scaled%unit(n), scaled%lower(n), scaled%upper(n), scaled%x(n), &
            stat=stat)
        if (stat == 0) call scaled%start_record(n, stat)
        if (stat /= 0) return
        scaled%search => search
        scaled%start(:) = x
        scaled%x(:) = x
        scaled%f = f
        do i = 1, n
            associate (l => search%lower(i), u => search%upper(i))
                scaled%unit(i) = min(u - l, widest_range*max(abs(x(i)), 1.0_wp))
                scaled%lower(i) = capped_quotient(l - x(i), scaled%unit(i))
                scaled%upper(i) = capped_quotient(u - x(i), scaled%unit(i))
            end associate
        end do
    end subroutine scale_variables

    recursive subroutine compute_scaled(self, x, f)
        class(scaled_objective), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer :: i

        associate (search => self%search)
            do i = 1, size(x)
                search%point(i) = self%start(i) + self%unit(i)*x(i)
                if (x(i) <= self%lower(i)) search%point(i) = search%lower(i)
                if (x(i) >= self%upper(i)) search%point(i) = search%upper(i)
            end do
            call evaluate(search, f)
            if (f < self%f) then
                self%x(:) = search%point
                self%f = f
            end if
            self%stopped = .not. is_running(search) .or. meets_target(search%settings, f)
        end associate
        if (is_bad(f)) f = huge(f)
    end subroutine compute_scaled
end module nag_compat_extensions_bobyqa
