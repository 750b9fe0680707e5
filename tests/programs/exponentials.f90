!> Read rows a, t, b, and print a exp(t) and log(b/a) for each.
program exponentials
    use nag_compat_exponential, only: grown, log_ratio
    use nag_compat_kinds, only: wp
    implicit none
    real(wp) :: a, b, t
    integer :: k, rows

    read (*, *) rows
    do k = 1, rows
        read (*, *) a, t, b
        print "(2es26.17e3)", grown(a, t), log_ratio(b, a)
    end do
end program exponentials
