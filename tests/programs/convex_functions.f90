!> Random convex functions of z, composed of norms, maxima and penalties, and their least values.
module convex_functions
    use fuzz_tools, only: pick, uniform, wp
    implicit none
    private
    public :: bracket_minimum, draw_function, value_at

    integer, parameter, public :: max_n = 12
    integer, parameter :: max_terms = 4, max_rows = 3*max_n
    !> What a term makes of its residuals r = Az - b. The first three have no kinks.
    integer, parameter :: squares = 1, huber = 2, squared_hinges = 3, one_norm = 4, two_norm = 5, &
        max_norm = 6, hinges = 7, largest_hinge = 8

    type :: term
        integer :: outer, rows
        real(wp) :: weight, a(max_n, max_rows), b(max_rows)
    end type term

    type(term) :: terms(max_terms)
    !> The first so many terms are joined by their maximum, and the rest are added.
    integer :: rivals, term_count

contains

    !> Some of the kinks pass through the point `kinked`.
    subroutine draw_function(kinked)
        real(wp), intent(in) :: kinked(:)
        integer :: idle, k, n, twin
        logical :: is_whole

        n = size(kinked)
        term_count = pick(max_terms)
        rivals = 1
        if (pick(4) == 1) rivals = pick(term_count)
        is_whole = pick(3) == 1
        idle = pick(5*n)
        twin = pick(5*n)
        do k = 1, term_count
            associate (t => terms(k))
                t%outer = pick(largest_hinge)
                if (is_whole) then
                    t%weight = real(pick(3), wp)
                else
                    t%weight = 10**(2*uniform() - 1)
                end if
                if (t%outer >= hinges .and. pick(3) == 1) t%weight = 10*t%weight
                call draw_rows(t, n, is_whole, is_fit=k == 1)
                if (twin > 1 .and. twin <= n) t%a(twin, :t%rows) = t%a(1, :t%rows)
                if (idle <= n .and. n > 1) t%a(idle, :t%rows) = 0
                if (pick(4) == 1) call move_kinks(t, kinked)
            end associate
        end do
    end subroutine draw_function

    !> A fit to data, a few constraints, or a penalty on the variables or on their differences.
    subroutine draw_rows(t, n, is_whole, is_fit)
        type(term), intent(inout) :: t
        integer, intent(in) :: n
        logical, intent(in) :: is_whole, is_fit
        integer, parameter :: dense = 1, correlated = 2, sparse = 3, own = 4, differences = 5
        real(wp) :: shared
        integer :: i, k, pattern

        pattern = pick(merge(own, differences, is_fit .or. n == 1))
        if (is_fit) then
            t%rows = n - 1 + pick(2*n)
        else
            t%rows = pick(n)
        end if
        if (pattern >= own) t%rows = merge(n, n - 1, pattern == own)
        t%a = 0
        do k = 1, t%rows
            t%b(k) = 3*coefficient(is_whole)
            shared = merge(2*coefficient(is_whole), 0.0_wp, pattern == correlated)
            select case (pattern)
            case (dense, correlated)
                do i = 1, n
                    t%a(i, k) = shared + coefficient(is_whole)
                end do
            case (sparse)
                t%a(pick(n), k) = coefficient(is_whole)
                t%a(1 + mod(k, n), k) = 1
            case default
                t%a(k, k) = 1
                if (pattern == differences) t%a(k + 1, k) = -1
                if (.not. is_fit) t%b(k) = 0
            end select
        end do
    end subroutine draw_rows

    !> Small whole numbers make ties and symmetries.
    real(wp) function coefficient(is_whole)
        logical, intent(in) :: is_whole

        coefficient = 4*uniform() - 2
        if (is_whole) coefficient = anint(coefficient)
    end function coefficient

    subroutine move_kinks(t, z)
        type(term), intent(inout) :: t
        real(wp), intent(in) :: z(:)
        integer :: k

        do k = 1, t%rows
            if (pick(2) == 1) t%b(k) = sum(t%a(:size(z), k)*z)
        end do
    end subroutine move_kinks

    !> The value, which is never negative, and a subgradient.
    real(wp) function value_at(z, gradient) result(f)
        real(wp), intent(in) :: z(:)
        real(wp), optional, intent(out) :: gradient(:)
        real(wp) :: r(max_rows), slopes(max_rows), part
        integer :: j, k

        f = -1
        do k = 1, term_count
            associate (t => terms(k), m => terms(k)%rows)
                do j = 1, m
                    r(j) = sum(t%a(:size(z), j)*z) - t%b(j)
                end do
                call apply_outer(t%outer, r(:m), part, slopes(:m))
                if (k <= rivals .and. t%weight*part <= f) cycle
                f = merge(0.0_wp, f, k <= rivals) + t%weight*part
                if (.not. present(gradient)) cycle
                if (k <= rivals) gradient = 0
                do j = 1, m
                    gradient = gradient + t%weight*slopes(j)*t%a(:size(z), j)
                end do
            end associate
        end do
    end function value_at

    pure subroutine apply_outer(outer, r, f, slopes)
        integer, intent(in) :: outer
        real(wp), intent(in) :: r(:)
        real(wp), intent(out) :: f, slopes(:)
        integer :: k

        slopes = 0
        select case (outer)
        case (squares, squared_hinges)
            slopes = merge(r, max(r, 0.0_wp), outer == squares)
            f = sum(slopes**2)/2
        case (huber)
            slopes = max(-1.0_wp, min(r, 1.0_wp))
            f = sum(slopes*(r - slopes/2))
        case (one_norm, hinges)
            slopes = merge(1, merge(-1, 0, outer == one_norm), r > 0)
            f = sum(slopes*r)
        case (two_norm)
            f = sqrt(sum(r**2))
            if (f > 0) slopes = r/f
        case default
            k = maxloc(merge(abs(r), r, outer == max_norm), 1)
            if (r(k) > 0 .or. outer == max_norm) slopes(k) = sign(1.0_wp, r(k))
            f = slopes(k)*r(k)
        end select
    end subroutine apply_outer

    !> The judge: the ellipsoid method, which has the subgradients and shares nothing with the
    !> solvers. The least value in the finite box is proved to be between `below` and `above`.
    subroutine bracket_minimum(lower, upper, accuracy, below, above)
        real(wp), intent(in) :: lower(:), upper(:), accuracy
        real(wp), intent(out) :: below, above
        real(wp) :: axes(size(lower), size(lower))
        real(wp), dimension(size(lower)) :: centre, cut, u
        real(wp) :: f, n, width
        integer :: i, iteration

        n = size(lower)
        centre = (lower + upper)/2
        axes = 0
        do i = 1, size(lower)
            axes(i, i) = sqrt(n)*(upper(i) - lower(i))/2
        end do
        below = 0
        above = huge(above)
        do iteration = 1, 200*size(lower)*(size(lower) + 1)
            i = maxloc(max(lower - centre, centre - upper), 1)
            f = -1
            if (lower(i) <= centre(i) .and. centre(i) <= upper(i)) then
                f = value_at(centre, cut)
                above = min(above, f)
            else
                cut = 0
                cut(i) = centre(i) - lower(i)
            end if
            u = matmul(cut, axes)
            width = norm2(u)
            below = max(below, min(f - width, above))
            if (above - below <= accuracy*(1 + above) .or. width == 0) exit
            cut = matmul(axes, u/width)
            centre = centre - cut/(n + 1)
            do i = 1, size(lower)
                axes(:, i) = axes(:, i) + (sqrt((n - 1)/(n + 1)) - 1)*(u(i)/width)*cut
                axes(:, i) = merge(cut/2, axes(:, i)*n/sqrt(max(n**2 - 1, 1.0_wp)), n == 1)
            end do
        end do
    end subroutine bracket_minimum
end module convex_functions
