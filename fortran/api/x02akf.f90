!> The smallest positive normal number.
pure function x02akf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    real(wp) :: value

    value = tiny(value)
end function x02akf
