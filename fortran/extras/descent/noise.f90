!> The noise in F, from a table of differences along a ray, after J. J. More and S. M. Wild,
!> "Estimating computational noise" (2011). Along a ray that leaves a kink, a jump or a wall, F is
!> smooth. Noise is there at every point.
module nag_compat_descent_noise
    use nag_compat_algebra, only: sort_indices
    use nag_compat_arithmetic, only: cap, capped_product, is_bad, same_sign
    use nag_compat_descent_state, only: descent, evaluate_batch, scale_of
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: measure_noise

    integer, parameter :: ray_points = 12

contains

    !> Set `d%found%noise` to the standard deviation of F's noise beside the frame's origin. The
    !> points are spaced by a small share of each variable's scale.
    recursive subroutine measure_noise(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: first_share = 2.0_wp**(-16), steep = 8
        integer, parameter :: most_rays = 8
        real(wp) :: rise, usual
        integer :: i, k

        do i = 1, d%n
            d%z(i) = first_share*scale_of(d, i)
        end do
        d%knows_noise = .true.
        do k = 1, most_rays
            call read_ray(d)
            if (d%found%noise == 0) return
            ! Noise is often in proportion to F, so a ray on which F is far larger says little.
            ! Nor does one that climbs steeply from a point of rest, since it may cross kinks.
            usual = max(abs(d%f_origin), d%found%noise)
            if (d%at_rest) usual = min(usual, 2*d%found%noise)
            rise = minval(d%values(ray_points/2:ray_points)) - d%f_origin
            if (rise <= steep*usual) return
            d%z(:) = (usual/rise)*d%z
        end do
    end subroutine measure_noise

    !> The noise at the spacing `d%z`, which grows while the values are equal: that says only that
    !> the points are too close for the digits of F. Three points are enough to show F smooth.
    recursive subroutine read_ray(d)
        type(descent), intent(inout) :: d
        real(wp), parameter :: growth = 8, smooth = 2.0_wp**(-10)
        integer, parameter :: most_attempts = 7
        real(wp) :: ahead, second, third
        integer :: attempt, k, order(ray_points)

        d%found%noise = 0
        d%z(:) = merge(0.0_wp, max(abs(d%z), 4*spacing(d%frame%origin)), d%frame%held)
        do attempt = 1, most_attempts
            call evaluate_ray(d, 1, merge(3, 2, attempt == 1))
            if (d%values(1) /= d%values(2)) exit
            if (attempt == most_attempts) return
            d%z(:) = capped_product(growth, d%z)
        end do
        ahead = d%values(1)
        if (attempt == 1) then
            second = (d%values(3) - d%values(2)) - (d%values(2) - ahead)
            third = second - ((d%values(2) - ahead) - (ahead - d%f_origin))
            if (abs(third) <= max(smooth*abs(second), 32*epsilon(third)*abs(ahead))) return
        end if
        call evaluate_ray(d, -1, -1)
        ! The lower side is the one without the wall.
        if (d%values(1) < ahead) d%z(:) = -d%z
        call evaluate_ray(d, 1, ray_points)
        associate (f => d%values(:ray_points), noise => d%found%noise)
            noise = deviation(f)
            if (attempt > 1) noise = max(noise, last_digit(f, d%f_origin)/sqrt(12.0_wp))
            ! Several stray values would spoil both, but not the scatter of the lower values.
            order = [(k, k=1, ray_points)]
            call sort_indices(f, order)
            noise = min(noise, f(order(2*ray_points/3)) - f(order(1)))
        end associate
    end subroutine read_ray

    !> F at the origin plus each multiple of `d%z` from first to last. A variable near a bound moves
    !> away from it.
    recursive subroutine evaluate_ray(d, first, last)
        type(descent), intent(inout) :: d
        integer, intent(in) :: first, last
        real(wp) :: room(2), step
        integer :: i, k

        do i = 1, d%n
            associate (x => d%frame%origin(i))
                room = [x/2 - d%lower(i)/2, d%upper(i)/2 - x/2]/ray_points
                step = sign(min(abs(d%z(i)), maxval(room), cap/ray_points), d%z(i))
                if (abs(step) > minval(room)) step = sign(step, room(2) - room(1))
                do k = first, last
                    d%batch(i, k - first + 1) = x
                    if (k > 0 .or. abs(step) <= minval(room)) d%batch(i, k - first + 1) = x + k*step
                end do
            end associate
        end do
        call evaluate_batch(d, last - first + 1)
    end subroutine evaluate_ray

    !> The second differences of noise scatter about their median by sqrt(6) times its standard
    !> deviation, and often change sign. The three furthest are left out, since one jump, kink or
    !> failure spoils no more.
    pure real(wp) function deviation(f)
        real(wp), intent(in) :: f(ray_points)
        integer, parameter :: m = ray_points - 2, kept = m - 3, fewest_changes = 3
        !> The mean size of the smallest 7 of 10 standard normal numbers, less their median.
        real(wp), parameter :: trimmed_mean = 0.41_wp
        real(wp) :: second(m), latest, rounding
        integer :: changes, k, order(m)

        deviation = 0
        second = (f(3:) - f(2:m + 1)) - (f(2:m + 1) - f(:m))
        order = [(k, k=1, m)]
        call sort_indices(second, order)
        second = second - second(order(m/2))
        rounding = 8*epsilon(f)*minval(abs(f))
        changes = -1
        latest = 0
        do k = 1, m
            if (abs(second(k)) <= rounding .or. same_sign(second(k), latest)) cycle
            changes = changes + 1
            latest = second(k)
        end do
        if (changes < fewest_changes) return
        second = abs(second)
        call sort_indices(second, order)
        do k = 1, kept
            deviation = deviation + second(order(k))/(kept*trimmed_mean*sqrt(6.0_wp))
        end do
    end function deviation

    !> If F is rounded, the greatest common divisor of its differences, by Euclid's method.
    pure real(wp) function last_digit(f, f_origin) result(digit)
        real(wp), intent(in) :: f(ray_points), f_origin
        real(wp), parameter :: exact = 2.0_wp**(-10)
        integer, parameter :: most_divisions = 20
        real(wp) :: rests(ray_points), rises(ray_points), rounding
        integer :: k

        rises = f - f_origin
        rounding = max(epsilon(f)*max(abs(f_origin), maxval(abs(f)))/exact**2, tiny(f))
        digit = minval(abs(rises), rises /= 0)
        do k = 1, most_divisions
            if (digit < rounding .or. is_bad(digit)) exit
            rests = abs(rises - digit*anint(rises/digit))
            if (all(rests <= exact*digit)) return
            digit = minval(rests, rests > exact*digit)
        end do
        digit = 0
    end function last_digit
end module nag_compat_descent_noise
