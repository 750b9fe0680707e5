!> The constraints on E04JCF's arguments.
module nag_compat_e04jcf_checks
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_is_nan
    use nag_compat_bobyqa, only: bobyqa_settings
    use nag_compat_failure, only: close_bounds, fail, failure, one_integer, one_real, &
        two_integers, two_reals
    use nag_compat_kinds, only: long, unit_roundoff, wp
    use nag_compat_text, only: filled, message_length, text
    implicit none
    private
    public :: check_counts, check_radii, check_variables

    integer, parameter :: ifail_argument = 1

contains

    !> Here and below NaN is ruled out first, since a comparison with it may trap.
    subroutine check_radii(settings, error)
        type(bobyqa_settings), intent(in) :: settings
        type(failure), intent(inout) :: error

        associate (rhobeg => settings%rho_begin, rhoend => settings%rho_end)
            if (.not. ieee_is_finite(rhobeg)) then
                call refuse(error, one_real, filled("RHOBEG = {}", text(rhobeg)), &
                    "RHOBEG is finite")
            else if (rhobeg <= 0) then
                call refuse(error, one_real, filled("RHOBEG = {}", text(rhobeg)), "RHOBEG > 0.0")
            else if (ieee_is_nan(rhoend)) then
                call refuse(error, one_real, filled("RHOEND = {}", text(rhoend)), &
                    "RHOEND is a number")
            else if (rhoend < unit_roundoff) then
                call refuse(error, one_real, filled("RHOEND = {}", text(rhoend)), &
                    filled("RHOEND >= X02AJF() = {}", text(unit_roundoff)))
            else if (rhoend > rhobeg) then
                call refuse(error, two_reals, filled("RHOBEG = {} and RHOEND = {}", text(rhobeg), &
                    text(rhoend)), "RHOEND <= RHOBEG")
            end if
        end associate
    end subroutine check_radii

    subroutine check_variables(x, bl, bu, rhobeg, error)
        real(wp), intent(in) :: x(:), bl(:), bu(:), rhobeg
        type(failure), intent(inout) :: error
        integer :: i

        do i = 1, size(x)
            if (ieee_is_nan(bl(i))) then
                call refuse(error, one_real, element("BL", bl, i), "each bound is a number")
            else if (ieee_is_nan(bu(i))) then
                call refuse(error, one_real, element("BU", bu, i), "each bound is a number")
            else if (ieee_is_nan(x(i))) then
                call refuse(error, one_real, element("X", x, i), "each X(i) is a number")
            else if (bl(i) /= bu(i) .and. half_width(bl(i), bu(i)) < rhobeg) then
                call refuse(error, close_bounds, filled("{}, {} and RHOBEG = {}", &
                    element("BL", bl, i), element("BU", bu, i), text(rhobeg)), &
                    "BU(i) - BL(i) >= 2*RHOBEG, or BL(i) = BU(i) to fix X(i)")
            else if (.not. ieee_is_finite(max(bl(i), min(x(i), bu(i))))) then
                call refuse(error, one_real, filled("{}, {} and {}", element("X", x, i), &
                    element("BL", bl, i), element("BU", bu, i)), &
                    "X(i) is finite once it is moved into its bounds")
            end if
            if (error%code /= 0) return
        end do
    end subroutine check_variables

    pure function element(name, values, i) result(shown)
        character(len=*), intent(in) :: name
        real(wp), intent(in) :: values(:)
        integer, intent(in) :: i
        character(len=message_length) :: shown

        shown = filled("{}({}) = {}", name, text(i), text(values(i)))
    end function element

    !> (upper - lower)/2 over the finite numbers, without overflow.
    pure real(wp) function half_width(lower, upper)
        real(wp), intent(in) :: lower, upper

        half_width = 0.5_wp*min(upper, huge(upper)) - 0.5_wp*max(lower, -huge(lower))
    end function half_width

    subroutine check_counts(n, free, settings, error)
        integer, intent(in) :: n, free
        type(bobyqa_settings), intent(in) :: settings
        type(failure), intent(inout) :: error
        character(len=*), parameter :: free_count = &
            "the number of variables with BL(i) < BU(i) is NR = {}"

        if (n < 2) then
            call refuse(error, one_integer, filled("N = {}", text(n)), "N >= 2")
        else if (free < 2) then
            call refuse(error, one_integer, filled(free_count, text(free)), "NR >= 2")
        else if (settings%points < free + 2_long &
            .or. settings%points > ((free + 1_long)*(free + 2_long))/2) then
            call refuse(error, two_integers, filled("NPT = {} and "//free_count, &
                text(settings%points), text(free)), "NR + 2 <= NPT <= (NR + 1)*(NR + 2)/2")
        else if (settings%max_calls < 1) then
            call refuse(error, one_integer, filled("MAXCAL = {}", text(settings%max_calls)), &
                "MAXCAL >= 1")
        end if
    end subroutine check_counts

    subroutine refuse(error, culprit, finding, constraint)
        type(failure), intent(out) :: error
        integer, intent(in) :: culprit
        character(len=*), intent(in) :: finding, constraint

        call fail(error, ifail_argument, filled("On entry, {}.", finding), &
            filled("Constraint: {}.", constraint), culprit)
    end subroutine refuse
end module nag_compat_e04jcf_checks
