!> A search for one or several minima of F(origin + t direction), for t of either sign.
module nag_compat_mcs_line_search
    use nag_compat_arithmetic, only: cap, capped_quotient, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_line_moves, only: descent_move, exploring_move, is_zigzag, &
        parabolic_move, predict_minimum, prediction, stays_settled, wall_move
    use nag_compat_mcs_lists, only: line_capacity
    use nag_compat_mcs_quartic, only: quartic_move
    use nag_compat_mcs_samples, only: add_sample, count_troughs, guarded, has_sample_near, &
        is_convex, is_trough, line_samples, runs_into_edge
    use nag_compat_mcs_state, only: evaluate, is_running, mcs_search
    implicit none
    private
    public :: aim_along, allocate_line, search_line

    type, public :: line
        real(wp), allocatable :: origin(:), direction(:)
        type(line_samples) :: samples
    end type line

    !> The extra samples that a search may take beside a bad one.
    integer, parameter :: wall_samples = 4

contains

    pure subroutine allocate_line(path, n, stat)
        type(line), intent(out) :: path
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (path%origin(n), path%direction(n), stat=stat)
    end subroutine allocate_line

    !> Point a line along coordinate i.
    pure subroutine aim_along(path, i)
        type(line), intent(inout) :: path
        integer, intent(in) :: i

        path%direction(:) = 0
        path%direction(i) = 1
    end subroutine aim_along

    !> Fill `path%samples`. The direction must be finite and not zero.
    recursive subroutine search_line(search, path, f, minima, enough, t_seed, f_seed)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        !> The value at the origin.
        real(wp), intent(in) :: f
        !> How many minima to pursue. More than one needs a search with no seed.
        integer, intent(in) :: minima
        !> No round of refinement starts once there are this many samples.
        integer, intent(in) :: enough
        !> A second sample that is already known.
        real(wp), intent(in), optional :: t_seed, f_seed
        integer :: k

        path%samples%m = 0
        call add_sample(path%samples, 0.0_wp, f)
        if (present(t_seed)) call add_sample(path%samples, t_seed, f_seed)
        call sample_at_scale(search, path)
        if (path%samples%m < 2) return
        call pursue_minima(search, path, minima, enough, from_one_sample=.not. present(t_seed))
        if (.not. path%samples%has_bad_value) return
        do k = 1, wall_samples
            call sample(search, path, wall_move(path%samples))
        end do
    end subroutine search_line

    !> Take five samples. If they show one trough, a quartic may be all that is needed.
    recursive subroutine pursue_minima(search, path, minima, enough, from_one_sample)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        integer, intent(in) :: minima, enough
        logical, intent(in) :: from_one_sample
        logical :: settled, found
        real(wp) :: t
        integer :: m

        do m = path%samples%m + 1, 5
            if (minima == 1) then
                t = parabolic_move(path%samples, from_one_sample)
            else
                t = exploring_move(path%samples, from_one_sample)
            end if
            call sample(search, path, t)
            if (path%samples%m < m) return
            if (minima == 1 .and. m >= 4 .and. runs_into_edge(path%samples)) return
        end do

        settled = .false.
        if (count_troughs(path%samples) == 1) then
            if (runs_into_edge(path%samples)) return
            call quartic_move(path%samples, t, found)
            if (.not. found) then
                call refine(search, path, minima, settled)
            else if (.not. has_sample_near(path%samples, t, 0.0_wp)) then
                call sample(search, path, guarded(path%samples, t))
            end if
            call sample(search, path, descent_move(path%samples))
            if (count_troughs(path%samples) <= 1 .and. is_convex(path%samples)) return
        end if
        call refine_in_rounds(search, path, minima, enough, settled)
    end subroutine pursue_minima

    recursive subroutine refine_in_rounds(search, path, minima, enough, settled)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        integer, intent(in) :: minima, enough
        logical, intent(inout) :: settled
        integer :: previous_m, troughs

        previous_m = 0
        do
            call sample(search, path, descent_move(path%samples))
            if (settled) settled = stays_settled(path%samples)
            if (settled .or. path%samples%m >= enough .or. path%samples%m == previous_m) return
            previous_m = path%samples%m
            troughs = count_troughs(path%samples)
            if (minima > 1) call separate(search, path, minima)
            call refine(search, path, minima, settled)
            if (count_troughs(path%samples) > troughs) settled = .false.
        end do
    end subroutine refine_in_rounds

    !> Sample at t, unless that has been done, there is no room, or the search has ended.
    recursive subroutine sample(search, path, t)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        real(wp), intent(in) :: t
        real(wp) :: f

        if (path%samples%m == line_capacity .or. has_sample_near(path%samples, t, 0.0_wp)) return
        search%point(:) = path%origin + t*path%direction
        call evaluate(search, f)
        if (is_running(search)) call add_sample(path%samples, t, f)
    end subroutine sample

    !> Find the range of t. Then, unless the samples already span that much, sample where some
    !> coordinate has changed by its own size.
    recursive subroutine sample_at_scale(search, path)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        real(wp) :: natural, to_lower, to_upper, left, right, first, last
        integer :: i

        path%samples%low = -cap
        path%samples%high = cap
        natural = cap
        do i = 1, search%n
            associate (x => path%origin(i), p => path%direction(i))
                if (p == 0) cycle
                to_lower = capped_quotient(search%lower(i) - x, p)
                to_upper = capped_quotient(search%upper(i) - x, p)
                path%samples%low = max(path%samples%low, min(to_lower, to_upper))
                path%samples%high = min(path%samples%high, max(to_lower, to_upper))
                natural = min(natural, capped_quotient(merge(1.0_wp, abs(x), x == 0), abs(p)))
            end associate
        end do
        first = path%samples%t(1)
        last = path%samples%t(path%samples%m)
        if (last - first > natural) return
        left = clipped(-natural, path%samples%low, path%samples%high)
        right = clipped(natural, path%samples%low, path%samples%high)
        if (right - last >= first - left) then
            if (right > last) call sample(search, path, right)
        else if (left < first) then
            call sample(search, path, left)
        end if
    end subroutine sample_at_scale

    !> Sample at the predicted minima of the lowest troughs, the best last. The search is settled
    !> if each is beyond a bound or close to a sample.
    recursive subroutine refine(search, path, minima, settled)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        integer, intent(in) :: minima
        logical, intent(inout) :: settled
        type(prediction) :: guesses(line_capacity)
        logical :: troughs(line_capacity), near
        real(wp) :: t
        integer :: chosen, j, k

        do j = 1, path%samples%m
            troughs(j) = is_trough(path%samples, j)
        end do
        chosen = min(minima, count(troughs(:path%samples%m)))
        if (chosen == 0) return
        do k = 1, chosen
            j = minloc(path%samples%phi(:path%samples%m), dim=1, mask=troughs(:path%samples%m))
            troughs(j) = .false.
            guesses(k) = predict_minimum(path%samples, j)
        end do

        settled = .true.
        do k = chosen, 1, -1
            if (guesses(k)%blocked) cycle
            t = guesses(k)%t
            if (guesses(k)%needs_guard) t = guarded(path%samples, t)
            near = has_sample_near(path%samples, t, guesses(k)%tolerance)
            settled = settled .and. near
            if (.not. near .or. (settled .and. k == 1)) call sample(search, path, t)
        end do
    end subroutine refine

    !> Take one sample for each trough, to part minima that lie close together or to find others.
    recursive subroutine separate(search, path, minima)
        type(mcs_search), intent(inout) :: search
        type(line), intent(inout) :: path
        integer, intent(in) :: minima
        real(wp) :: midpoints(line_capacity)
        integer :: taken, batch, k

        taken = 0
        do while (taken < count_troughs(path%samples))
            call find_zigzags(path%samples, minima, midpoints, batch)
            batch = min(batch, count_troughs(path%samples) - taken)
            if (batch == 0) exit
            do k = 1, batch
                call sample(search, path, midpoints(k))
            end do
            taken = taken + batch
        end do
        do k = 1, count_troughs(path%samples) - taken
            call sample(search, path, exploring_move(path%samples, from_one_sample=.true.))
        end do
    end subroutine separate

    !> The midpoints of the zigzags from left to right or, if there are too many, of the lowest.
    pure subroutine find_zigzags(s, most, midpoints, found)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: most
        real(wp), intent(out) :: midpoints(line_capacity)
        integer, intent(out) :: found
        logical :: zigzag(line_capacity)
        real(wp) :: priority(line_capacity)
        integer :: gaps, j, k

        gaps = s%m - 1
        do j = 1, gaps
            zigzag(j) = is_zigzag(s, j)
        end do
        found = count(zigzag(:gaps))
        priority(:gaps) = 0
        if (found > most) priority(:gaps) = min(s%phi(:gaps), s%phi(2:s%m))
        found = min(found, most)
        do k = 1, found
            j = minloc(priority(:gaps), dim=1, mask=zigzag(:gaps))
            zigzag(j) = .false.
            midpoints(k) = (s%t(j) + s%t(j + 1))/2
        end do
    end subroutine find_zigzags
end module nag_compat_mcs_line_search
