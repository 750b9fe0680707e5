!> The random objective of the fuzzing programs, and what must hold whichever solver calls it.
!>
!> It raises no floating-point exception, so a program may be built with traps.
module fuzz_objective
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_negative_inf, &
        ieee_positive_inf, ieee_quiet_nan, ieee_value
    use fuzz_tools, only: add_to_digest, check, pick, uniform, wp
    implicit none
    private
    public :: check_solution, draw_values, evaluate, is_best, scaled, start_solve, within_bounds

    integer, parameter, public :: max_n = 20
    integer, parameter, public :: bowl = 1, valley = 2, rastrigin = 3, rosenbrock = 4, &
        one_norm = 5, max_norm = 6, flat = 7, steps = 8, quartic = 9, waves = 10, noisy = 11, &
        rough = 12, plane = 13, dome = 14, well = 15, trough = 16, noise = 17

    !> With z = (x - centre)/unit, the objective is sense*factor*(the family's shape + offset),
    !> except that it is `bad` where normal.z > bad_from.
    real(wp), public :: bl(max_n), bu(max_n), centre(max_n), unit(max_n), normal(max_n)
    real(wp), public :: sense = 1, factor, offset = 0, bad, bad_from
    integer, public :: family
    !> The call at which the objective asks to stop.
    integer, public :: stop_at

    integer, public, protected :: calls = 0
    logical, public, protected :: any_finite
    real(wp) :: best_x(max_n), best_f
    !> A number of calls whose best point is also a right result, as after a closing check.
    integer, public :: calls_of_method = 0
    real(wp) :: method_x(max_n), method_f

contains

    !> Only a hostile problem may be unbounded below, or have extreme or bad values.
    subroutine draw_values(bounded, hostile)
        integer, intent(in) :: bounded(:)
        logical, intent(in) :: hostile
        real(wp) :: failures(5)
        integer :: families(size(bounded) + 3)

        families = [bounded, plane, dome, noise]
        family = families(pick(merge(size(families), size(bounded), hostile)))
        factor = 10.0_wp**(pick(13) - 7)
        bad_from = huge(1.0_wp)
        if (.not. hostile) return
        if (pick(3) == 1) factor = 10.0_wp**(pick(401) - 201)
        if (pick(2) == 1) bad_from = 2*uniform() - 1
        failures = [ieee_value(1.0_wp, ieee_quiet_nan), ieee_value(1.0_wp, ieee_positive_inf), &
            ieee_value(1.0_wp, ieee_negative_inf), sense*1.0e300_wp, sense*huge(1.0_wp)]
        bad = failures(pick(5))
    end subroutine draw_values

    subroutine start_solve()
        calls = 0
        any_finite = .false.
    end subroutine start_solve

    !> The z of a point, kept small enough that no shape overflows.
    function scaled(x) result(z)
        real(wp), intent(in) :: x(:)
        real(wp) :: z(size(x))

        associate (u => unit(:size(x)))
            z = max(-1.0e20_wp*u, min(x - centre(:size(x)), 1.0e20_wp*u))/u
        end associate
    end function scaled

    subroutine evaluate(x, z, f, inform)
        real(wp), intent(in) :: x(:), z(:)
        real(wp), intent(out) :: f
        integer, intent(inout) :: inform

        call check(all(ieee_is_finite(x)), "a point is not finite")
        call check(within_bounds(x), "a point is outside the bounds")
        call check(inform == 0, "INFORM was not cleared")
        call check(calls < stop_at, "OBJFUN was called after it asked to stop")
        calls = calls + 1
        call add_to_digest(x)
        f = sense*factor*(shape_at(z) + offset)
        if (sum(normal(:size(z))*z) > bad_from) f = bad
        if (calls == stop_at) inform = -1
        if (inform < 0 .or. .not. ieee_is_finite(f)) return
        if (any_finite .and. sense*f >= sense*best_f) return
        any_finite = .true.
        best_f = f
        best_x(:size(x)) = x
        if (calls > calls_of_method) return
        method_f = f
        method_x(:size(x)) = x
    end subroutine evaluate

    real(wp) function shape_at(z) result(f)
        real(wp), intent(in) :: z(:)

        select case (family)
        case (bowl)
            f = sum(z**2) + sum(z)**2
        case (valley)
            f = sum(z**2) + 1.0e6_wp*sum(z)**2
        case (rastrigin)
            f = sum(z**2 - 3*cos(5*z))
        case (rosenbrock)
            f = sum(100*(z(2:) - z(:size(z) - 1)**2)**2) + sum((1 - z)**2)
        case (one_norm)
            f = sum(abs(z))
        case (max_norm)
            f = maxval(abs(z))
        case (flat)
            f = 3
        case (steps)
            f = sum(aint(3*z)**2)
        case (quartic)
            f = z(1)**4
        case (waves)
            f = product(sin(3*z))
        case (noisy)
            f = sum(z**2) + 1.0e-3_wp*uniform()
        case (rough)
            f = sum(z**2) + 1.0e-3_wp*sin(1.0e9_wp*sum(z))
        case (plane)
            f = sum(normal(:size(z))*z)
        case (dome)
            f = -sum(z**2)
        case (well)
            f = -exp(-min(100*sum(z**2), 800.0_wp))
        case (trough)
            f = z(1)**2
        case default
            f = uniform()
        end select
    end function shape_at

    logical function within_bounds(x)
        real(wp), intent(in) :: x(:)

        within_bounds = all(bl(:size(x)) <= x .and. x <= bu(:size(x)))
    end function within_bounds

    !> Whether x is the first point to have had the best finite value, and f is that value.
    logical function is_best(x, f)
        real(wp), intent(in) :: x(:)
        real(wp), intent(in), optional :: f

        is_best = all(x == best_x(:size(x)))
        if (present(f)) is_best = is_best .and. f == best_f
        if (is_best .or. calls_of_method == 0) return
        is_best = all(x == method_x(:size(x)))
        if (present(f)) is_best = is_best .and. f == method_f
    end function is_best

    subroutine check_solution(x, f)
        real(wp), intent(in) :: x(:), f

        call check(within_bounds(x), "X is outside the bounds")
        if (any_finite) call check(is_best(x, f), "X is not the best point")
    end subroutine check_solution
end module fuzz_objective
