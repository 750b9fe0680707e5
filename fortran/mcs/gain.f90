!> The gain in F that is expected from splitting a box, by a separable quadratic model.
!>
!> Along each coordinate the model is the parabola through the base and two companions: the nearest
!> points in the box's ancestry at which that coordinate was sampled. They lie on other lines, so
!> their values are shifted as if F were separable.
module nag_compat_mcs_gain
    use nag_compat_arithmetic, only: bad_value, height, minimiser, parabola, &
        parabola_through, reach
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_boxes, only: box, box_tree, list_point_of, split_record
    use nag_compat_mcs_lists, only: initial_list
    implicit none
    private
    public :: allocate_gain_model, find_best_gain

    type :: companions
        integer :: found
        real(wp) :: t(2), f(2)
    end type companions

    type, public :: gain_model
        !> The gain along each coordinate that has not been split: what the initial list gained.
        real(wp), allocatable :: list_gain(:)
        type(companions), allocatable, private :: along(:)
        !> What to add to a value from the ancestor in hand, for each coordinate.
        real(wp), allocatable, private :: shift(:)
    end type gain_model

contains

    pure subroutine allocate_gain_model(model, n, stat)
        type(gain_model), intent(out) :: model
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (model%list_gain(n), model%along(n), model%shift(n), stat=stat)
    end subroutine allocate_gain_model

    !> The least expected change in F, which is at most 0, and the coordinate that gives it. If
    !> that coordinate has been split before, z is where. The base must have a good value.
    pure subroutine find_best_gain(model, tree, list, b, gain, coordinate, z)
        type(gain_model), intent(inout) :: model
        type(box_tree), intent(in) :: tree
        type(initial_list), intent(in) :: list
        type(box), intent(in) :: b
        real(wp), intent(out) :: gain, z
        integer, intent(out) :: coordinate
        real(wp) :: gain_i, z_i
        integer :: i

        call find_companions(size(b%base), model%along, model%shift, tree, list, b)
        gain = 0
        coordinate = 1
        z = b%base(1)
        do i = 1, size(b%base)
            z_i = b%base(i)
            if (b%splits(i) == 0) then
                gain_i = model%list_gain(i)
            else if (model%along(i)%found == 2) then
                call minimise_along(model%along(i), b%base(i), b%opposite(i), b%value, z_i, gain_i)
            else
                cycle
            end if
            if (gain_i < gain) then
                gain = gain_i
                coordinate = i
                z = z_i
            end if
        end do
    end subroutine find_best_gain

    !> Minimise the parabola through the base x, f and its companions, on the way to y but not in
    !> the first tenth of it, so that the box shrinks.
    pure subroutine minimise_along(pair, x, y, f, z, gain)
        type(companions), intent(in) :: pair
        real(wp), intent(in) :: x, y, f
        real(wp), intent(out) :: z, gain
        type(parabola) :: p
        real(wp) :: t(3), rise(3), near, far

        t(1) = x
        t(2:) = pair%t
        rise(1) = 0
        rise(2:) = pair%f - f
        ! A bad companion counts as uphill, by as much as the other differs from the base.
        if (pair%f(1) >= bad_value) rise(2) = merge(0.0_wp, abs(rise(3)), pair%f(2) >= bad_value)
        if (pair%f(2) >= bad_value) rise(3) = abs(rise(2))
        p = parabola_through(t, rise)
        far = reach(x, y)
        near = x + (far - x)/10
        z = minimiser(p, min(near, far), max(near, far))
        gain = height(p, z)
    end subroutine minimise_along

    !> Walk from a box towards the root until each coordinate that was split has its companions.
    pure subroutine find_companions(n, along, shift, tree, list, b)
        integer, value, intent(in) :: n
        type(companions), intent(inout) :: along(n)
        real(wp), intent(out) :: shift(n)
        type(box_tree), intent(in) :: tree
        type(initial_list), intent(in) :: list
        type(box), intent(in) :: b
        real(wp) :: child_base, child_value, own_shift
        integer :: missing, at, piece, i

        along%found = 0
        shift = 0
        missing = count(b%splits > 0)
        at = b%split
        piece = b%piece
        child_value = b%value
        do while (missing > 0 .and. at > 0)
            associate (split => tree%records(at))
                i = split%coordinate
                if (split%offset < 0) then
                    child_base = merge(split%old, split%new, piece == 1)
                else
                    child_base = list%points(list_point_of(piece), i)
                end if
                own_shift = shift(i)
                if (along(i)%found < 2) then
                    if (split%offset < 0) then
                        call propose_ends(along(i), b%base(i), own_shift, split, piece)
                    else
                        call propose_list_points(along(i), b%base(i), own_shift, piece, &
                            list%points(:list%sizes(i), i), tree%list_values(split%offset + 1:))
                    end if
                    if (along(i)%found == 2) missing = missing - 1
                end if
                ! On the box's own line, a shift could only add rounding error.
                if ((child_base /= b%base(i) .or. split%old /= b%base(i)) &
                    .and. max(child_value, split%old_value) < bad_value) then
                    shift = (shift + child_value) - split%old_value
                    shift(i) = own_shift
                end if
                child_value = split%old_value
                at = split%parent
                piece = split%piece
            end associate
        end do
    end subroutine find_companions

    !> A split at a value proposes the base of the piece, and then its other point.
    pure subroutine propose_ends(pair, x, shift, split, piece)
        type(companions), intent(inout) :: pair
        real(wp), intent(in) :: x, shift
        type(split_record), intent(in) :: split
        integer, intent(in) :: piece

        if (piece == 1) call propose(pair, x, shift, split%old, split%old_value)
        call propose(pair, x, shift, split%new, split%new_value)
        if (piece > 1) call propose(pair, x, shift, split%old, split%old_value)
    end subroutine propose_ends

    !> A split by the list proposes the list points around the base of the piece. If only one is
    !> wanted, the base comes first and then the side on which the piece lies.
    pure subroutine propose_list_points(pair, x, shift, piece, points, values)
        type(companions), intent(inout) :: pair
        real(wp), intent(in) :: x, shift
        integer, intent(in) :: piece
        real(wp), contiguous, intent(in) :: points(:), values(:)
        integer :: order(3), j, step, k

        j = list_point_of(piece)
        if (pair%found == 0) then
            order(2) = min(max(j, 2), size(points) - 1)
            order(1) = order(2) - 1
            order(3) = order(2) + 1
        else
            step = merge(1, -1, j == 1 .or. (piece == 2*j .and. j < size(points)))
            order(1) = j
            order(2) = j + step
            order(3) = merge(j + 2*step, j - step, j == 1 .or. j == size(points))
        end if
        do k = 1, 3
            call propose(pair, x, shift, points(order(k)), values(order(k)))
        end do
    end subroutine propose_list_points

    !> Accept a point if there is room, and it differs from the base x and from any accepted.
    pure subroutine propose(pair, x, shift, t, f)
        type(companions), intent(inout) :: pair
        real(wp), intent(in) :: x, shift, t, f

        if (pair%found == 2 .or. t == x) return
        if (pair%found == 1) then
            if (t == pair%t(1)) return
        end if
        pair%found = pair%found + 1
        pair%t(pair%found) = t
        pair%f(pair%found) = merge(bad_value, f + shift, f >= bad_value)
    end subroutine propose
end module nag_compat_mcs_gain
