!> Kinds and machine constants.
module nag_compat_kinds
    use, intrinsic :: iso_fortran_env, only: int64, real64
    implicit none
    private

    !> The kind of every real.
    integer, parameter, public :: wp = real64
    !> The kind of sizes and products that may overflow a default integer.
    integer, parameter, public :: long = int64
    !> 2**(-53), which NAG calls the machine precision. It is half of epsilon.
    real(wp), parameter, public :: unit_roundoff = epsilon(1.0_wp)/2
end module nag_compat_kinds
