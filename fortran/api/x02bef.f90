!> The number of decimal digits that a real always holds.
pure function x02bef() result(value)
    use nag_compat_kinds, only: wp
    implicit none
    integer :: value

    value = precision(1.0_wp)
end function x02bef
