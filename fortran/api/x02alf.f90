!> The largest finite number.
pure function x02alf() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    real(wp) :: value

    value = huge(value)
end function x02alf
