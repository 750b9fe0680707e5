!> The base of the floating-point numbers.
pure function x02bhf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    integer :: value

    value = radix(1.0_wp)
end function x02bhf
