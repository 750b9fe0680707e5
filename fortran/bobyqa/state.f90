!> Everything that one BOBYQA solve knows, and the operations that keep it consistent.
!>
!> There are n variables and m interpolation points y_k, each in a slot k. The quadratic model Q
!> agrees with F at the points, and changes by the least Frobenius norm of its Hessian when one is
!> replaced. Without the row and column of the constant term, the matrix of that problem has the
!> inverse
!>
!>     H = | Z Z'  Xi'     |
!>         | Xi    Upsilon |
!>
!> The Lagrange function of slot t, which is 1 at y_t and 0 at the other points, has the gradient
!> Xi(:, t) at the origin and the Hessian sum_k (Z Z')_tk y_k y_k'.
module nag_compat_bobyqa_state
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use, intrinsic :: iso_c_binding, only: c_intptr_t, c_loc
    use nag_compat_bobyqa_kernels, only: add_product, add_symmetric, get_column, lanes, padded, &
        set_column, squared_distances
    use nag_compat_bobyqa_settings, only: bobyqa_damaged, bobyqa_running, bobyqa_settings
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: add_hessian_product, allocate_state, clearance, coordinate_pair, &
        hessian_product, make_weight_explicit, point_dots, set_centre, set_trial, store_trial

    !> Most arrays have padded(n) or padded(m) rows, so that loops work on whole registers. The
    !> padding is zero.
    type, public :: bobyqa_state
        type(bobyqa_settings) :: settings
        integer :: n, m
        !> The number of columns of Z, m - n - 1.
        integer :: p
        integer :: status = bobyqa_running
        integer :: calls = 0
        !> The least rho that the objective has been told of, or the first.
        real(wp) :: reported_rho

        ! In the caller's units, and not padded.
        real(wp), allocatable :: lower(:), upper(:)
        !> The point from which all others are measured.
        real(wp), allocatable :: origin(:)
        !> The point at which F is called.
        real(wp), allocatable :: x(:)
        !> The lowest point so far.
        real(wp), allocatable :: lowest_x(:)
        real(wp) :: lowest_f = huge(1.0_wp)
        logical :: has_lowest = .false.

        ! The rest is in these units, which are powers of two.
        real(wp) :: length_unit, value_unit

        !> The bounds as offsets. They move with the origin, and equality with them is exact.
        real(wp), allocatable :: low(:), high(:)
        !> The points as columns, and again as rows.
        real(wp), pointer, contiguous :: points(:, :), point_rows(:, :)
        real(wp), allocatable :: values(:)
        !> The slot of least value. Its point is the centre of the trust region.
        integer :: best
        real(wp), allocatable :: centre(:)
        !> <y_k, centre> and |y_k - centre|^2.
        real(wp), allocatable :: along_centre(:), distances(:)
        !> The trust-region radius and its lower bound.
        real(wp) :: delta, rho

        !> The gradient of Q at the centre.
        real(wp), allocatable :: gradient(:)
        !> The Hessian of Q is hessian + sum_k weights(k) y_k y_k'.
        real(wp), pointer, contiguous :: hessian(:, :)
        real(wp), allocatable :: weights(:)
        !> |F - Q| at the three latest trial points.
        real(wp) :: errors(3)
        real(wp), pointer, contiguous :: z(:, :), xi(:, :), upsilon(:, :)

        !> The point to be tried, the step to it from the centre, and |step|^2.
        real(wp), allocatable :: trial(:), step(:)
        real(wp) :: step_squared
        !> <y_k, step>
        real(wp), allocatable :: along_step(:)
        !> Q(trial) - Q(centre)
        real(wp) :: predicted
        !> What the update of H needs for the trial point; see `nag_compat_bobyqa_lagrange`.
        real(wp), allocatable :: lambda(:), mu(:), z_squares(:)
        real(wp) :: beta

        !> The size of the good values of F so far, in the caller's units; 0 if none is known.
        real(wp) :: usual_size = 0
        !> rho, in the caller's units, when bad values last stood in this run's way; else 0.
        real(wp) :: obstructed_rho
        !> The number of this run's latest call with a bad value, or 0.
        integer :: last_bad_call

        ! Workspace over variables: a gradient, a direction, and two products with a Hessian.
        real(wp), allocatable :: slope(:), direction(:), image(:), step_image(:)
        !> Workspace: -1 for a variable held at its lower bound, 1 at its upper, 0 if it is free.
        integer, allocatable :: held(:)
        ! Workspace over slots: a column of Z Z', and the coefficients of a sum of columns.
        real(wp), allocatable :: omega(:), factors(:)

        !> The memory of all the matrices.
        real(wp), allocatable :: pool(:)
    end type bobyqa_state

contains

    !> `stat` is not zero if there is too little memory.
    subroutine allocate_state(s, settings, n, stat)
        type(bobyqa_state), target, intent(out) :: s
        type(bobyqa_settings), intent(in) :: settings
        integer, intent(in) :: n
        integer, intent(out) :: stat
        integer :: np, mp

        ! Z has about m^2 entries, and its size in bytes must not overflow.
        stat = 1
        if (settings%points > 2**28) return
        s%settings = settings
        s%reported_rho = settings%rho_begin
        s%n = n
        s%m = settings%points
        s%p = s%m - n - 1
        np = padded(n)
        mp = padded(s%m)

        call allocate_matrices(s, stat)
        if (stat /= 0) return
        allocate (s%lower(n), s%upper(n), s%origin(n), s%x(n), s%lowest_x(n), s%low(n), &
            s%high(n), s%centre(np), s%gradient(np), s%trial(np), s%step(np), s%mu(np), &
            s%slope(np), s%direction(np), s%image(np), s%step_image(np), s%values(s%m), &
            s%along_centre(mp), s%distances(mp), s%weights(mp), s%along_step(mp), s%lambda(mp), &
            s%z_squares(mp), s%omega(mp), s%factors(mp), source=0.0_wp, stat=stat)
        if (stat == 0) allocate (s%held(np), source=0, stat=stat)
    end subroutine allocate_state

    !> The matrices share one allocation, in which every column starts on a register boundary.
    subroutine allocate_matrices(s, stat)
        type(bobyqa_state), target, intent(inout) :: s
        integer, intent(out) :: stat
        integer(long) :: used

        allocate (s%pool(2_long*padded(s%n)*(s%m + s%n) + 1_long*padded(s%m)*(s%n + s%p) &
            + (lanes - 1)), stat=stat)
        if (stat /= 0) return
        used = modulo(-transfer(c_loc(s%pool), 0_c_intptr_t)/8, int(lanes, c_intptr_t))
        call take(s%hessian, padded(s%n), s%n)
        call take(s%points, padded(s%n), s%m)
        call take(s%point_rows, padded(s%m), s%n)
        call take(s%z, padded(s%m), s%p)
        call take(s%xi, padded(s%n), s%m)
        call take(s%upsilon, padded(s%n), s%n)

    contains

        subroutine take(matrix, rows, columns)
            real(wp), pointer, contiguous, intent(out) :: matrix(:, :)
            integer, intent(in) :: rows, columns

            matrix(1:rows, 1:columns) => s%pool(used + 1:)
            used = used + int(rows, long)*columns
        end subroutine take
    end subroutine allocate_matrices

    !> The two coordinates along which the first point of a slot k > 2n + 1 is displaced.
    pure subroutine coordinate_pair(n, k, i, j)
        integer, intent(in) :: n, k
        integer, intent(out) :: i, j
        integer :: gap

        gap = (k - n - 2)/n
        i = k - n - 1 - gap*n
        j = i + gap
        if (j > n) j = j - n
    end subroutine coordinate_pair

    !> The distance from the centre to the nearer bound of variable i.
    pure real(wp) function clearance(s, i)
        type(bobyqa_state), intent(in) :: s
        integer, intent(in) :: i

        clearance = min(s%centre(i) - s%low(i), s%high(i) - s%centre(i))
    end function clearance

    !> Set the trial point to centre + step, within the bounds and exactly on them where a variable
    !> is held, and make the step agree. A step that is not finite ends the run.
    pure subroutine set_trial(s)
        type(bobyqa_state), intent(inout) :: s
        integer :: i

        s%step_squared = 0
        do i = 1, s%n
            if (.not. ieee_is_finite(s%step(i))) s%status = bobyqa_damaged
            s%trial(i) = max(s%low(i), min(s%centre(i) + s%step(i), s%high(i)))
            if (s%held(i) /= 0) s%trial(i) = merge(s%low(i), s%high(i), s%held(i) < 0)
            s%step(i) = s%trial(i) - s%centre(i)
            s%step_squared = s%step_squared + s%step(i)**2
        end do
    end subroutine set_trial

    !> Put the trial point in slot k.
    subroutine store_trial(s, k)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: k
        integer :: i

        call set_column(s%points, k, s%trial)
        do i = 1, s%n
            s%point_rows(k, i) = s%trial(i)
        end do
    end subroutine store_trial

    !> Make the point in slot `best` the centre, given the gradient of Q at the origin.
    subroutine set_centre(s)
        type(bobyqa_state), intent(inout) :: s

        call get_column(s%points, s%best, s%centre)
        call squared_distances(s%point_rows, s%centre, s%distances)
        call point_dots(s, s%centre, s%along_centre)
        call add_hessian_product(s, s%centre, s%along_centre, s%gradient)
    end subroutine set_centre

    !> dots(k) = <y_k, v>
    subroutine point_dots(s, v, dots)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: v(s%n)
        real(wp), intent(out) :: dots(padded(s%m))

        dots = 0
        call add_product(s%point_rows, v, dots)
    end subroutine point_dots

    !> image = (the Hessian of Q) v
    subroutine hessian_product(s, v, image)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: v(s%n)
        real(wp), intent(out) :: image(padded(s%n))

        call point_dots(s, v, s%omega)
        image = 0
        call add_hessian_product(s, v, s%omega, image)
    end subroutine hessian_product

    !> total = total + (the Hessian of Q) v, given dots(k) = <y_k, v>.
    subroutine add_hessian_product(s, v, dots, total)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: v(s%n), dots(padded(s%m))
        real(wp), intent(inout) :: total(padded(s%n))
        integer :: k

        do k = 1, padded(s%m)
            s%factors(k) = s%weights(k)*dots(k)
        end do
        call add_product(s%hessian, v, total)
        call add_product(s%points, s%factors, total)
    end subroutine add_hessian_product

    !> Move slot k's share of the Hessian into the explicit part, so that its point may change.
    subroutine make_weight_explicit(s, k)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: k

        call get_column(s%points, k, s%direction)
        s%image(:) = s%weights(k)*s%direction
        call add_symmetric(s%hessian, s%direction, s%image)
        s%weights(k) = 0
    end subroutine make_weight_explicit
end module nag_compat_bobyqa_state
