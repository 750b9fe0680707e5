!> Global searches along all the coordinates at once, through a common centre.
!>
!> Each line keeps its samples when a gain on another moves the centre, which is exact if F is a
!> sum of functions of one variable. A line refines a trough if a parabola promises a new best
!> value there. Otherwise it halves the gap in which one would need the least curvature, as in the
!> STEP method of Langerman, Seront and Bersini.
module nag_compat_strong_lines
    use nag_compat_arithmetic, only: bad_value, capped_quotient, clipped, is_bad
    use nag_compat_kinds, only: wp
    use nag_compat_random, only: draw_uniform
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_state, only: sample, sample_all, strong_state
    implicit none
    private
    public :: begin_lines, extend_lines, test_separability

    !> The most samples on a line.
    integer, parameter, public :: line_capacity = 400
    !> No gap that is a smaller share of the line than this is divided.
    real(wp), parameter :: finest = 1.0e-7_wp

    type, public :: line_set
        !> The lowest point, or 0 before the start.
        integer :: centre = 0
        !> The number of samples on each line, and the most troughs on any.
        integer :: samples = 0, troughs = 0
        !> Position p on line i stands for x(i) = low(i) + p width(i).
        real(wp), allocatable, private :: low(:), width(:)
        !> Column i holds the positions on line i in ascending order, and how far F there is above
        !> its value at the centre, or `bad_value`.
        real(wp), allocatable, private :: positions(:, :), rises(:, :)
        !> The rises on one line, scaled into [0, 1].
        real(wp), allocatable, private :: heights(:)
        !> The next position on each line, its point, and the name of that.
        real(wp), allocatable, private :: chosen(:), points(:, :)
        integer, allocatable, private :: names(:)
    end type line_set

contains

    !> Whether random changes to each coordinate of the best point, made together, change F by the
    !> sum of their separate effects. It takes n + 1 calls.
    recursive subroutine test_separability(s, separable)
        type(strong_state), intent(inout) :: s
        logical, intent(out) :: separable
        real(wp), parameter :: tolerance = 1.0e-6_wp
        real(wp), allocatable :: points(:, :)
        integer, allocatable :: names(:)
        real(wp) :: effect, magnitude, total, u
        integer :: centre, i, stat

        separable = .false.
        allocate (points(s%n, s%n + 1), names(s%n + 1), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        centre = s%best
        do i = 1, s%n
            call draw_uniform(s%stream, u)
            points(:, i) = s%known%x(:, centre)
            points(i, i) = s%low(i) + u*s%width(i)
            points(i, s%n + 1) = points(i, i)
        end do
        call sample_all(s, points, names)
        total = 0
        magnitude = 0
        do i = 1, s%n
            if (is_bad(s%known%f(names(i)))) return
            effect = s%known%f(names(i)) - s%known%f(centre)
            total = total + effect
            magnitude = magnitude + abs(effect)
        end do
        effect = s%known%f(names(s%n + 1)) - s%known%f(centre)
        separable = abs(effect - total) < tolerance*magnitude
    end subroutine test_separability

    !> Lay new lines across the window, through the best point.
    pure subroutine begin_lines(lines, s)
        type(line_set), intent(out) :: lines
        type(strong_state), intent(inout) :: s
        integer :: stat

        allocate (lines%low(s%n), lines%width(s%n), lines%positions(line_capacity, s%n), &
            lines%rises(line_capacity, s%n), lines%heights(line_capacity), lines%chosen(s%n), &
            lines%points(s%n, s%n), lines%names(s%n), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        lines%centre = s%best
        lines%samples = 1
        lines%low(:) = s%low
        lines%width(:) = s%width
        lines%positions(1, :) = clipped((s%known%x(:, s%best) - s%low)/s%width, 0.0_wp, 1.0_wp)
        lines%rises(1, :) = 0
    end subroutine begin_lines

    !> Add a sample to each line, if there is room, and move the centre to the lowest of them or to
    !> the point that combines their gains.
    recursive subroutine extend_lines(lines, s)
        type(line_set), intent(inout) :: lines
        type(strong_state), intent(inout) :: s
        real(wp) :: f, rise
        logical :: is_combined
        integer :: i, k, lowest

        if (.not. is_running(s) .or. lines%samples == line_capacity) return
        f = s%known%f(lines%centre)
        do i = 1, s%n
            call choose_position(lines, i, lines%chosen(i))
            lines%points(:, i) = s%known%x(:, lines%centre)
            lines%points(i, i) = lines%low(i) + lines%chosen(i)*lines%width(i)
        end do
        call sample_all(s, lines%points, lines%names)
        if (.not. is_running(s)) return
        s%point(:) = s%known%x(:, lines%centre)
        lowest = lines%centre
        do i = 1, s%n
            k = lines%names(i)
            if (s%known%f(k) < f) s%point(i) = s%known%x(i, k)
            if (s%known%f(k) < s%known%f(lowest)) lowest = k
        end do
        call sample(s, k)
        is_combined = s%known%f(k) <= s%known%f(lowest)
        lines%centre = merge(k, lowest, is_combined)
        do i = 1, s%n
            k = lines%names(i)
            rise = merge(bad_value, s%known%f(k) - f, is_bad(s%known%f(k)))
            ! If rounding or a failure spoils the sum, only the lowest keeps its gain.
            if (.not. is_combined .and. k /= lowest) rise = abs(rise)
            call insert_sample(lines%positions(:lines%samples + 1, i), &
                lines%rises(:lines%samples + 1, i), lines%chosen(i), rise)
        end do
        lines%samples = lines%samples + 1
    end subroutine extend_lines

    !> The last element of each array is free. A negative rise becomes the new zero.
    pure subroutine insert_sample(positions, rises, position, rise)
        real(wp), contiguous, intent(inout) :: positions(:), rises(:)
        real(wp), intent(in) :: position, rise
        integer :: j

        do j = size(positions), 2, -1
            if (positions(j - 1) <= position) exit
            positions(j) = positions(j - 1)
            rises(j) = rises(j - 1)
        end do
        positions(j) = position
        rises(j) = rise
        if (rise < 0) rises(:) = min(rises - rise, bad_value)
    end subroutine insert_sample

    pure subroutine choose_position(lines, i, position)
        type(line_set), intent(inout) :: lines
        integer, intent(in) :: i
        real(wp), intent(out) :: position
        !> Every so many samples divide a gap, whatever the troughs promise.
        integer, parameter :: period = 4
        real(wp) :: gain, root_mean, top
        logical :: found
        integer :: j, m

        m = lines%samples
        associate (p => lines%positions(:m, i), rises => lines%rises(:m, i), h => lines%heights(:m))
            position = merge(0, 1, p(1) > 0)
            if (p(1) > 0 .or. p(m) < 1) return
            top = max(maxval(rises, mask=rises < bad_value), tiny(top))
            h(:) = min(rises, top)/top
            root_mean = 0
            do j = 1, m
                root_mean = root_mean + sqrt(h(j))/m
            end do
            ! The gain that is aimed at is a small share of the usual height.
            gain = max(1.0e-4_wp*root_mean**2, epsilon(gain)**2)
            lines%troughs = max(lines%troughs, count(h(2:m - 1) < min(h(:m - 2), h(3:))))
            found = .false.
            if (mod(m, period) /= 0) call refine_trough(p, h, gain/10, position, found)
            if (.not. found) position = middle_of_easiest_gap(p, h, gain)
        end associate
    end subroutine choose_position

    !> The lowest vertex of the parabolas through the troughs, if that is below -gain.
    pure subroutine refine_trough(p, h, gain, position, found)
        real(wp), contiguous, intent(in) :: p(:), h(:)
        real(wp), intent(in) :: gain
        real(wp), intent(inout) :: position
        logical, intent(out) :: found
        !> A step of less than `timid` times the wider gap would leave that gap as it is.
        real(wp), parameter :: timid = 0.02_wp, bolder = 0.05_wp
        real(wp) :: curvature, left, lowest, right, slope, step
        integer :: j

        found = .false.
        lowest = -gain
        do j = 2, size(p) - 1
            left = p(j) - p(j - 1)
            right = p(j + 1) - p(j)
            if (h(j) > min(h(j - 1), h(j + 1)) .or. min(left, right) < finest) cycle
            slope = (h(j) - h(j - 1))/left
            curvature = ((h(j + 1) - h(j))/right - slope)/(left + right)
            step = -capped_quotient(slope + curvature*left, 2*curvature)
            if (abs(step) > 1) cycle
            if (h(j) - curvature*step**2 >= lowest) cycle
            lowest = h(j) - curvature*step**2
            if (abs(step) < timid*max(left, right)) step = bolder*merge(-left, right, left > right)
            position = p(j) + step
            found = .true.
        end do
    end subroutine refine_trough

    !> A parabola through the ends of gap j reaches -gain if its curvature is 1/ease**2.
    pure real(wp) function middle_of_easiest_gap(p, h, gain) result(position)
        real(wp), contiguous, intent(in) :: p(:), h(:)
        real(wp), intent(in) :: gain
        real(wp) :: ease, greatest
        integer :: j

        position = 0
        greatest = 0
        do j = 1, size(p) - 1
            ease = (p(j + 1) - p(j))/(sqrt(h(j) + gain) + sqrt(h(j + 1) + gain))
            if (ease <= greatest .or. p(j + 1) - p(j) < finest) cycle
            greatest = ease
            position = (p(j) + p(j + 1))/2
        end do
    end function middle_of_easiest_gap
end module nag_compat_strong_lines
