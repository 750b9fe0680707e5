!> The module name that programs written for NAG use. It only re-exports nag_compat_library, so a
!> program that needs other NAG routines can put a nag_library of its own in its place.
module nag_library
    ! allow(use-all)
    use nag_compat_library
    implicit none
    public
end module nag_library
