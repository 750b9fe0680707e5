!> The safe range parameter. NAG publishes the next number above the smallest normal one.
pure function x02amf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    real(wp) :: value

    value = nearest(tiny(value), 1.0_wp)
end function x02amf
