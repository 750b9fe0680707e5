!> An ellipsoidal trust region, and the least of a quadratic within it and within bounds.
!>
!> A move changes variable i by w(i) steps(i). Its coordinates are z = L^T w, where L L^T is the
!> metric, and it lies within the region if |z| <= 1.
module nag_compat_strong_region
    use nag_compat_algebra, only: add_outer_product, dot, factorise, set_identity, solve_positive
    use nag_compat_arithmetic, only: capped_quotient, clipped
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: allocate_region, begin_region, find_move, reshape_region, set_curvature, &
        to_coordinates

    type, public :: region
        !> Where the region's surface crosses the axis of each variable.
        real(wp), allocatable :: steps(:)
        !> The metric has a unit diagonal. L is 0 above its own.
        real(wp), allocatable :: metric(:, :), l(:, :)
        !> The least and the greatest w that the bounds allow.
        real(wp), allocatable :: low(:), high(:)
        !> The Hessian and the gradient with respect to w.
        real(wp), allocatable, private :: hessian(:, :), gradient(:)
        real(wp), allocatable, private :: matrix(:, :), vector(:), trial(:)
        integer, allocatable, private :: free(:)
        logical, allocatable, private :: is_held(:)
    end type region

contains

    pure subroutine allocate_region(r, n, stat)
        type(region), intent(out) :: r
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (r%steps(n), r%metric(n, n), r%l(n, n), r%low(n), r%high(n), r%hessian(n, n), &
            r%gradient(n), r%matrix(n, n), r%vector(n), r%trial(n), r%free(n), r%is_held(n), &
            stat=stat)
    end subroutine allocate_region

    pure subroutine begin_region(r, steps)
        type(region), intent(inout) :: r
        real(wp), contiguous, intent(in) :: steps(:)

        r%steps(:) = steps
        call set_identity(r%metric)
        call set_identity(r%l)
    end subroutine begin_region

    !> The coordinates of the move from the centre to x.
    pure subroutine to_coordinates(r, centre, x, z)
        type(region), intent(in) :: r
        real(wp), contiguous, intent(in) :: centre(:), x(:)
        real(wp), contiguous, intent(out) :: z(:)
        real(wp), parameter :: farthest = 1.0e4_wp
        integer :: j

        z(:) = clipped(capped_quotient(x - centre, r%steps), -farthest, farthest)
        do j = 1, size(z)
            z(j) = dot(r%l(j:, j), z(j:))
        end do
    end subroutine to_coordinates

    !> Take z.Hz as the second-order part of the quadratic.
    pure subroutine set_curvature(r, h)
        type(region), intent(inout) :: r
        real(wp), contiguous, intent(in) :: h(:, :)
        integer :: j, k

        call multiply_by_l(r%l, h, r%matrix)
        r%hessian(:, :) = 0
        do j = 1, size(h, 1)
            do k = 1, j
                r%hessian(:, j) = r%hessian(:, j) + (2*r%l(j, k))*r%matrix(:, k)
            end do
        end do
    end subroutine set_curvature

    pure subroutine multiply_by_l(l, a, la)
        real(wp), contiguous, intent(in) :: l(:, :), a(:, :)
        real(wp), contiguous, intent(out) :: la(:, :)
        integer :: j, k

        la(:, :) = 0
        do j = 1, size(a, 2)
            do k = 1, size(a, 1)
                la(k:, j) = la(k:, j) + a(k, j)*l(k:, k)
            end do
        end do
    end subroutine multiply_by_l

    !> Roughly minimise g.z + z.Hz by Levenberg's damping, which grows until the move is hardly
    !> longer than 1. A variable that would pass a bound is held, `reach` of the way there.
    pure subroutine find_move(r, g, reach, w, length)
        type(region), intent(inout) :: r
        real(wp), contiguous, intent(in) :: g(:)
        real(wp), intent(in) :: reach
        real(wp), contiguous, intent(out) :: w(:)
        real(wp), intent(out) :: length
        real(wp), parameter :: first_damping = 0.04_wp, leeway = 1.3_wp
        integer, parameter :: most_rounds = 50
        real(wp) :: damping
        logical :: is_blocked, is_long, solved
        integer :: i, round

        r%gradient(:) = 0
        do i = 1, size(g)
            r%gradient(i:) = r%gradient(i:) + g(i)*r%l(i:, i)
        end do
        damping = max(first_damping*sqrt(dot(g, g)), epsilon(damping))
        r%is_held(:) = .false.
        w(:) = 0
        do round = 1, most_rounds
            call solve_for_free(r, damping, w, solved)
            length = merge(length_of(r, r%trial), 2.0_wp, solved)
            is_long = length > leeway
            is_blocked = .false.
            do i = 1, merge(size(w), 0, solved)
                associate (bound => merge(r%high(i), r%low(i), r%trial(i) > 0))
                    ! A move that is still too long shows only which bounds are in the way at once.
                    if (r%is_held(i) .or. abs(r%trial(i)) <= abs(bound)) cycle
                    if (is_long .and. bound /= 0) cycle
                    r%is_held(i) = .true.
                    w(i) = reach*bound
                    is_blocked = .true.
                end associate
            end do
            if (is_blocked) cycle
            if (.not. is_long) exit
            damping = damping*min(length, 2.0_wp)
        end do
        if (round <= most_rounds) w(:) = r%trial
        length = length_of(r, w)
    end subroutine find_move

    !> Set `r%trial` to the damped Newton step, in which the held variables move as in w.
    pure subroutine solve_for_free(r, damping, w, solved)
        type(region), intent(inout) :: r
        real(wp), intent(in) :: damping
        real(wp), contiguous, intent(in) :: w(:)
        logical, intent(out) :: solved
        integer :: i, j, m

        m = 0
        do i = 1, size(w)
            if (r%is_held(i)) cycle
            m = m + 1
            r%free(m) = i
            r%vector(m) = -r%gradient(i)
            do j = 1, size(w)
                if (w(j) /= 0) r%vector(m) = r%vector(m) - w(j)*damped(j, i)
            end do
            do j = 1, m
                r%matrix(m, j) = damped(r%free(j), i)
            end do
        end do
        call solve_positive(r%matrix, r%vector(:m), solved)
        r%trial(:) = w
        do j = 1, merge(m, 0, solved)
            r%trial(r%free(j)) = r%vector(j)
        end do

    contains

        pure real(wp) function damped(row, column)
            integer, intent(in) :: row, column

            damped = r%hessian(row, column) + damping*r%metric(row, column)
        end function damped
    end subroutine solve_for_free

    pure real(wp) function length_of(r, w) result(length)
        type(region), intent(in) :: r
        real(wp), contiguous, intent(in) :: w(:)
        integer :: j

        length = 0
        do j = 1, size(w)
            length = length + dot(r%l(j:, j), w(j:))**2
        end do
        length = sqrt(length)
    end function length_of

    !> Make G z the new coordinates, for a symmetric G near the identity, but keep the volume.
    pure subroutine reshape_region(r, g, fading)
        type(region), intent(inout) :: r
        real(wp), contiguous, intent(in) :: g(:, :)
        !> The couplings fade by this share, which keeps the metric from being singular.
        real(wp), intent(in) :: fading
        real(wp) :: log_volume
        logical :: solved
        integer :: j, k, n

        n = size(g, 1)
        call multiply_by_l(r%l, g, r%matrix)
        r%hessian(:, :) = 0
        do k = 1, n
            call add_outer_product(r%hessian, 1.0_wp, r%matrix(:, k))
        end do
        do j = 1, n
            r%vector(j) = max(sqrt(r%hessian(j, j)), epsilon(log_volume))
        end do
        do j = 1, n
            r%hessian(:, j) = (1 - fading)*(r%hessian(:, j)/(r%vector*r%vector(j)))
            r%hessian(j, j) = 1
        end do
        r%matrix(:, :) = r%hessian
        call factorise(r%matrix, n, solved)
        if (.not. solved) return
        log_volume = 0
        do j = 1, n
            log_volume = log_volume + log_ratio(r%vector(j)*r%matrix(j, j), r%l(j, j))
            r%l(j:, j) = r%matrix(j:, j)
        end do
        r%metric(:, :) = r%hessian
        r%steps(:) = r%steps*(grown(1.0_wp, log_volume/n)/r%vector)
    end subroutine reshape_region
end module nag_compat_strong_region
