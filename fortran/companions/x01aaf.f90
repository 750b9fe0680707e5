!> Pi. The argument is never read: callers leave it undefined.
pure function x01aaf(x) result(value)
    use nag_compat_kinds, only: wp
    implicit none
    real(wp), intent(in) :: x
    real(wp) :: value

    value = real(3.14159265358979323846_wp, kind(x))
end function x01aaf
