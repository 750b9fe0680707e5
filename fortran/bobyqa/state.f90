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
    use, intrinsic :: iso_c_binding, only: c_intptr_t, c_loc
    use nag_compat_bobyqa_products, only: add_product, add_two_products, measure_rows
    use nag_compat_bobyqa_rank_updates, only: add_symmetric
    use nag_compat_bobyqa_registers, only: clear, copy, padded
    use nag_compat_bobyqa_settings, only: bobyqa_damaged, bobyqa_running, bobyqa_settings
    use nag_compat_bobyqa_target, only: fixed_m_rows, fixed_n_rows, lanes
    use nag_compat_bobyqa_vectors, only: allocate_vectors, padded_vectors
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: add_hessian_product, allocate_state, clearance, coordinate_pair, &
        hessian_product, hessian_products, m_rows, make_weight_explicit, n_rows, point_dots, &
        set_centre, set_trial, store_trial

    !> The matrices, like the inherited vectors, have `n_rows` or `m_rows` rows, so that loops work
    !> on whole registers. The padding is zero.
    type, extends(padded_vectors), public :: bobyqa_state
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

        ! The rest, with the inherited vectors, is in these units, which are powers of two.
        real(wp) :: length_unit, value_unit

        !> The points as columns, and again as rows.
        real(wp), pointer, contiguous :: points(:, :), point_rows(:, :)
        real(wp), allocatable :: values(:)
        !> The slot of least value. Its point is the centre of the trust region.
        integer :: best
        !> The trust-region radius and its lower bound.
        real(wp) :: delta, rho

        !> The Hessian of Q is hessian + sum_k weights(k) y_k y_k'.
        real(wp), pointer, contiguous :: hessian(:, :)
        !> |F - Q| at the three latest trial points.
        real(wp) :: errors(3)
        real(wp), pointer, contiguous :: z(:, :), xi(:, :), upsilon(:, :)

        !> |step|^2
        real(wp) :: step_squared
        !> Q(trial) - Q(centre)
        real(wp) :: predicted
        !> See `nag_compat_bobyqa_lagrange`.
        real(wp) :: beta

        !> The size of the good values of F so far, in the caller's units; 0 if none is known.
        real(wp) :: usual_size = 0
        !> rho, in the caller's units, when bad values last stood in this run's way; else 0.
        real(wp) :: obstructed_rho
        !> The number of this run's latest call with a bad value, or 0.
        integer :: last_bad_call

        !> The memory of all the matrices.
        real(wp), allocatable :: pool(:)
    end type bobyqa_state

contains

    !> n rounded up to whole registers. In the copies of the method for small n it is a constant.
    pure integer function n_rows(s)
        type(bobyqa_state), intent(in) :: s

        n_rows = merge(fixed_n_rows, padded(s%n), fixed_n_rows > 0)
    end function n_rows

    !> The same for m.
    pure integer function m_rows(s)
        type(bobyqa_state), intent(in) :: s

        m_rows = merge(fixed_m_rows, padded(s%m), fixed_m_rows > 0)
    end function m_rows

    !> `stat` is not zero if there is too little memory.
    subroutine allocate_state(s, settings, n, stat)
        type(bobyqa_state), target, intent(out) :: s
        type(bobyqa_settings), intent(in) :: settings
        integer, intent(in) :: n
        integer, intent(out) :: stat

        ! Z has about m^2 entries, and its size in bytes must not overflow.
        stat = 1
        if (settings%points > 2**28) return
        s%settings = settings
        s%reported_rho = settings%rho_begin
        s%n = n
        s%m = settings%points
        s%p = s%m - n - 1

        call allocate_matrices(s, stat)
        if (stat == 0) call allocate_vectors(s%padded_vectors, padded(n), padded(s%m), stat)
        if (stat /= 0) return
        allocate (s%lower(n), s%upper(n), s%origin(n), s%x(n), s%lowest_x(n), s%values(s%m), &
            source=0.0_wp, stat=stat)
    end subroutine allocate_state

    !> The matrices share one allocation, in which every column starts on a register boundary.
    subroutine allocate_matrices(s, stat)
        type(bobyqa_state), target, intent(inout) :: s
        integer, intent(out) :: stat
        integer(long) :: used

        allocate (s%pool(2_long*n_rows(s)*(s%m + s%n) + 1_long*m_rows(s)*(s%n + s%p) &
            + (lanes - 1)), stat=stat)
        if (stat /= 0) return
        used = modulo(-transfer(c_loc(s%pool), 0_c_intptr_t)/8, int(lanes, c_intptr_t))
        call take(s%hessian, n_rows(s), s%n)
        call take(s%points, n_rows(s), s%m)
        call take(s%point_rows, m_rows(s), s%n)
        call take(s%z, m_rows(s), s%p)
        call take(s%xi, n_rows(s), s%m)
        call take(s%upsilon, n_rows(s), s%n)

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
            ! Some compilers would make a call of ieee_is_finite.
            if (.not. abs(s%step(i)) <= huge(1.0_wp)) s%status = bobyqa_damaged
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

        call copy(n_rows(s), s%trial, s%points(:, k))
        do i = 1, s%n
            s%point_rows(k, i) = s%trial(i)
        end do
    end subroutine store_trial

    !> Make the point in slot `best` the centre, given the gradient of Q at the origin.
    subroutine set_centre(s)
        type(bobyqa_state), intent(inout) :: s

        call copy(n_rows(s), s%points(:, s%best), s%centre)
        call measure_rows(m_rows(s), s%point_rows, s%centre, s%along_centre, s%distances)
        call add_hessian_product(s, s%centre, s%along_centre, s%gradient)
    end subroutine set_centre

    !> dots(k) = <y_k, v>
    subroutine point_dots(s, v, dots)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: v(s%n)
        real(wp), intent(out) :: dots(m_rows(s))

        call clear(m_rows(s), dots)
        call add_product(m_rows(s), s%point_rows, v, dots)
    end subroutine point_dots

    !> image = (the Hessian of Q) v
    subroutine hessian_product(s, v, image)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: v(s%n)
        real(wp), intent(out) :: image(n_rows(s))

        call point_dots(s, v, s%omega)
        call clear(n_rows(s), image)
        call add_hessian_product(s, v, s%omega, image)
    end subroutine hessian_product

    !> The same for two vectors, in one pass over the model.
    subroutine hessian_products(s, u, u_image, v, v_image)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: u(s%n), v(s%n)
        real(wp), intent(out) :: u_image(n_rows(s)), v_image(n_rows(s))
        integer :: k

        call clear(m_rows(s), s%omega)
        call clear(m_rows(s), s%factors)
        call add_two_products(m_rows(s), s%point_rows, u, s%omega, v, s%factors)
        !$omp simd
        do k = 1, m_rows(s)
            s%omega(k) = s%weights(k)*s%omega(k)
            s%factors(k) = s%weights(k)*s%factors(k)
        end do
        call clear(n_rows(s), u_image)
        call clear(n_rows(s), v_image)
        call add_two_products(n_rows(s), s%hessian, u, u_image, v, v_image)
        call add_two_products(n_rows(s), s%points, s%omega, u_image, s%factors, v_image)
    end subroutine hessian_products

    !> total = total + (the Hessian of Q) v, given dots(k) = <y_k, v>.
    subroutine add_hessian_product(s, v, dots, total)
        type(bobyqa_state), intent(inout) :: s
        real(wp), intent(in) :: v(s%n), dots(m_rows(s))
        real(wp), intent(inout) :: total(n_rows(s))
        integer :: k

        !$omp simd
        do k = 1, m_rows(s)
            s%factors(k) = s%weights(k)*dots(k)
        end do
        call add_product(n_rows(s), s%hessian, v, total)
        call add_product(n_rows(s), s%points, s%factors, total)
    end subroutine add_hessian_product

    !> Move slot k's share of the Hessian into the explicit part, so that its point may change.
    subroutine make_weight_explicit(s, k)
        type(bobyqa_state), intent(inout) :: s
        integer, intent(in) :: k
        real(wp) :: weight
        integer :: i

        call copy(n_rows(s), s%points(:, k), s%direction)
        weight = s%weights(k)
        !$omp simd
        do i = 1, n_rows(s)
            s%image(i) = weight*s%direction(i)
        end do
        call add_symmetric(n_rows(s), s%hessian, s%direction, s%image)
        s%weights(k) = 0
    end subroutine make_weight_explicit
end module nag_compat_bobyqa_state
