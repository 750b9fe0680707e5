!> The number of binary digits of a real.
pure function x02bjf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    integer :: value

    value = digits(1.0_wp)
end function x02bjf
