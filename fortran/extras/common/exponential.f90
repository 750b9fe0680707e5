!> The exponential and the logarithm from the four basic operations. The intrinsic ones differ in
!> their last bits from one system to another, and so would the iterates.
module nag_compat_exponential
    use nag_compat_arithmetic, only: capped_product, clipped
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: grown, log_ratio

    real(wp), parameter :: log_2 = 0.6931471805599453_wp
    !> Enough for full precision in both series.
    integer, parameter :: terms = 14

contains

    !> x exp(t), where t is cut to 690 in size and the result cannot overflow.
    elemental real(wp) function grown(x, t)
        real(wp), intent(in) :: x, t
        real(wp) :: excess, rest
        integer :: doublings, k

        rest = clipped(t, -690.0_wp, 690.0_wp)
        doublings = nint(rest/log_2)
        rest = rest - doublings*log_2
        excess = 0
        do k = terms, 1, -1
            excess = (rest/k)*(1 + excess)
        end do
        grown = capped_product(x + x*excess, scale(1.0_wp, doublings))
    end function grown

    !> log(a/b), where a and b have the same sign and are not 0.
    elemental real(wp) function log_ratio(a, b)
        real(wp), intent(in) :: a, b
        real(wp) :: p, q, s, series
        integer :: doublings, k

        p = abs(fraction(a))
        q = abs(fraction(b))
        doublings = 0
        if (p > sqrt(2.0_wp)*q) doublings = 1
        if (q > sqrt(2.0_wp)*p) doublings = -1
        q = scale(q, doublings)
        ! log(p/q) = 2 atanh(s)
        s = (p - q)/(p + q)
        series = 0
        do k = terms, 0, -1
            series = 1.0_wp/(2*k + 1) + (s*s)*series
        end do
        log_ratio = 2*s*series + (doublings + exponent(a) - exponent(b))*log_2
    end function log_ratio
end module nag_compat_exponential
