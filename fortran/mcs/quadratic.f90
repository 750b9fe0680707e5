!> Minimisation of Q(h) = g'h + h'Hh/2 over low <= h <= high, where H may be indefinite.
!>
!> The answer is the local minimiser to which cyclic coordinate descent converges from h = 0.
!> Steps in the space of the coordinates that are off their limits take it there in finite time.
!> No two numbers of the size of Q are multiplied, so any scale of F will do.
module nag_compat_mcs_quadratic
    use nag_compat_algebra, only: dot
    use nag_compat_arithmetic, only: cap, capped_product, capped_quotient, clipped
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: allocate_quadratic, minimise_quadratic, quadratic_value

    type, public :: quadratic
        real(wp), allocatable :: gradient(:), hessian(:, :)
        !> The limits, with low <= 0 <= high.
        real(wp), allocatable :: low(:), high(:)
        !> The coordinates of the current face, and a direction and the gradient within it.
        integer, allocatable, private :: face(:)
        real(wp), allocatable, private :: direction(:), residual(:)
        !> H = L D L' on the face. Column k holds row k of L, with D(k) on the diagonal.
        real(wp), allocatable, private :: factors(:, :)
    end type quadratic

    !> An indefinite Q has several local minimisers. Plain descent runs this long to choose one.
    integer, parameter :: plain_cycles = 30
    !> The accelerated cycles that are allowed, beyond two for each variable.
    integer, parameter :: spare_cycles = 20

contains

    pure subroutine allocate_quadratic(q, n, stat)
        type(quadratic), intent(out) :: q
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (q%gradient(n), q%hessian(n, n), q%low(n), q%high(n), q%face(n), &
            q%direction(n), q%residual(n), q%factors(n, n), stat=stat)
    end subroutine allocate_quadratic

    !> f + Q(h).
    pure real(wp) function quadratic_value(q, f, h)
        type(quadratic), intent(in) :: q
        real(wp), intent(in) :: f
        real(wp), contiguous, intent(in) :: h(:)
        real(wp) :: second_order
        integer :: i

        second_order = 0
        do i = 1, size(h)
            second_order = second_order + h(i)*dot(q%hessian(:, i), h)
        end do
        quadratic_value = (f + dot(q%gradient, h)) + second_order/2
    end function quadratic_value

    !> A component of h that is on a limit equals it exactly.
    pure subroutine minimise_quadratic(q, h)
        type(quadratic), intent(inout) :: q
        real(wp), contiguous, intent(out) :: h(:)
        logical :: moved, changed_face, solved
        integer :: m, rank, factored, i, turn

        h = 0
        m = 0
        do i = 1, size(h)
            if (q%low(i) == q%high(i)) cycle
            m = m + 1
            q%face(m) = i
        end do
        call factorise(q, m, 0, rank)
        factored = rank
        if (rank < m) then
            do turn = 1, plain_cycles
                call descend(q, h, moved, changed_face)
                if (.not. moved) return
            end do
        end if
        do turn = 1, 2*size(h) + spare_cycles
            call minimise_on_face(q, h, factored, solved)
            call descend(q, h, moved, changed_face)
            if (.not. moved .or. (solved .and. .not. changed_face)) return
        end do
    end subroutine minimise_quadratic

    !> One cycle of exact minimisations along the coordinates.
    pure subroutine descend(q, h, moved, changed_face)
        type(quadratic), intent(in) :: q
        real(wp), contiguous, intent(inout) :: h(:)
        !> Whether anything moved, and whether anything moved to or from a limit.
        logical, intent(out) :: moved, changed_face
        real(wp) :: slope, new, down, up
        integer :: i

        moved = .false.
        changed_face = .false.
        do i = 1, size(h)
            associate (c => q%hessian(i, i), low => q%low(i), high => q%high(i))
                slope = q%gradient(i) + dot(q%hessian(:, i), h)
                if (c > 0) then
                    new = clipped(h(i) - capped_quotient(slope, c), low, high)
                else if (c == 0 .and. slope == 0) then
                    cycle
                else
                    down = low - h(i)
                    up = high - h(i)
                    new = merge(low, high, down*(slope + (c*down)/2) < up*(slope + (c*up)/2))
                end if
                if (new == h(i)) cycle
                moved = .true.
                if (min(new, h(i)) == low .or. max(new, h(i)) == high) changed_face = .true.
                h(i) = new
            end associate
        end do
    end subroutine descend

    !> Take Newton steps, or follow curvature that is not positive, in the coordinates that are off
    !> their limits. Each step that is cut short puts one more on a limit.
    pure subroutine minimise_on_face(q, h, factored, solved)
        type(quadratic), intent(inout) :: q
        real(wp), contiguous, intent(inout) :: h(:)
        !> How many leading coordinates of `q%face` have valid factors.
        integer, intent(inout) :: factored
        !> Whether h ends as the minimiser on its face.
        logical, intent(out) :: solved
        real(wp) :: longest
        logical :: blocked
        integer :: m, rank, k, step

        solved = .false.
        do step = 0, size(h)
            call find_face(q, h, m, factored)
            call factorise(q, m, factored, rank)
            factored = rank
            do k = 1, m
                q%residual(k) = q%gradient(q%face(k)) + dot(q%hessian(:, q%face(k)), h)
            end do
            if (rank == m) then
                call find_newton_step(q, m)
                longest = 1
            else
                call find_flat_direction(q, rank + 1, longest)
            end if
            call advance(q, min(rank + 1, m), longest, h, blocked)
            solved = rank == m .and. .not. blocked
            if (.not. blocked) return
        end do
    end subroutine minimise_on_face

    !> List the m coordinates that are off their limits, and along which Q is strictly convex.
    pure subroutine find_face(q, h, m, factored)
        type(quadratic), intent(inout) :: q
        real(wp), contiguous, intent(in) :: h(:)
        integer, intent(out) :: m
        integer, intent(inout) :: factored
        integer :: i

        m = 0
        do i = 1, size(h)
            if (.not. (q%low(i) < h(i) .and. h(i) < q%high(i) .and. q%hessian(i, i) > 0)) cycle
            m = m + 1
            if (m <= factored) then
                if (q%face(m) /= i) factored = m - 1
            end if
            q%face(m) = i
        end do
        factored = min(factored, m)
    end subroutine find_face

    !> Extend the factors from `done` coordinates of the face towards m. `rank` is how many pivots
    !> are safely positive. If that is less than m, the next row and its pivot are there too.
    pure subroutine factorise(q, m, done, rank)
        type(quadratic), intent(inout) :: q
        integer, intent(in) :: m, done
        integer, intent(out) :: rank
        real(wp) :: pivot, scaled
        integer :: j, k

        do k = done + 1, m
            associate (column => q%hessian(:, q%face(k)), row => q%factors(:, k))
                do j = 1, k - 1
                    row(j) = column(q%face(j)) - dot(q%factors(:j - 1, j), q%factors(:j - 1, k))
                end do
                pivot = column(q%face(k))
                do j = 1, k - 1
                    scaled = capped_quotient(row(j), q%factors(j, j))
                    pivot = pivot - capped_product(scaled, row(j))
                    row(j) = scaled
                end do
                row(k) = pivot
                if (.not. pivot > 4*epsilon(pivot)*abs(column(q%face(k)))) exit
            end associate
        end do
        rank = k - 1
    end subroutine factorise

    pure subroutine find_newton_step(q, m)
        type(quadratic), intent(inout) :: q
        integer, intent(in) :: m
        integer :: k

        do k = 1, m
            q%direction(k) = -q%residual(k) - dot(q%factors(:k - 1, k), q%direction(:k - 1))
        end do
        do k = 1, m
            q%direction(k) = capped_quotient(q%direction(k), q%factors(k, k))
        end do
        call substitute_back(m, q%factors, q%direction)
    end subroutine find_newton_step

    !> The downhill direction in the first m coordinates of the face whose curvature is the last
    !> pivot, and the step along it at which Q is least.
    pure subroutine find_flat_direction(q, m, longest)
        type(quadratic), intent(inout) :: q
        integer, intent(in) :: m
        real(wp), intent(out) :: longest
        real(wp) :: slope

        q%direction(:m - 1) = 0
        q%direction(m) = 1
        call substitute_back(m, q%factors, q%direction)
        slope = dot(q%residual(:m), q%direction(:m))
        if (slope > 0) q%direction(:m) = -q%direction(:m)
        longest = cap
        if (q%factors(m, m) >= 0) longest = capped_quotient(abs(slope), abs(q%factors(m, m)))
    end subroutine find_flat_direction

    !> Replace z by the solution of L'z = z.
    pure subroutine substitute_back(m, factors, z)
        integer, intent(in) :: m
        real(wp), contiguous, intent(in) :: factors(:, :)
        real(wp), intent(inout) :: z(m)
        real(wp) :: z_k
        integer :: k

        do k = m, 2, -1
            z_k = z(k)
            z(:k - 1) = z(:k - 1) - z_k*factors(:k - 1, k)
        end do
    end subroutine substitute_back

    !> Move the first m coordinates of the face by `longest` times the direction, or to a limit.
    pure subroutine advance(q, m, longest, h, blocked)
        type(quadratic), intent(in) :: q
        integer, intent(in) :: m
        real(wp), intent(in) :: longest
        real(wp), contiguous, intent(inout) :: h(:)
        logical, intent(out) :: blocked
        real(wp) :: length, room
        integer :: blocker, i, k

        length = longest
        blocker = 0
        do k = 1, m
            if (q%direction(k) == 0) cycle
            i = q%face(k)
            room = capped_quotient(merge(q%high(i), q%low(i), q%direction(k) > 0) - h(i), &
                q%direction(k))
            if (room < length) blocker = k
            length = min(length, room)
        end do
        do k = 1, m
            i = q%face(k)
            h(i) = clipped(h(i) + length*q%direction(k), q%low(i), q%high(i))
            if (k == blocker) h(i) = merge(q%high(i), q%low(i), q%direction(k) > 0)
        end do
        blocked = blocker > 0
    end subroutine advance
end module nag_compat_mcs_quadratic
