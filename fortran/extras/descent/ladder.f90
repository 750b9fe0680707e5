!> F along rays from the frame's origin, over a geometric range of lengths. Rung k of a ray is its
!> step over 2**k. Rungs are skipped where the two around them lie on a parabola or a line.
module nag_compat_descent_ladder
    use nag_compat_arithmetic, only: capped_product, capped_quotient
    use nag_compat_descent_state, only: descent, evaluate_batch, noise_level
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: is_running
    implicit none
    private
    public :: descend_ladders, share_for

    !> Changes in F: the least that matters, that for which a length is wanted, and one beyond
    !> which a point is out of this valley.
    type, public :: heights
        real(wp) :: least, level, most
    end type heights

    type, public :: ray
        !> A ray that is done is not followed.
        logical :: is_done = .true.
        !> The rungs that may be tried. Those below 0 are only for an F that has barely changed.
        integer :: first = 0, last = 0
        !> Whether F may rise with a slope although it is smooth, as it does from a bound.
        logical :: may_slope = .false.
        !> The rung that has been reached, how far down the next is, and F's rise there.
        integer :: rung = 0, stride = 0
        real(wp) :: rise = 0
        !> The rise at the first rung.
        real(wp) :: top = 0
        !> The share of the step at which F rises by the level or has fallen, or 0 if F is level.
        real(wp) :: share = 0
        !> How F rose on the way down to that rung.
        logical :: is_linear = .false., is_smooth = .true., has_ripples = .false.
    end type ray

    !> The factors by which a lower rung may be above a parabola, below it, and off a line.
    real(wp), parameter :: roughly = 4, steeply = 256, nearly = 1.1_wp

contains

    !> Follow the rays, whose steps are the columns of `steps`, with a batch for each round.
    recursive subroutine descend_ladders(d, wanted, steps, rays)
        type(descent), intent(inout) :: d
        type(heights), intent(in) :: wanted
        real(wp), contiguous, intent(in) :: steps(:, :)
        type(ray), contiguous, intent(inout) :: rays(:)
        integer, parameter :: most_rounds = 200
        integer :: k, m, round

        do round = 1, most_rounds
            m = 0
            do k = 1, size(rays)
                if (rays(k)%is_done) cycle
                m = m + 1
                d%batch(:, m) = scale(steps(:, k), -(rays(k)%rung + rays(k)%stride))
                d%batch(:, m) = d%frame%origin + d%batch(:, m)
            end do
            if (m == 0 .or. .not. is_running(d)) exit
            call evaluate_batch(d, m)
            m = 0
            do k = 1, size(rays)
                if (rays(k)%is_done) cycle
                m = m + 1
                if (rays(k)%stride == 0) then
                    call take_top(rays(k), wanted, d%values(m) - d%f_origin, noise_level(d))
                else
                    call take_rung(rays(k), wanted, d%values(m) - d%f_origin)
                end if
            end do
        end do
    end subroutine descend_ladders

    !> Where F responds, but only a little, the search has never found the variable's scale. Then
    !> the ladder starts further out, though no further than a parabola would need.
    pure subroutine take_top(r, wanted, rise, noise)
        type(ray), intent(inout) :: r
        type(heights), intent(in) :: wanted
        real(wp), intent(in) :: rise, noise

        if (r%rung > r%first .and. abs(rise) > 16*noise .and. rise >= -wanted%least &
            .and. abs(rise) < wanted%level/roughly) then
            r%rung = max(r%first, r%rung - exponent(capped_quotient(wanted%level, abs(rise)))/2)
            return
        end if
        r%top = rise
        if (abs(rise) > wanted%least) r%share = scale(1.0_wp, -r%rung)
        call reach_rung(r, wanted, rise)
    end subroutine take_top

    !> Step down to the rung with this rise, or else try one half as far down.
    pure subroutine take_rung(r, wanted, rise)
        type(ray), intent(inout) :: r
        type(heights), intent(in) :: wanted
        real(wp), intent(in) :: rise
        real(wp) :: line, longer_rise, parabola
        logical :: is_linear, is_parabolic
        integer :: stride

        stride = r%stride
        longer_rise = r%rise
        line = scale(longer_rise, -stride)
        parabola = scale(line, -stride)
        is_parabolic = rise >= parabola/steeply .and. rise <= roughly*parabola
        is_linear = rise <= nearly*line &
            .and. rise >= merge(roughly*parabola, line/nearly, r%may_slope)
        if (.not. (is_parabolic .or. is_linear .or. stride == 1 .or. rise > wanted%most &
            .or. rise < -wanted%least)) then
            r%stride = (stride + 1)/2
            if (stride > 4) r%is_smooth = .false.
            return
        end if
        r%rung = r%rung + stride
        r%is_linear = is_linear
        if (stride > 2) r%is_smooth = is_parabolic .or. (is_linear .and. r%may_slope)
        if (rise > longer_rise + wanted%least .and. rise < wanted%most/8) r%has_ripples = .true.
        call reach_rung(r, wanted, rise)
        if (rise < -wanted%least) then
            r%share = scale(1.0_wp, -r%rung)
        else if (longer_rise > wanted%level) then
            r%share = min(share_for(r, wanted%level), scale(1.0_wp, stride - r%rung))
        end if
    end subroutine take_rung

    !> The next rung to try is the one at which F would rise by little more than matters.
    pure subroutine reach_rung(r, wanted, rise)
        type(ray), intent(inout) :: r
        type(heights), intent(in) :: wanted
        real(wp), intent(in) :: rise
        integer :: octaves

        r%rise = rise
        r%is_done = rise <= 2*roughly*wanted%least .or. r%rung >= r%last
        octaves = exponent(capped_quotient(rise, roughly*wanted%least))
        if (.not. r%is_linear) octaves = (octaves + 1)/2
        r%stride = max(1, min(octaves, r%last - r%rung))
    end subroutine reach_rung

    !> The share of the step at which F would rise by so much, to judge by the latest rung.
    elemental real(wp) function share_for(r, rise) result(share)
        type(ray), intent(in) :: r
        real(wp), intent(in) :: rise

        share = capped_quotient(rise, max(r%rise, 0.0_wp))
        if (.not. r%is_linear) share = sqrt(share)
        share = capped_product(share, scale(1.0_wp, -r%rung))
    end function share_for
end module nag_compat_descent_ladder
