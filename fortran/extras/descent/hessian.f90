!> A whole quadratic model by differences. It shows a valley or a ridge that no single axis does,
!> and turns the frame along it, where a step-size search can find what rounding errors hid.
module nag_compat_descent_hessian
    use nag_compat_algebra, only: diagonalise, dot, set_identity
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped
    use nag_compat_descent_frame, only: farthest, recombine_axes, to_point
    use nag_compat_descent_scaling, only: scale_axes
    use nag_compat_descent_state, only: descent, evaluate_batch, evaluate_in_frame, noise_level
    use nag_compat_descent_stencil, only: allowed_misfit, is_free, is_responsive, lower_side, &
        response, stencil
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, is_running
    implicit none
    private
    public :: fit_model, whiten

    !> In units that give each axis the curvature 1, the least eigenvalue of a round valley.
    real(wp), parameter :: round = 2.0_wp**(-7)

    !> No curvature is trusted to put the bottom further away than this.
    real(wp), parameter :: most_steps = 128

    !> g.z + z.Hz/2 for (F - F(origin))/level. Its step j is `lengths(j)` of axis j, along which F
    !> has the second difference `sizes(j)`, or else a slope that outweighs that.
    type :: quadratic
        real(wp), allocatable :: g(:), h(:, :), lengths(:), sizes(:), basis(:, :)
        !> Whether each axis is in the model.
        logical, allocatable :: is_free(:)
    end type quadratic

contains

    !> Given the stencils of the present axes, make the frame round and take Newton's step.
    recursive subroutine fit_model(d, stencils, couples, promise)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(inout) :: stencils(:)
        !> Whether to pay for the cross terms.
        logical, intent(in) :: couples
        !> The fall from the origin that the model predicts, or `cap` if it cannot be trusted.
        real(wp), intent(out) :: promise
        integer, parameter :: most_rounds = 5
        type(quadratic) :: q
        real(wp) :: f
        logical :: is_round, is_separable, is_smooth, is_trusted, predicts
        integer :: k, stat

        promise = cap
        is_trusted = .true.
        allocate (q%g(d%n), q%h(d%n, d%n), q%lengths(d%n), q%sizes(d%n), q%basis(d%n, d%n), &
            q%is_free(d%n), stat=stat)
        call check_allocation(d, stat)
        if (stat /= 0) return
        do k = 1, most_rounds
            call read_axes(d, stencils, q)
            call test_separability(d, stencils, q, is_separable)
            if (couples .and. .not. is_separable) call measure_couplings(d, stencils, q)
            predicts = is_separable
            if (d%at_rest .and. .not. predicts) then
                call test_prediction(d, stencils, q, couples, predicts)
            end if
            if (.not. is_running(d)) return
            call turn_frame(d, q, is_round, promise)
            if (is_round .or. k == most_rounds) exit
            call scale_axes(d, stencils, .false., is_smooth)
            is_trusted = is_trusted .and. is_smooth
        end do
        if (.not. (is_round .and. is_trusted .and. predicts)) promise = cap
        if (.not. (couples .or. is_separable)) return
        d%z(:) = clipped(-q%g, -most_steps, most_steps)
        call evaluate_in_frame(d, f)
    end subroutine fit_model

    pure subroutine read_axes(d, stencils, q)
        type(descent), intent(in) :: d
        type(stencil), contiguous, intent(in) :: stencils(:)
        type(quadratic), intent(inout) :: q
        integer :: j

        q%g(:) = 0
        q%lengths(:) = 1
        q%sizes(:) = 0
        call set_identity(q%h)
        do j = 1, d%n
            associate (r => stencils(j))
                q%is_free(j) = is_free(d, r)
                if (.not. q%is_free(j)) cycle
                q%sizes(j) = max(abs(r%curvature), abs(r%slope)/most_steps)
                q%lengths(j) = sqrt(d%level)/sqrt(q%sizes(j))
                q%g(j) = clipped((r%slope/sqrt(q%sizes(j)))/sqrt(d%level), -farthest, farthest)
                q%h(j, j) = r%curvature/q%sizes(j)
            end associate
        end do
    end subroutine read_axes

    !> With more than a few variables, one call is spent to see whether the steps simply add up.
    recursive subroutine test_separability(d, stencils, q, is_separable)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(in) :: stencils(:)
        type(quadratic), intent(in) :: q
        logical, intent(out) :: is_separable
        real(wp), parameter :: tolerance = 1.0e-3_wp
        real(wp) :: f, total
        integer :: j

        is_separable = count(is_responsive(d, stencils)) <= 1
        if (count(q%is_free) <= 3) return
        total = 0
        d%z(:) = 0
        do j = 1, d%n
            if (.not. is_responsive(d, stencils(j))) cycle
            d%z(j) = stencils(j)%t(lower_side(stencils(j)))
            total = total + stencils(j)%rises(lower_side(stencils(j)))
        end do
        call evaluate_in_frame(d, f)
        is_separable = abs((f - d%f_origin) - total) &
            <= tolerance*minval(response(stencils), q%is_free)
    end subroutine test_separability

    !> Whether the model predicts F at a point off all its axes, half a step along each. Without
    !> cross terms, the curvature on the way there comes from the point twice as far.
    recursive subroutine test_prediction(d, stencils, q, couples, predicts)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(in) :: stencils(:)
        type(quadratic), intent(inout) :: q
        logical, intent(in) :: couples
        logical, intent(out) :: predicts
        real(wp) :: allowed, curvature, f, slope
        integer :: j

        d%z(:) = 0
        slope = 0
        allowed = 0
        do j = 1, d%n
            if (.not. is_responsive(d, stencils(j))) cycle
            d%z(j) = stencils(j)%t(lower_side(stencils(j)))
            slope = slope + d%z(j)*stencils(j)%slope
            allowed = allowed + allowed_misfit*(abs(stencils(j)%slope) + abs(stencils(j)%curvature))
        end do
        if (couples) then
            q%basis(:, 1) = merge(d%z*sqrt(q%sizes), 0.0_wp, q%is_free)
            curvature = 0
            do j = 1, d%n
                curvature = curvature + q%basis(j, 1)*dot(q%h(:, j), q%basis(:, 1))
                if (.not. q%is_free(j)) curvature = curvature + d%z(j)**2*stencils(j)%curvature
            end do
        else
            call evaluate_in_frame(d, f)
            curvature = 2*((f - d%f_origin) - slope)
        end if
        d%z(:) = d%z/2
        call evaluate_in_frame(d, f)
        predicts = abs((f - d%f_origin) - (slope/2 + curvature/8)) &
            <= allowed + allowed_misfit*abs(curvature) + (real(d%n, wp)**2/2 + 4)*noise_level(d)
    end subroutine test_prediction

    !> Each cross term from the sum of the two axes' lower steps, as in BOBYQA's first model.
    recursive subroutine measure_couplings(d, stencils, q)
        type(descent), intent(inout) :: d
        type(stencil), contiguous, intent(in) :: stencils(:)
        type(quadratic), intent(inout) :: q
        real(wp), parameter :: strongest = 1.0e3_wp
        real(wp) :: excess
        integer :: i, j, m

        do j = 2, d%n
            if (.not. q%is_free(j)) cycle
            m = 0
            do i = 1, j - 1
                if (.not. q%is_free(i)) cycle
                m = m + 1
                d%z(:) = 0
                d%z(i) = stencils(i)%t(lower_side(stencils(i)))
                d%z(j) = stencils(j)%t(lower_side(stencils(j)))
                call to_point(d%frame, d%z, d%batch(:, m))
            end do
            call evaluate_batch(d, m)
            m = 0
            do i = 1, j - 1
                if (.not. q%is_free(i)) cycle
                m = m + 1
                associate (a => stencils(i), b => stencils(j))
                    excess = ((d%values(m) - d%f_origin) - a%rises(lower_side(a))) &
                        - b%rises(lower_side(b))
                    q%h(i, j) = a%t(lower_side(a))*b%t(lower_side(b))*clipped(capped_quotient( &
                        excess, sqrt(q%sizes(i))*sqrt(q%sizes(j))), -strongest, strongest)
                end associate
                q%h(j, i) = q%h(i, j)
            end do
        end do
    end subroutine measure_couplings

    !> Make the model round, and leave its gradient in the new axes.
    pure subroutine turn_frame(d, q, is_round, promise)
        type(descent), intent(inout) :: d
        type(quadratic), intent(inout) :: q
        logical, intent(out) :: is_round
        real(wp), intent(out) :: promise
        real(wp), parameter :: resolved = 1.0e-6_wp
        real(wp) :: floor
        integer :: j

        floor = resolved
        is_round = .true.
        do j = 1, d%n
            ! Where a slope is the response, the curvature is too slight to go by.
            if (abs(q%h(j, j)) < 1) floor = 1
        end do
        call whiten(q%h, floor, q%basis)
        do j = 1, d%n
            if (q%h(j, j) < round .and. floor < 1) is_round = .false.
            d%z(j) = dot(q%g, q%basis(:, j))
            q%basis(:, j) = min(q%lengths, 2*most_steps)*q%basis(:, j)
        end do
        q%g(:) = d%z
        call recombine_axes(d%frame, q%basis)
        promise = capped_product(d%level, dot(q%g, q%g)/2)
        if (floor == 1) promise = cap
    end subroutine turn_frame

    !> Find a basis in which the symmetric H has curvatures of size 1, if none is less than `floor`.
    !> The eigenvalues are left on the diagonal of H.
    pure subroutine whiten(h, floor, basis)
        real(wp), contiguous, intent(inout) :: h(:, :)
        real(wp), intent(in) :: floor
        real(wp), contiguous, intent(out) :: basis(:, :)
        integer :: j

        call set_identity(basis)
        call diagonalise(h, basis)
        do j = 1, size(h, 1)
            basis(:, j) = basis(:, j)/sqrt(max(abs(h(j, j)), floor))
        end do
    end subroutine whiten
end module nag_compat_descent_hessian
