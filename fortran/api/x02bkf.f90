!> The least exponent of a normal number.
pure function x02bkf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    integer :: value

    value = minexponent(1.0_wp)
end function x02bkf
