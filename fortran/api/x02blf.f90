!> The greatest exponent of a finite number.
pure function x02blf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    integer :: value

    value = maxexponent(1.0_wp)
end function x02blf
