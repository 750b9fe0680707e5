!> The machine precision: the greatest relative error of rounding.
pure function x02ajf() result(value)
    use nag_compat_kinds, only: unit_roundoff, wp
    implicit none
    real(wp) :: value

    value = unit_roundoff
end function x02ajf
