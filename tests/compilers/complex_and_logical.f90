! Calls the routines of the BLAS and LAPACK whose conventions differ between compilers.
module choices
    use nag_library, only: nag_wp
    implicit none
    private
    public :: is_large

contains

    logical function is_large(re, im)
        real(nag_wp), intent(in) :: re, im

        is_large = abs(re) + abs(im) > 1.5_nag_wp
    end function is_large
end module choices

program complex_and_logical
    use choices, only: is_large
    use nag_library, only: dgees, nag_wp, zdotc, zpotrf
    implicit none
    complex(nag_wp), external :: zdotu
    complex(nag_wp) :: x(3), y(3), h(2, 2)
    real(nag_wp) :: a(3, 3), re(3), im(3), vectors(3, 3), work(30)
    logical :: flags(3)
    integer :: chosen, info

    x = [(1, 2), (3, 4), (5, 6)]
    y = [(1, -1), (2, 0), (0, 3)]
    print "(*(i0, :, 1x))", parts(zdotc(2, x, 1, x, 1)), parts(zdotc(3, x, -1, y, 1)), &
        parts(zdotu(2, x, 2, y, -2)), parts(zdotu(0, x, 1, y, 1))

    ! LAPACK calls ZDOTC too.
    h = reshape([(4, 0), (2, -2), (2, 2), (11, 0)], [2, 2])
    call zpotrf("U", 2, h, 2, info)
    print "(*(i0, :, 1x))", info, parts(h(2, 2))

    a = reshape([1, 0, 0, 1, 2, 0, 1, 1, 3], [3, 3])
    call dgees("V", "S", is_large, 3, a, 3, chosen, re, im, vectors, 3, work, 30, flags, info)
    print "(*(i0, :, 1x))", info, chosen, nint(re)

contains

    pure function parts(z)
        complex(nag_wp), intent(in) :: z
        integer :: parts(2)

        parts = nint([real(z), aimag(z)])
    end function parts
end program complex_and_logical
