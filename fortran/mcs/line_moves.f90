!> The rules by which a line search chooses its next sample. None of them calls F.
module nag_compat_mcs_line_moves
    use nag_compat_arithmetic, only: bad_value, cap, clipped
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_samples, only: add_sample, centred_on, count_troughs, curvature, guarded, &
        has_sample_near, is_trough, is_usable, line_samples, median, vertex
    implicit none
    private
    public :: descent_move, exploring_move, is_zigzag, parabolic_move, predict_minimum, &
        stays_settled, wall_move

    !> Where a trough's minimum is thought to be.
    type, public :: prediction
        real(wp) :: t
        !> Whether t has yet to be guarded, and whether the minimum lies beyond a bound.
        logical :: needs_guard, blocked
        !> A sample this close to t makes another unnecessary.
        real(wp) :: tolerance
    end type prediction

    !> The smaller part of a golden section. The iterates depend on these very digits.
    real(wp), parameter :: golden_fraction = 0.381966_wp

contains

    !> Go well beyond an end of the samples or, if neither is promising, divide a wide gap.
    pure real(wp) function exploring_move(s, from_one_sample) result(t)
        type(line_samples), intent(in) :: s
        !> Whether the search began with one sample, and so knows nothing of the right scale.
        logical, intent(in) :: from_one_sample
        logical :: left_is_open, right_is_open
        real(wp) :: middle
        integer :: k

        associate (phi => s%phi, m => s%m)
            left_is_open = s%t(1) > s%low
            right_is_open = s%t(m) < s%high
            k = m - 1
            if (.not. from_one_sample) then
                middle = median(s)
                left_is_open = left_is_open .and. phi(1) < max(middle, phi(2))
                right_is_open = right_is_open .and. phi(m) < max(middle, phi(m - 1))
                k = 1
            end if
            if (left_is_open .and. (phi(1) < phi(m) .or. .not. right_is_open)) then
                t = max(s%low, s%t(1) - (s%t(1 + k) - s%t(1))/0.1_wp)
            else if (right_is_open) then
                t = min(s%high, s%t(m) + (s%t(m) - s%t(m - k))/0.1_wp)
            else
                t = dividing_move(s)
            end if
        end associate
    end function exploring_move

    !> A golden section of the gap that is widest for its distance from the best sample.
    pure real(wp) function dividing_move(s) result(t)
        type(line_samples), intent(in) :: s
        real(wp) :: best, unit, width, widest, fraction
        integer :: j, gap

        best = s%t(s%best)
        unit = max(best - s%t(1), s%t(s%m) - best)
        if (count_troughs(s) > 1) then
            do j = 1, s%m
                if (j /= s%best .and. is_trough(s, j)) unit = min(unit, abs(s%t(j) - best))
            end do
        end if
        gap = 1
        widest = 0
        do j = 1, s%m - 1
            width = (s%t(j + 1) - s%t(j))/max(s%t(j + 1) - best, best - s%t(j), unit)
            if (width > widest) gap = j
            widest = max(widest, width)
        end do
        fraction = 0.5_wp
        if (s%phi(gap) < s%phi(gap + 1)) fraction = golden_fraction
        if (s%phi(gap) > s%phi(gap + 1)) fraction = 1 - golden_fraction
        t = s%t(gap) + fraction*(s%t(gap + 1) - s%t(gap))
    end function dividing_move

    !> The vertex of the parabola around the best sample, or a midpoint if that tells nothing new.
    pure real(wp) function parabolic_move(s, from_one_sample) result(t)
        type(line_samples), intent(in) :: s
        logical, intent(in) :: from_one_sample
        real(wp) :: c
        integer :: j

        c = 0
        j = centred_on(s, s%best, 3)
        if (s%m >= 3) c = curvature(s, j, j + 1, j + 2)
        if (c <= 0) then
            t = exploring_move(s, from_one_sample)
            return
        end if
        t = guarded(s, vertex(s, j + 1, c))
        if (c < cap .and. .not. has_sample_near(s, t, 0.1_wp*(s%t(j + 2) - s%t(j)))) return
        if (s%best == j .or. (s%best == j + 1 .and. s%t(j + 1) >= (s%t(j) + s%t(j + 2))/2)) then
            t = (s%t(j) + s%t(j + 1))/2
        else
            t = (s%t(j + 1) + s%t(j + 2))/2
        end if
    end function parabolic_move

    !> A point between 0 and a distant best sample, or near 0 if that is the best. Where none is
    !> needed it is 0, which has been sampled.
    pure real(wp) function descent_move(s) result(t)
        type(line_samples), intent(in) :: s
        real(wp) :: left, best, right

        left = s%t(max(s%best - 1, 1))
        best = s%t(s%best)
        right = s%t(min(s%best + 1, s%m))
        t = 0
        if (best == 0) then
            t = merge(left, right, -left >= right)/3
        else if (merge(best < 4*right, best >= 4*left, best < 0)) then
            t = best/3
        end if
    end function descent_move

    !> Whether the parabola around the best sample agrees that the minimum has been found.
    pure logical function stays_settled(s)
        type(line_samples), intent(in) :: s
        real(wp) :: c

        stays_settled = .true.
        if (s%best == 1 .or. s%best == s%m) return
        associate (j => s%best)
            c = curvature(s, j - 1, j, j + 1)
            stays_settled = c > 0 .and. abs(clipped(vertex(s, j, c), s%low, s%high) - s%t(j)) &
                <= 0.1_wp*(s%t(j + 1) - s%t(j - 1))
        end associate
    end function stays_settled

    !> Predict the minimum of trough i from the five samples around it.
    pure type(prediction) function predict_minimum(s, i) result(guess)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: i
        real(wp) :: c
        integer :: j

        guess%needs_guard = i == 1 .or. i == s%m
        guess%blocked = .false.
        associate (phi => s%phi, m => s%m)
            if (i == 1) then
                c = curvature(s, 1, 2, 3)
                guess%t = merge(vertex(s, 2, c), -cap, is_usable(c))
                guess%blocked = merge(guess%t < s%low, s%t(1) == s%low .and. phi(2) < phi(3), &
                    is_usable(c))
            else if (i == m) then
                c = curvature(s, m - 2, m - 1, m)
                guess%t = merge(vertex(s, m - 2, c), cap, is_usable(c))
                guess%blocked = merge(guess%t > s%high, &
                    s%t(m) == s%high .and. phi(m - 1) < phi(m - 2), is_usable(c))
            else
                guess%t = clipped(inner_minimum(s, i), s%low, s%high)
            end if
        end associate
        j = centred_on(s, i, 3)
        guess%tolerance = 0.1_wp*(s%t(j + 2) - s%t(j))
        if (i /= s%best) then
            if (s%phi(i) > median(s)) guess%tolerance = 0
        end if
    end function predict_minimum

    pure real(wp) function inner_minimum(s, i) result(t)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: i
        real(wp) :: left, middle, right
        integer :: j

        j = centred_on(s, i, 5)
        left = curvature(s, j, j + 1, j + 2)
        middle = curvature(s, j + 1, j + 2, j + 3)
        right = curvature(s, j + 2, j + 3, j + 4)
        if (.not. is_usable(middle)) then
            t = merge(vertex(s, j + 1, left), vertex(s, j + 2, right), i == j + 1)
        else if (.not. (is_usable(left) .or. is_usable(right))) then
            t = vertex(s, j + 2, middle)
        else if (is_usable(right) &
            .and. (.not. is_usable(left) .or. s%phi(j + 1) > s%phi(j + 3))) then
            t = four_point_minimum(s, j, j + 1, middle, right)
        else
            t = four_point_minimum(s, j, j, left, middle)
        end if
    end function inner_minimum

    !> The vertex for a curvature extrapolated from samples k to k + 3, whose two consecutive
    !> triples have the curvatures c1 and c2. It must lie among the five samples from j on.
    pure real(wp) function four_point_minimum(s, j, k, c1, c2) result(t)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j, k
        real(wp), intent(in) :: c1, c2
        real(wp) :: c3

        c3 = curvature(s, k, merge(k + 2, k + 1, s%phi(k + 1) < s%phi(k + 2)), k + 3)
        t = vertex(s, k + 1, (c1 + c2) - c3)
        if (t <= s%t(j) .or. t >= s%t(j + 4)) t = vertex(s, k + 1, max(c1, c2))
    end function four_point_minimum

    !> A stand-in says nothing of where the minimum is. So if the best sample is next to a bad one,
    !> go to the vertex that the good samples give or, failing that, halfway to the bad one. Where
    !> no move is needed, t is the best sample.
    pure real(wp) function wall_move(s) result(t)
        type(line_samples), intent(in) :: s
        type(line_samples) :: good
        real(wp) :: c, proposed
        integer :: left, right, wall, j

        t = s%t(s%best)
        left = max(s%best - 1, 1)
        right = min(s%best + 1, s%m)
        wall = merge(left, right, s%values(left) >= bad_value)
        if (s%values(wall) < bad_value .or. s%values(s%best) >= bad_value) return
        if (s%values(right) >= bad_value .and. s%t(right) - t > t - s%t(left)) wall = right
        good%m = 0
        do j = 1, s%m
            if (s%values(j) < bad_value) call add_sample(good, s%t(j), s%values(j))
        end do
        if (good%m >= 3) then
            j = centred_on(good, good%best, 3)
            c = curvature(good, j, j + 1, j + 2)
            proposed = vertex(good, j + 1, c)
            if (c > 0 .and. s%t(left) < proposed .and. proposed < s%t(right)) then
                if (abs(proposed - t) > 1.0e-3_wp*(s%t(right) - s%t(left))) t = proposed
                return
            end if
        end if
        t = (t + s%t(wall))/2
    end function wall_move

    !> Whether F goes one way across gap j, and the other way across the gaps beside it.
    pure logical function is_zigzag(s, j)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j
        integer :: way

        way = direction(s, j)
        is_zigzag = way /= 0
        if (j > 1) is_zigzag = is_zigzag .and. direction(s, j - 1) == -way
        if (j < s%m - 1) is_zigzag = is_zigzag .and. direction(s, j + 1) == -way
    end function is_zigzag

    !> 1 if F rises across gap j, -1 if it falls, and otherwise 0.
    pure integer function direction(s, j)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j

        direction = merge(1, 0, s%phi(j + 1) > s%phi(j)) - merge(1, 0, s%phi(j + 1) < s%phi(j))
    end function direction
end module nag_compat_mcs_line_moves
