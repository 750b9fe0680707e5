!> Steps along the combinations of the axes that F's slopes choose. Where several kinks meet, the
!> way down is too narrow for a random combination. So each change of slope shrinks the steps across
!> it, as in N. Z. Shor's dilation of space, until those that are left lead along the kinks.
module nag_compat_descent_walk
    use nag_compat_algebra, only: dot
    use nag_compat_arithmetic, only: bad_value, cap, capped_product, capped_quotient, clipped, &
        is_bad
    use nag_compat_descent_frame, only: align_axes, allocate_frame, extent, frame, shear_axes, &
        stretch_axis, to_point
    use nag_compat_descent_state, only: descent, evaluate, evaluate_batch, noise_level, span_of
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation
    implicit none
    private
    public :: walk_back

    type, public :: walk
        !> F's change over the first step, and over the last, which F's errors may raise.
        real(wp) :: level = 0, goal = 0
        !> If so, F is smooth, and a few exact line searches are enough to show a saddle.
        logical :: is_brief = .false.
        !> Its origin may be out of bounds, where F is extended so that it rises.
        type(frame), private :: frame
        !> The extended F there, its error, and the length of its slopes.
        real(wp), private :: f = 0, noise = 0, slope = 0
        !> The first axes, the slopes along the present ones, and the direction of the next step.
        real(wp), allocatable, private :: lengths(:), slopes(:), way(:)
        real(wp), allocatable, private :: shear(:)
    end type walk

contains

    !> Walk down from a step beside x. It has arrived if its steps contract, no higher than x.
    recursive subroutine walk_back(d, w, step, lengths, tolerances, has_arrived)
        type(descent), intent(inout) :: d
        type(walk), intent(inout) :: w
        !> For each variable: the step, the length over which F changes by the level, and the least.
        real(wp), contiguous, intent(in) :: step(:), lengths(:), tolerances(:)
        logical, intent(out) :: has_arrived
        !> Along a curved kink it creeps, and the evolution strategy is faster.
        integer, parameter :: marches_per_variable = 15, brief = 3
        real(wp) :: f_before, slope_before, stride
        integer :: k, marches, stat

        has_arrived = .false.
        allocate (w%lengths(d%n), w%slopes(d%n), w%way(d%n), w%shear(d%n), stat=stat)
        if (stat == 0) call allocate_frame(w%frame, d%n, stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        w%lengths(:) = sqrt(real(d%n, wp))*lengths
        call align_axes(w%frame, w%lengths)
        w%frame%logarithmic(:) = .false.
        marches = marches_per_variable*(d%n + 2)
        if (w%is_brief) then
            w%frame%held(:) = d%x == d%lower .or. d%x == d%upper
            marches = min(brief, count(.not. w%frame%held) - 1)
        end if
        if (marches > 0) call set_out(d, w, step)
        do k = 1, marches
            if (is_bad(w%slope)) return
            if (w%slope <= w%goal .or. is_within(w%frame, tolerances)) then
                has_arrived = (w%f - d%f)/100 <= max(w%slope, w%goal)
                return
            end if
            f_before = w%f
            slope_before = w%slope
            call march(d, w, stride)
            if (k == marches .or. (w%is_brief .and. w%f - d%f < w%level/1000/d%n)) return
            call measure_slopes(d, w)
            ! No slope would account for a jump.
            if (is_bad(w%slope) &
                .or. (w%f - f_before)/4 > capped_product(stride, w%slope + slope_before)) return
            call dilate(w, slope_before, stride)
        end do
    end subroutine walk_back

    !> The first slopes show how steep F must be out of bounds to stay convex, and how much the
    !> rounding of x adds to its errors.
    recursive subroutine set_out(d, w, step)
        type(descent), intent(inout) :: d
        type(walk), intent(inout) :: w
        real(wp), contiguous, intent(in) :: step(:)
        !> Near x = 0 rounding would not end the walk.
        real(wp), parameter :: finest = 2.0_wp**(-41)
        integer :: i

        w%frame%origin(:) = clipped(d%x + merge(0.0_wp, step, w%frame%held), d%lower, d%upper)
        w%noise = noise_level(d)
        w%slope = w%level
        w%way(:) = 0
        call find_value_at(d, w, 0.0_wp, w%f)
        call measure_slopes(d, w)
        w%level = capped_product(sqrt(real(d%n, wp)), max(w%level, w%slope))
        do i = 1, d%n
            w%noise = max(w%noise, capped_product(abs(w%slopes(i)), &
                max(capped_quotient(spacing(d%x(i)), w%lengths(i)), finest)))
        end do
        w%goal = max(w%goal, capped_product(1000.0_wp, w%noise))
    end subroutine set_out

    !> Go down the slopes until F rises, and so past the bottom, where they are different.
    recursive subroutine march(d, w, stride)
        type(descent), intent(inout) :: d
        type(walk), intent(inout) :: w
        !> The last step, which has grown if the way was long.
        real(wp), intent(out) :: stride
        integer, parameter :: most_strides = 40, even_strides = 4
        real(wp), parameter :: growth = 1.3_wp
        real(wp) :: f, f_before, longest, t
        integer :: i, k

        w%way(:) = -w%slopes/w%slope
        d%z(:) = 0
        do i = 1, d%n
            d%z(:) = d%z + w%way(i)*w%frame%axes(:, i)
        end do
        longest = cap
        do i = 1, d%n
            longest = min(longest, capped_quotient(span_of(d, i), abs(d%z(i))))
        end do
        stride = 1
        t = 0
        f = w%f
        do k = 1, most_strides
            stride = min(merge(growth, 1.0_wp, k > even_strides)*stride, longest)
            t = t + stride
            f_before = f
            call find_value_at(d, w, t, f)
            if (f >= f_before) exit
        end do
        if (w%is_brief) then
            t = t/(2 + 2*max(capped_quotient(f - w%f, t*w%slope), -0.5_wp))
            call find_value_at(d, w, t, f)
        end if
        call to_point(w%frame, d%z, d%point)
        w%frame%origin(:) = d%point
        w%f = f
    end subroutine march

    !> Shrink the axes to a quarter across the change of slope, and make the stride their length.
    pure subroutine dilate(w, slope_before, stride)
        type(walk), intent(inout) :: w
        real(wp), intent(in) :: slope_before, stride
        real(wp), parameter :: shrinkage = -0.75_wp
        real(wp) :: change
        integer :: j

        w%way(:) = w%slopes + slope_before*w%way
        change = length_of(w%way)
        if (change > 0) w%way(:) = w%way/change
        change = shrinkage*dot(w%way, w%slopes)
        w%slopes(:) = stride*(w%slopes + change*w%way)
        w%slope = length_of(w%slopes)
        w%shear(:) = shrinkage*w%way
        call shear_axes(w%frame, w%way, w%shear)
        do j = 1, size(w%way)
            call stretch_axis(w%frame, j, stride)
        end do
    end subroutine dilate

    !> Forward differences, so short that they seldom cross a kink. Their length is bad if F is.
    recursive subroutine measure_slopes(d, w)
        type(descent), intent(inout) :: d
        type(walk), intent(inout) :: w
        real(wp) :: step
        integer :: j

        step = clipped(sqrt(capped_quotient(w%noise, w%slope)), 1.0e-4_wp, 0.1_wp)
        do j = 1, d%n
            d%batch(:, j) = w%frame%origin + merge(0.0_wp, step*w%frame%axes(:, j), w%frame%held)
            w%slopes(j) = trespass(d, w, d%batch(:, j))
        end do
        call evaluate_batch(d, d%n)
        w%slopes(:) = ((d%values(:d%n) - w%f) + w%slopes)/step
        w%slope = length_of(w%slopes)
        if (is_bad(w%f) .or. any(is_bad(d%values(:d%n)))) w%slope = bad_value
    end subroutine measure_slopes

    !> The extended F at t steps along the way, whose coordinates are left in `d%z`.
    recursive subroutine find_value_at(d, w, t, f)
        type(descent), intent(inout) :: d
        type(walk), intent(in) :: w
        real(wp), intent(in) :: t
        real(wp), intent(out) :: f
        real(wp) :: extension

        d%z(:) = t*w%way
        call to_point(w%frame, d%z, d%point)
        extension = trespass(d, w, d%point)
        call evaluate(d, f)
        f = f + extension
    end subroutine find_value_at

    !> What is added to F at the nearest point within the bounds.
    pure real(wp) function trespass(d, w, x)
        type(descent), intent(in) :: d
        type(walk), intent(in) :: w
        real(wp), contiguous, intent(in) :: x(:)
        integer :: i

        trespass = 0
        do i = 1, d%n
            trespass = trespass + min(capped_product(w%level, capped_quotient( &
                abs(x(i) - clipped(x(i), d%lower(i), d%upper(i))), w%lengths(i))), bad_value)
        end do
    end function trespass

    pure logical function is_within(fr, tolerances)
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(in) :: tolerances(:)
        integer :: i

        do i = 1, size(tolerances)
            if (extent(fr, i) > tolerances(i)/4) exit
        end do
        is_within = i > size(tolerances)
    end function is_within

    !> The Euclidean length, without overflow.
    pure real(wp) function length_of(v) result(length)
        real(wp), contiguous, intent(in) :: v(:)
        real(wp) :: largest
        integer :: i

        largest = max(maxval(abs(v)), tiny(v))
        length = 0
        do i = 1, size(v)
            length = length + (v(i)/largest)**2
        end do
        length = largest*sqrt(length)
    end function length_of
end module nag_compat_descent_walk
