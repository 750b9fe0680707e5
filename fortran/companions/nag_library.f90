!> The nag_library of a program that asks for the companions. It takes the place of the plain one.
module nag_library
    ! allow(use-all)
    use nag_compat_library
    ! allow(use-all)
    use nag_compat_companions
    ! allow(use-all)
    use nag_compat_more_companions
    ! allow(use-all)
    use nag_compat_lapack
    ! allow(use-all)
    use nag_compat_lapack_aliases
    implicit none
    public
end module nag_library
