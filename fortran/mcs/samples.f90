!> The samples of a line search, and what can be read off them.
module nag_compat_mcs_samples
    use nag_compat_arithmetic, only: bad_value, cap, capped_quotient, clipped, stand_in_above
    use nag_compat_kinds, only: wp
    use nag_compat_mcs_lists, only: line_capacity
    implicit none
    private
    public :: add_sample, centred_on, count_troughs, curvature, guarded, has_sample_near, &
        is_convex, is_trough, is_usable, median, runs_into_edge, slope, vertex

    type, public :: line_samples
        !> The interval of t in which the line is inside the bounds.
        real(wp) :: low, high
        !> The number of samples, and the first of least value.
        integer :: m, best
        !> Distinct and ascending.
        real(wp) :: t(line_capacity)
        !> The values, and the same with a stand-in for each bad one. The moves read only `phi`.
        real(wp) :: values(line_capacity), phi(line_capacity)
        logical :: has_bad_value
    end type line_samples

contains

    !> Insert a sample at a new t. There must be room.
    pure subroutine add_sample(s, t, f)
        type(line_samples), intent(inout) :: s
        real(wp), intent(in) :: t, f
        integer :: j

        do j = s%m, 1, -1
            if (s%t(j) < t) exit
            s%t(j + 1) = s%t(j)
            s%values(j + 1) = s%values(j)
            s%phi(j + 1) = s%phi(j)
        end do
        j = j + 1
        s%t(j) = t
        s%values(j) = f
        s%phi(j) = f
        s%m = s%m + 1
        if (s%m == 1) then
            s%best = 1
            s%has_bad_value = .false.
        else
            if (j <= s%best) s%best = s%best + 1
            if (f < s%values(s%best) .or. (f == s%values(s%best) .and. j < s%best)) s%best = j
        end if
        if (f >= bad_value) s%has_bad_value = .true.
        if (s%has_bad_value) call renew_stand_ins(s)
    end subroutine add_sample

    pure subroutine renew_stand_ins(s)
        type(line_samples), intent(inout) :: s
        real(wp) :: stand_in

        associate (values => s%values(:s%m))
            stand_in = 0
            if (values(s%best) < bad_value) then
                stand_in = stand_in_above(values(s%best), maxval(values, mask=values < bad_value))
            end if
            s%phi(:s%m) = merge(stand_in, values, values >= bad_value)
        end associate
    end subroutine renew_stand_ins

    !> The first of `width` consecutive samples that are centred as nearly as possible on j.
    pure integer function centred_on(s, j, width) result(first)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j, width

        first = min(max(j - width/2, 1), s%m - width + 1)
    end function centred_on

    !> The divided difference of samples j and k.
    pure real(wp) function slope(s, j, k)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j, k

        slope = capped_quotient(s%phi(k) - s%phi(j), s%t(k) - s%t(j))
    end function slope

    !> The divided difference of samples j, k and r.
    pure real(wp) function curvature(s, j, k, r)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j, k, r

        curvature = capped_quotient(slope(s, k, r) - slope(s, j, k), s%t(r) - s%t(j))
    end function curvature

    !> Whether a curvature is positive and finite.
    pure logical function is_usable(c)
        real(wp), intent(in) :: c

        is_usable = c > 0 .and. c < cap
    end function is_usable

    !> The vertex of the parabola with curvature c through samples k and k + 1.
    pure real(wp) function vertex(s, k, c)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: k
        real(wp), intent(in) :: c

        vertex = ((s%t(k) + s%t(k + 1)) - capped_quotient(slope(s, k, k + 1), c))/2
    end function vertex

    !> t, kept from going too far beyond the samples and from crowding the outermost.
    pure real(wp) function guarded(s, proposed) result(t)
        type(line_samples), intent(in) :: s
        real(wp), intent(in) :: proposed
        real(wp) :: width

        associate (first => s%t(1), second => s%t(2), last => s%t(s%m), next => s%t(s%m - 1))
            width = (last - first)/0.1_wp
            t = clipped(clipped(proposed, first - width, last + width), s%low, s%high)
            if (abs(t - first) < 0.1_wp*(second - first)) t = (2*first + second)/3
            if (abs(t - last) < 0.1_wp*(last - next)) t = (2*last + next)/3
        end associate
    end function guarded

    pure logical function has_sample_near(s, t, distance)
        type(line_samples), intent(in) :: s
        real(wp), intent(in) :: t, distance

        has_sample_near = any(abs(s%t(:s%m) - t) <= distance)
    end function has_sample_near

    !> Whether sample j is a local minimum. On a level stretch only the right end counts.
    pure logical function is_trough(s, j)
        type(line_samples), intent(in) :: s
        integer, intent(in) :: j

        if (j == s%m) then
            is_trough = s%phi(j) < s%phi(j - 1)
        else
            is_trough = s%phi(j) < s%phi(j + 1) .and. s%phi(j) <= s%phi(max(j - 1, 1))
        end if
    end function is_trough

    pure integer function count_troughs(s) result(troughs)
        type(line_samples), intent(in) :: s
        integer :: j

        troughs = 0
        do j = 1, s%m
            if (is_trough(s, j)) troughs = troughs + 1
        end do
    end function count_troughs

    !> Whether the samples are monotone, with the best on a bound.
    pure logical function runs_into_edge(s)
        type(line_samples), intent(in) :: s

        runs_into_edge = .false.
        if (s%t(s%best) /= s%low .and. s%t(s%best) /= s%high) return
        associate (phi => s%phi, m => s%m)
            runs_into_edge = all(phi(2:m) <= phi(:m - 1)) &
                .or. (all(phi(2:m - 1) > phi(:m - 2)) .and. phi(m) >= phi(m - 1))
        end associate
    end function runs_into_edge

    pure logical function is_convex(s)
        type(line_samples), intent(in) :: s
        integer :: j

        is_convex = .false.
        do j = 1, s%m - 2
            if (curvature(s, j, j + 1, j + 2) < 0) return
        end do
        is_convex = .true.
    end function is_convex

    pure real(wp) function median(s)
        type(line_samples), intent(in) :: s
        real(wp) :: sorted(line_capacity)
        integer :: j, k

        do j = 1, s%m
            do k = j - 1, 1, -1
                if (sorted(k) <= s%phi(j)) exit
                sorted(k + 1) = sorted(k)
            end do
            sorted(k + 1) = s%phi(j)
        end do
        median = (sorted((s%m + 1)/2) + sorted(s%m/2 + 1))/2
    end function median
end module nag_compat_mcs_samples
