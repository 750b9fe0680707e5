!> BOBYQA: minimisation within bounds by quadratic models, without derivatives.
!>
!> The method is that of M. J. D. Powell, "The BOBYQA algorithm for bound constrained optimization
!> without derivatives", report DAMTP 2009/NA06. It amplifies rounding errors, so the order of
!> every sum and product in this folder is part of the result.
module nag_compat_bobyqa
    use, intrinsic :: iso_c_binding, only: c_int
    use nag_compat_avx2_search, only: avx2_search => search
    use nag_compat_avx512_search, only: avx512_search => search
    use nag_compat_bobyqa_settings, only: bobyqa_blocked, bobyqa_call_limit, bobyqa_converged, &
        bobyqa_cycling, bobyqa_damaged, bobyqa_no_decrease, bobyqa_no_finite_value, &
        bobyqa_no_memory, bobyqa_settings, bobyqa_stopped, bobyqa_unresolved, monitored_objective
    use nag_compat_fixed_4_search, only: fixed_4_search => search
    use nag_compat_fixed_8_search, only: fixed_8_search => search
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: objective_function
    use nag_compat_portable_search, only: portable_search => search
    implicit none
    private
    public :: bobyqa, bobyqa_settings, monitored_objective
    public :: bobyqa_blocked, bobyqa_call_limit, bobyqa_converged, bobyqa_cycling, bobyqa_damaged, &
        bobyqa_no_decrease, bobyqa_no_finite_value, bobyqa_no_memory, bobyqa_stopped, &
        bobyqa_unresolved

    interface
        integer(c_int) function nag_compat_processor_level() bind(c)
            import :: c_int
            implicit none
        end function nag_compat_processor_level
    end interface

contains

    !> Minimise F over lower <= x <= upper. The arguments are not checked: there must be at least
    !> two variables, x must be finite, and upper - lower >= 2 rho_begin. Bounds may be infinite.
    recursive subroutine bobyqa(objective, settings, lower, upper, x, f, status)
        !> Its record must have been started, and may already hold the calls of other solves.
        class(objective_function), intent(inout) :: objective
        type(bobyqa_settings), intent(in) :: settings
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        !> On entry the start. On exit the lowest point of this solve or, if no value was finite,
        !> the start moved into the bounds.
        real(wp), contiguous, intent(inout) :: x(:)
        !> F(x), or huge(f) if no value was finite.
        real(wp), intent(out) :: f
        integer, intent(out) :: status
        integer(c_int) :: level

        ! meson.build makes these copies from one source, and sets the fixed lengths. All give
        ! the same bits.
        level = nag_compat_processor_level()
        if (level == 0) then
            call portable_search(objective, settings, lower, upper, x, f, status)
        else if (size(x) <= 4 .and. settings%points <= 12) then
            call fixed_4_search(objective, settings, lower, upper, x, f, status)
        else if (size(x) <= 8 .and. settings%points <= 12) then
            call fixed_8_search(objective, settings, lower, upper, x, f, status)
        else if (level == 2 .and. settings%points >= 31 - size(x)) then
            ! A smaller problem would fill the wider registers largely with padding.
            call avx512_search(objective, settings, lower, upper, x, f, status)
        else
            call avx2_search(objective, settings, lower, upper, x, f, status)
        end if
    end subroutine bobyqa
end module nag_compat_bobyqa
