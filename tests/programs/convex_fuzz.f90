!> The entry of `optimize.bobyqa` on convex functions, in random units and boxes, from the starts
!> that people choose. There is no other minimum, so any success above the least value is false.
!>
!> Arguments: the first seed and the last. Each run that is not both right and a success is listed.
module convex_fuzz_problem
    use, intrinsic :: iso_c_binding, only: c_bool, c_int, c_ptr
    use convex_functions, only: bracket_minimum, draw_function, max_n, value_at
    use fuzz_tools, only: add_to_digest, check, pick, uniform, wp
    implicit none
    private
    public :: draw_problem, excess, objfun

    real(wp), public :: start(max_n), bl(max_n), bu(max_n)
    integer, public :: calls
    !> F(x) is factor (offset + G(x/unit)). The least value of G so far, and the first.
    real(wp) :: unit(max_n), factor, offset, least, first

contains

    subroutine draw_problem(n)
        integer, intent(in) :: n
        integer :: decades, i, kind_of_box, kind_of_start

        decades = 0
        if (pick(3) /= 1) decades = 2*pick(3)
        kind_of_box = pick(6)
        kind_of_start = pick(6)
        do i = 1, n
            unit(i) = 10**(decades*(2*uniform() - 1))
            if (kind_of_box == 6) then
                call draw_bounds(pick(5), bl(i), bu(i))
            else
                call draw_bounds(kind_of_box, bl(i), bu(i))
            end if
            if (bl(i) > -huge(bl)) bl(i) = unit(i)*bl(i)
            if (bu(i) < huge(bu)) bu(i) = unit(i)*bu(i)
            start(i) = min(max(first_guess(kind_of_start, i, decades), bl(i)), bu(i))
        end do
        call draw_function(merge(start(:n)/unit(:n), 1.0_wp, abs(start(:n)) < 10*unit(:n)))
        factor = 10**(2*decades*(2*uniform() - 1))
        offset = 0.0_wp
        if (pick(4) == 1) offset = 10.0_wp**pick(4)*(2*uniform() - 1)
        first = value_at(start(:n)/unit(:n))
        if (pick(8) == 1 .and. first < 1000) offset = -first
        least = first
        calls = 0
    end subroutine draw_problem

    !> None, a sign, a generous box, a symmetric one, or one that may well hold the minimum.
    subroutine draw_bounds(kind_of_box, lower, upper)
        integer, intent(in) :: kind_of_box
        real(wp), intent(out) :: lower, upper

        lower = -huge(lower)
        upper = huge(upper)
        select case (kind_of_box)
        case (2)
            lower = 0
        case (3)
            lower = -10**(1 + 2*uniform())
            upper = 10**(1 + 2*uniform())
        case (4)
            lower = -10
            upper = 10
        case (5)
            lower = -2*uniform()
            upper = lower + 0.5_wp + 3*uniform()
        case default
            continue
        end select
    end subroutine draw_bounds

    !> Zeros, ones in the caller's units or in G's, a corner, the centre, or anywhere.
    real(wp) function first_guess(kind_of_start, i, decades) result(x)
        integer, intent(in) :: kind_of_start, i, decades

        x = 0
        select case (kind_of_start)
        case (3)
            x = merge(1.0_wp, unit(i), decades <= 2)
        case (4)
            if (bl(i) > -huge(x)) x = bl(i)
            if (pick(2) == 1 .and. bu(i) < huge(x)) x = bu(i)
        case (5)
            x = merge(bl(i)/2 + bu(i)/2, unit(i), bu(i) < huge(x))
        case (6)
            x = unit(i)*(10*uniform() - 5)
        case default
            continue
        end select
    end function first_guess

    !> It stops at the default limit of `optimize.bobyqa`.
    logical(c_bool) function objfun(context, n, x, m, coming, f) result(stops) bind(c)
        type(c_ptr), value, intent(in) :: context
        integer(c_int), value, intent(in) :: n, m
        real(wp), intent(in) :: x(n)
        real(wp), optional, intent(in) :: coming(n, m)
        real(wp), intent(out) :: f

        f = 0
        stops = calls == 1000*n
        if (stops) return
        calls = calls + 1
        call add_to_digest(x)
        f = value_at(x/unit(:n))
        least = min(least, f)
        f = factor*(offset + f)
    end function objfun

    !> How far the least value found is above the minimum, in tolerances. One is a ten-thousandth of
    !> the minimum, with its offset, or of the whole fall if that is less, and at least 1e-6 in G.
    real(wp) function excess(n)
        integer, intent(in) :: n
        real(wp), parameter :: far = 1.0e4_wp
        real(wp) :: above, below, tolerance

        call bracket_minimum(max(bl(:n), -far*unit(:n))/unit(:n), &
            min(bu(:n), far*unit(:n))/unit(:n), 1.0e-11_wp, below, above)
        tolerance = max(1.0e-4_wp*min(abs(offset + above), first - above), 1.0e-6_wp)
        call check(above - below <= tolerance/2, "the judge has not converged")
        excess = (least - above)/tolerance
    end function excess
end module convex_fuzz_problem

program convex_fuzz
    use, intrinsic :: iso_c_binding, only: c_null_ptr
    use convex_functions, only: max_n
    use convex_fuzz_problem, only: bl, bu, calls, draw_problem, excess, objfun, start
    use fuzz_tools, only: count_exit, integer_argument, print_summary, start_case, wp
    use nag_compat_descent_driver, only: solve_locally
    use nag_compat_descent_state, only: descent_converged
    use nag_compat_objective, only: findings
    implicit none
    !> The outcomes that are counted, after a success at a right point.
    character(len=*), parameter :: faults(3) = ["false success", "denied       ", "not reached  "]
    real(wp), parameter :: no_steps(max_n) = 0
    type(findings) :: found
    real(wp) :: above
    integer :: fault, n, seed, status

    do seed = integer_argument(1), integer_argument(2)
        call start_case(seed)
        n = 1 + mod(seed, max_n)
        call draw_problem(n)
        call solve_locally(objfun, c_null_ptr, n, start, bl, bu, no_steps, 0.0_wp, 0, 0, status, &
            found%kind, found%noise)
        above = excess(n)
        fault = merge(0, 2, status == descent_converged) + merge(1, 0, above > 1)
        call count_exit(fault)
        if (fault == 0) cycle
        print "(a, i0, 2a, 3(a, i0), a, es9.2)", "seed ", seed, ": ", trim(faults(fault)), &
            ", n = ", n, ", kind ", found%kind, ", calls ", calls, ", tolerances above", above
    end do
    call print_summary(last_exit=size(faults))
end program convex_fuzz
