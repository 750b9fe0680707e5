!> The quadratic model of a local search, f + g'h + h'Gh/2 for F(centre + h).
!>
!> It is built one coordinate at a time, from two nodes along that coordinate and one point for each
!> cross term. Whenever one of those points is better than the centre, the centre moves there.
module nag_compat_mcs_model
    use nag_compat_arithmetic, only: bad_value, capped_quotient, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_line_search, only: aim_along, line, search_line
    use nag_compat_mcs_lists, only: line_capacity
    use nag_compat_mcs_samples, only: line_samples
    use nag_compat_mcs_state, only: evaluate, is_running, mcs_search
    implicit none
    private
    public :: allocate_model, coordinate_search, differencing_length, is_free, search_from_bound, &
        triple_search

    type, public :: local_model
        real(wp), allocatable :: centre(:)
        real(wp) :: f = 0
        real(wp), allocatable :: gradient(:), hessian(:, :)
        !> Whether it comes from differences in all the free coordinates, of which there are not 1.
        logical :: is_differenced = .false.
        !> The two nodes of each coordinate.
        real(wp), allocatable, private :: nodes(:, :)
        !> Whether each coordinate is in the model so far.
        logical, allocatable, private :: included(:)
    end type local_model

    !> The best point met while coordinate i is added. It is the centre with that coordinate
    !> changed to x_i and, unless k is 0, coordinate k changed to x_k.
    type :: trial_point
        real(wp) :: f, x_i
        integer :: k = 0
        real(wp) :: x_k = 0
    end type trial_point

    !> The cube root of the unit roundoff, which balances the errors of a central difference.
    real(wp), parameter :: relative_difference = 4.806217383937355e-6_wp
    !> The size below which a variable's differencing length stops shrinking with it.
    real(wp), parameter :: least_size = 0.1_wp
    !> If the length is more than the first share of the distance between the bounds, then they
    !> show the variable's scale better than its size does, and the length is the second share.
    real(wp), parameter :: greatest_share = 0.01_wp, narrow_share = 1.0e-4_wp
    !> The samples that a line search along a coordinate may take.
    integer, parameter :: coordinate_samples = 6

contains

    pure subroutine allocate_model(model, n, stat)
        type(local_model), intent(out) :: model
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (model%centre(n), model%gradient(n), model%hessian(n, n), model%nodes(2, n), &
            model%included(n), stat=stat)
    end subroutine allocate_model

    !> Whether coordinate i of the centre is off its bounds.
    pure logical function is_free(search, model, i)
        type(mcs_search), intent(in) :: search
        type(local_model), intent(in) :: model
        integer, intent(in) :: i

        is_free = search%lower(i) < model%centre(i) .and. model%centre(i) < search%upper(i)
    end function is_free

    !> The first model, whose nodes come from a line search along each coordinate.
    recursive subroutine coordinate_search(search, model, path)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(inout) :: model
        type(line), intent(inout) :: path
        type(trial_point) :: trial
        real(wp) :: values(2), step
        logical :: searched
        integer :: i

        call clear(model)
        do i = 1, search%n
            if (is_free(search, model, i)) then
                path%origin(:) = model%centre
                call aim_along(path, i)
                call search_line(search, path, model%f, 1, coordinate_samples)
                searched = .true.
            else
                call search_from_bound(search, model, path, i, searched, step, values(1))
            end if
            if (searched) then
                call choose_nodes(search, model, path%samples, i, values, trial)
            else
                model%nodes(1, i) = moved(search, model, i, step)
                model%nodes(2, i) = moved(search, model, i, 2*step)
                call evaluate_along(search, model, i, model%nodes(2, i), values(2))
                trial = trial_point(model%f, model%centre(i))
                if (values(2) < model%f) trial = trial_point(values(2), model%nodes(2, i))
            end if
            if (.not. is_running(search)) return
            call add_coordinate(search, model, i, values, trial)
        end do
    end subroutine coordinate_search

    !> Step inwards from the bound that coordinate i is on, and search on if that is downhill.
    recursive subroutine search_from_bound(search, model, path, i, searched, step, f_step)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(in) :: model
        type(line), intent(inout) :: path
        integer, intent(in) :: i
        logical, intent(out) :: searched
        real(wp), intent(out) :: step, f_step

        step = differencing_length(search, model, i)
        if (model%centre(i) >= search%upper(i)) step = -step
        call evaluate_along(search, model, i, model%centre(i) + step, f_step)
        searched = f_step < model%f
        if (.not. searched) return
        path%origin(:) = model%centre
        call aim_along(path, i)
        call search_line(search, path, model%f, 1, coordinate_samples, step, f_step)
    end subroutine search_from_bound

    !> Take the trial point and the nodes of coordinate i from the samples of its line search.
    pure subroutine choose_nodes(search, model, samples, i, values, trial)
        type(mcs_search), intent(in) :: search
        type(local_model), intent(inout) :: model
        type(line_samples), intent(in) :: samples
        integer, intent(in) :: i
        real(wp), intent(out) :: values(2)
        type(trial_point), intent(out) :: trial
        integer :: kept(line_capacity), pair(2), m, j, k
        logical :: move_now

        call thin_out(samples, model%f, differencing_length(search, model, i), kept, m, j)
        associate (t => samples%t(kept(j)))
            trial = trial_point(samples%values(kept(j)), moved(search, model, i, t))
            move_now = i == 1 .or. t == 0
            if (m < 3) then
                ! Equal nodes leave the coordinate out of the model.
                pair = j
            else if (move_now) then
                pair(1) = merge(2, j - 1, j == 1)
                pair(2) = merge(3, merge(m - 2, j + 1, j == m), j == 1)
            else
                pair(1) = j
                pair(2) = merge(j + 1, j - 1, j == 1 .or. (t > 0 .and. j < m))
                if (samples%t(kept(pair(2))) == 0) pair(2) = merge(3, j - 2, j == 1)
            end if
        end associate
        do k = 1, 2
            model%nodes(k, i) = moved(search, model, i, samples%t(kept(pair(k))))
            values(k) = samples%values(kept(pair(k)))
        end do
        if (move_now) then
            model%centre(i) = trial%x_i
            model%f = trial%f
        end if
    end subroutine choose_nodes

    !> List the m samples that are not within `length` of the best, which is the j-th of them and
    !> is t = 0 unless another is below f. If that leaves too few for a parabola, list them all.
    pure subroutine thin_out(samples, f, length, kept, m, j)
        type(line_samples), intent(in) :: samples
        real(wp), intent(in) :: f, length
        integer, intent(out) :: kept(line_capacity), m, j
        real(wp) :: gap
        integer :: best, k

        best = samples%best
        if (samples%values(best) == f) best = minloc(abs(samples%t(:samples%m)), dim=1)
        gap = length
        if (count(abs(samples%t(:samples%m) - samples%t(best)) >= gap) < 2) gap = 0
        m = 0
        j = 1
        do k = 1, samples%m
            if (k /= best .and. abs(samples%t(k) - samples%t(best)) < gap) cycle
            m = m + 1
            kept(m) = k
            if (k == best) j = m
        end do
    end subroutine thin_out

    !> A later model, from central differences in the coordinates that are off their bounds.
    recursive subroutine triple_search(search, model)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(inout) :: model
        type(trial_point) :: trial
        real(wp) :: values(2), length
        integer :: i, k, free, last_free

        call clear(model)
        free = 0
        last_free = 0
        do i = 1, search%n
            if (.not. is_free(search, model, i)) cycle
            free = free + 1
            last_free = i
        end do
        model%is_differenced = free /= 1
        if (free == 1) then
            ! A dummy, which only sends the next line search along this coordinate.
            model%gradient(last_free) = 1
            model%hessian(last_free, last_free) = 1
        end if
        if (free <= 1) return

        ! Until its turn comes, a coordinate of the centre keeps the value that it had on entry.
        do i = 1, search%n
            if (.not. is_free(search, model, i)) cycle
            length = differencing_length(search, model, i)
            trial = trial_point(model%f, model%centre(i))
            do k = 1, 2
                model%nodes(k, i) = moved(search, model, i, merge(-length, length, k == 1))
                call evaluate_along(search, model, i, model%nodes(k, i), values(k))
                if (values(k) < trial%f) trial = trial_point(values(k), model%nodes(k, i))
            end do
            if (.not. is_running(search)) return
            call add_coordinate(search, model, i, values, trial)
        end do
    end subroutine triple_search

    !> Extend the model to coordinate i, given F at its nodes, and move to the best point met. The
    !> coordinate is left out if its nodes are both bad, or rounding has merged them.
    recursive subroutine add_coordinate(search, model, i, values, trial)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(inout) :: model
        integer, intent(in) :: i
        real(wp), intent(inout) :: values(2)
        type(trial_point), intent(inout) :: trial
        integer :: better, k

        if (any(values >= bad_value)) call replace_bad_nodes(search, model, i, values, trial)
        model%included(i) = all(model%nodes(:, i) /= model%centre(i)) &
            .and. model%nodes(1, i) /= model%nodes(2, i) .and. any(values < bad_value)
        if (model%included(i)) then
            call fit_diagonal(model, i, values)
            better = merge(1, 2, values(1) <= values(2))
            do k = 1, i - 1
                if (model%included(k)) call fit_cross_term(search, model, i, better, k, trial)
            end do
        end if
        call recentre(model, i, i, trial%x_i)
        if (trial%k > 0) call recentre(model, i, trial%k, trial%x_k)
        model%f = trial%f
    end subroutine add_coordinate

    !> Two nodes on one side give as true a model as one on each, so a bad node is moved to halfway
    !> between the centre and the other. If that is bad too, it is moved close to the centre.
    recursive subroutine replace_bad_nodes(search, model, i, values, trial)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(inout) :: model
        integer, intent(in) :: i
        real(wp), intent(inout) :: values(2)
        type(trial_point), intent(inout) :: trial
        real(wp) :: step
        integer :: k

        do k = 1, 2
            if (values(k) < bad_value) cycle
            step = (model%nodes(3 - k, i) - model%centre(i))/2
            if (values(3 - k) >= bad_value) then
                step = sign(differencing_length(search, model, i)/2, step)
            end if
            model%nodes(k, i) = moved(search, model, i, step)
            call evaluate_along(search, model, i, model%nodes(k, i), values(k))
            if (values(k) < trial%f) trial = trial_point(values(k), model%nodes(k, i))
        end do
    end subroutine replace_bad_nodes

    pure subroutine fit_diagonal(model, i, values)
        type(local_model), intent(inout) :: model
        integer, intent(in) :: i
        real(wp), intent(in) :: values(2)
        real(wp) :: f_a, f_b, to_a, to_b, across

        ! A bad node counts as uphill, by more than the other differs from the centre.
        f_a = values(1)
        f_b = values(2)
        if (f_a >= bad_value) f_a = model%f + 2*abs(f_b - model%f)
        if (f_b >= bad_value) f_b = model%f + 2*abs(f_a - model%f)
        associate (x => model%centre(i), a => model%nodes(1, i), b => model%nodes(2, i))
            to_a = capped_quotient(f_a - model%f, a - x)
            to_b = capped_quotient(f_b - model%f, b - x)
            across = capped_quotient(f_b - f_a, b - a)
            model%gradient(i) = (to_b + to_a) - across
            model%hessian(i, i) = capped_quotient(2*(to_b - to_a), b - a)
        end associate
    end subroutine fit_diagonal

    !> Fit G(i, k) to F with coordinate i at its `better` node, and k at the node where the model
    !> is lower. If that point is bad, the other pairs of nodes are tried.
    recursive subroutine fit_cross_term(search, model, i, better, k, trial)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(inout) :: model
        integer, intent(in) :: i, better, k
        type(trial_point), intent(inout) :: trial
        real(wp) :: h(2), predicted(2), y_i, y_k, h_i, h_k, f_y, excess
        integer :: lower, attempt

        h = model%nodes(:, k) - model%centre(k)
        predicted = (model%f + model%gradient(k)*h) + (model%hessian(k, k)/2)*h**2
        lower = merge(1, 2, predicted(1) <= predicted(2))
        do attempt = 0, 3
            y_i = model%nodes(merge(3 - better, better, btest(attempt, 1)), i)
            y_k = model%nodes(merge(3 - lower, lower, btest(attempt, 0)), k)
            search%point(:) = model%centre
            search%point(i) = y_i
            search%point(k) = y_k
            call evaluate(search, f_y)
            if (f_y < bad_value) exit
        end do
        if (f_y >= bad_value) return

        h_i = y_i - model%centre(i)
        h_k = y_k - model%centre(k)
        excess = ((f_y - model%f) - model%gradient(i)*h_i) - model%gradient(k)*h_k
        excess = (excess - (model%hessian(i, i)/2)*h_i**2) - (model%hessian(k, k)/2)*h_k**2
        model%hessian(i, k) = capped_quotient(capped_quotient(excess, h_i), h_k)
        model%hessian(k, i) = model%hessian(i, k)
        if (f_y < trial%f) trial = trial_point(f_y, y_i, k, y_k)
    end subroutine fit_cross_term

    !> Move coordinate k of the centre to one of its nodes, which takes the centre's old place.
    !> The model so far has the coordinates up to `last`.
    pure subroutine recentre(model, last, k, x_k)
        type(local_model), intent(inout) :: model
        integer, intent(in) :: last, k
        real(wp), intent(in) :: x_k
        real(wp) :: step

        if (x_k == model%centre(k)) return
        step = x_k - model%centre(k)
        model%nodes(merge(1, 2, model%nodes(1, k) == x_k), k) = model%centre(k)
        model%gradient(:last) = model%gradient(:last) + model%hessian(:last, k)*step
        model%centre(k) = x_k
    end subroutine recentre

    pure subroutine clear(model)
        type(local_model), intent(inout) :: model

        model%gradient(:) = 0
        model%hessian(:, :) = 0
        model%included(:) = .false.
        model%is_differenced = .false.
    end subroutine clear

    !> F at the centre with coordinate i changed to x_i.
    recursive subroutine evaluate_along(search, model, i, x_i, f)
        type(mcs_search), intent(inout) :: search
        type(local_model), intent(in) :: model
        integer, intent(in) :: i
        real(wp), intent(in) :: x_i
        real(wp), intent(out) :: f

        search%point(:) = model%centre
        search%point(i) = x_i
        call evaluate(search, f)
    end subroutine evaluate_along

    !> Coordinate i of the centre after a step, within its bounds.
    pure real(wp) function moved(search, model, i, step)
        type(mcs_search), intent(in) :: search
        type(local_model), intent(in) :: model
        integer, intent(in) :: i
        real(wp), intent(in) :: step

        moved = clipped(model%centre(i) + step, search%lower(i), search%upper(i))
    end function moved

    !> It is positive, and it changes the variable however close together the bounds are.
    pure real(wp) function differencing_length(search, model, i) result(length)
        type(mcs_search), intent(in) :: search
        type(local_model), intent(in) :: model
        integer, intent(in) :: i

        associate (x => model%centre(i), width => search%upper(i) - search%lower(i))
            length = relative_difference*max(abs(x), least_size)
            if (length > greatest_share*width) then
                length = min(max(narrow_share*width, spacing(x)), width)
            end if
        end associate
    end function differencing_length
end module nag_compat_mcs_model
