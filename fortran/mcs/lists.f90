!> The initial list: for each coordinate, the values at which a box is first split along it.
module nag_compat_mcs_lists
    use nag_compat_arithmetic, only: clipped, reach
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_integer, draw_uniform, random_stream
    implicit none
    private
    public :: allocate_list, is_finite_list, line_search_list, random_list, simple_list

    !> What remains to be done with a list when the search starts: nothing; to replace it by the
    !> results of line searches; or to start from the best of its points, and to sort it.
    integer, parameter, public :: list_is_ready = 0, list_needs_line_searches = 1, &
        list_needs_sorting = 2
    !> The most samples that a line search can make.
    integer, parameter, public :: line_capacity = 64

    type, public :: initial_list
        integer :: stage = list_is_ready
        !> Coordinate i has the values points(:sizes(i), i), at least three and in ascending order.
        !> They are distinct unless the bounds are within rounding error of each other.
        real(wp), allocatable :: points(:, :)
        integer, allocatable :: sizes(:)
        !> The search starts from points(start(i), i).
        integer, allocatable :: start(:)
    end type initial_list

contains

    !> Make room for `length` values in each of n coordinates, starting from the second.
    pure subroutine allocate_list(list, n, length, stat)
        type(initial_list), intent(out) :: list
        integer, intent(in) :: n, length
        integer, intent(out) :: stat

        allocate (list%points(length, n), list%sizes(n), list%start(n), stat=stat)
        if (stat /= 0) return
        list%sizes(:) = length
        list%start(:) = 2
    end subroutine allocate_list

    !> The midpoint and either the bounds or, if `inset`, points a sixth of the way in from them.
    !> If any bound is infinite, every coordinate gets moderate values near the origin instead.
    pure subroutine simple_list(list, lower, upper, infinity, inset, stat)
        type(initial_list), intent(out) :: list
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp), intent(in) :: infinity
        logical, intent(in) :: inset
        integer, intent(out) :: stat
        logical :: unbounded
        integer :: i

        call allocate_list(list, size(lower), 3, stat)
        if (stat /= 0) return
        unbounded = any(lower <= -infinity .or. upper >= infinity)
        do i = 1, size(lower)
            associate (l => lower(i), u => upper(i), points => list%points(:, i))
                if (unbounded) then
                    call safeguarded_points(l, u, points)
                else
                    points(2) = (l + u)/2
                    points(1) = merge(clipped((5*l + u)/6, l, points(2)), l, inset)
                    points(3) = merge(clipped((l + 5*u)/6, points(2), u), u, inset)
                end if
            end associate
        end do
    end subroutine simple_list

    !> A list that line searches are to fill. It is valid meanwhile, in case they are interrupted.
    pure subroutine line_search_list(list, lower, upper, stat)
        type(initial_list), intent(out) :: list
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        integer, intent(out) :: stat
        integer :: i

        call allocate_list(list, size(lower), line_capacity, stat)
        if (stat /= 0) return
        list%stage = list_needs_line_searches
        list%sizes(:) = 3
        do i = 1, size(lower)
            call safeguarded_points(lower(i), upper(i), list%points(:3, i))
        end do
    end subroutine line_search_list

    !> From 3 to `longest` points, uniform in the box. An infinite side is first cut short.
    pure subroutine random_list(list, lower, upper, infinity, longest, stream, stat)
        type(initial_list), intent(out) :: list
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp), intent(in) :: infinity
        integer, intent(in) :: longest
        type(random_stream), intent(inout) :: stream
        integer, intent(out) :: stat
        real(wp) :: moderate(3), low, high, u
        integer :: length, i, j

        call draw_integer(stream, 3, longest, length)
        call allocate_list(list, size(lower), length, stat)
        if (stat /= 0) return
        list%stage = list_needs_sorting
        do i = 1, size(lower)
            low = lower(i)
            high = upper(i)
            if (low <= -infinity .or. high >= infinity) then
                call safeguarded_points(low, high, moderate)
                low = moderate(1)
                high = moderate(3)
            end if
            do j = 1, length
                call draw_uniform(stream, u)
                list%points(j, i) = min(low + u*(high - low), high)
            end do
        end do
    end subroutine random_list

    pure logical function is_finite_list(list, infinity)
        type(initial_list), intent(in) :: list
        real(wp), intent(in) :: infinity
        integer :: i

        is_finite_list = .true.
        do i = 1, size(list%sizes)
            if (any(abs(list%points(:list%sizes(i), i)) >= infinity)) is_finite_list = .false.
        end do
    end function is_finite_list

    !> Three points within reach of the one in [low, high] that is nearest to 0.
    pure subroutine safeguarded_points(low, high, points)
        real(wp), intent(in) :: low, high
        real(wp), intent(out) :: points(3)
        real(wp) :: nearest_zero

        nearest_zero = clipped(0.0_wp, low, high)
        points(1) = reach(nearest_zero, low)
        points(3) = reach(nearest_zero, high)
        points(2) = merge(0.0_wp, (points(1) + points(3))/2, low < 0 .and. high > 0)
    end subroutine safeguarded_points
end module nag_compat_mcs_lists
