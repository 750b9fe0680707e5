!> What takes the place of vectors.f90 in the copies of the method for small n and m. The vectors
!> lie within the state, where they need no allocation and their addresses are known.
module nag_compat_bobyqa_vectors
    use nag_compat_bobyqa_target, only: fixed_m_rows, fixed_n_rows
    use nag_compat_kinds, only: long, wp
    implicit none
    private
    public :: allocate_vectors

    type, public :: padded_vectors
        real(wp), dimension(fixed_n_rows) :: low = 0, high = 0, centre = 0, gradient = 0, &
            trial = 0, step = 0, mu = 0, slope = 0, direction = 0, image = 0, step_image = 0
        integer(long) :: held(fixed_n_rows) = 0
        real(wp), dimension(fixed_m_rows) :: along_centre = 0, along_step = 0, along_trial = 0, &
            distances = 0, weights = 0, lambda = 0, z_squares = 0, omega = 0, factors = 0
    end type padded_vectors

contains

    !> Fill every vector with zeros. `stat` is not zero if they are too short.
    subroutine allocate_vectors(v, n_rows, m_rows, stat)
        type(padded_vectors), intent(out) :: v
        integer, intent(in) :: n_rows, m_rows
        integer, intent(out) :: stat

        stat = merge(0, 1, n_rows <= size(v%step) .and. m_rows <= size(v%weights))
    end subroutine allocate_vectors
end module nag_compat_bobyqa_vectors
