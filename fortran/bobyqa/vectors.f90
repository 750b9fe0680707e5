!> The vectors of a solve that are padded to whole registers, for any n and m.
module nag_compat_bobyqa_vectors
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: allocate_vectors

    !> `bobyqa_state` extends this. Any change must also be made in fixed_vectors.f90.
    type, public :: padded_vectors
        ! Over variables.
        !> The bounds as offsets. They move with the origin, and equality with them is exact.
        real(wp), allocatable :: low(:), high(:)
        !> The centre of the trust region, and the gradient of Q there.
        real(wp), allocatable :: centre(:), gradient(:)
        !> The point to be tried, and the step to it from the centre.
        real(wp), allocatable :: trial(:), step(:)
        !> With `lambda` and `z_squares`, see `nag_compat_bobyqa_lagrange`.
        real(wp), allocatable :: mu(:)
        !> Workspace: a gradient, a direction, and two products with a Hessian.
        real(wp), allocatable :: slope(:), direction(:), image(:), step_image(:)
        !> Workspace: -1 for a variable held at its lower bound, 1 at its upper, 0 if it is free.
        !> It is as wide as a real, so that it can serve as a mask in a register.
        integer(long), allocatable :: held(:)

        ! Over slots.
        !> <y_k, centre>, <y_k, step>, <y_k, trial> and |y_k - centre|^2.
        real(wp), allocatable :: along_centre(:), along_step(:), along_trial(:), distances(:)
        !> The weight of y_k y_k' in the Hessian of Q.
        real(wp), allocatable :: weights(:)
        real(wp), allocatable :: lambda(:), z_squares(:)
        !> Workspace: a column of Z Z', and the coefficients of a sum of columns.
        real(wp), allocatable :: omega(:), factors(:)
    end type padded_vectors

contains

    !> Make every vector, and fill it with zeros. `stat` is that of the allocation.
    subroutine allocate_vectors(v, n_rows, m_rows, stat)
        type(padded_vectors), intent(inout) :: v
        integer, intent(in) :: n_rows, m_rows
        integer, intent(out) :: stat

        allocate (v%low(n_rows), v%high(n_rows), v%centre(n_rows), v%gradient(n_rows), &
            v%trial(n_rows), v%step(n_rows), v%mu(n_rows), v%slope(n_rows), v%direction(n_rows), &
            v%image(n_rows), v%step_image(n_rows), v%along_centre(m_rows), v%along_step(m_rows), &
            v%along_trial(m_rows), v%distances(m_rows), v%weights(m_rows), v%lambda(m_rows), &
            v%z_squares(m_rows), v%omega(m_rows), v%factors(m_rows), source=0.0_wp, stat=stat)
        if (stat == 0) allocate (v%held(n_rows), source=0_long, stat=stat)
    end subroutine allocate_vectors
end module nag_compat_bobyqa_vectors
