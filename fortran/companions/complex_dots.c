/* ZDOTC and ZDOTU, the only functions of the BLAS and LAPACK with complex values.
 *
 * Intel's compilers pass the address of such a value as a first argument, and the system's BLAS
 * returns it in registers, so a program that they have compiled needs these in its place. They are
 * hidden from the system's shared LAPACK, which must go on calling the system's. */
#include "nag_compat.h"

#ifdef NAG_COMPAT_RESULT_FIRST
#include <stddef.h>

/* Weak, so that a program may define one of the two itself. */
#define FOR_THE_PROGRAM __attribute__((visibility("hidden"), weak))

typedef struct {
    double re, im;
} complex_number;

/* With a negative increment, a vector is read from its far end. */
static const complex_number *first(const complex_number *v, ptrdiff_t n, ptrdiff_t increment)
{
    return increment < 0 && n > 0 ? v + (1 - n) * increment : v;
}

/* The sum of x y, in which the imaginary part of x is multiplied by `sign`. */
static complex_number dot(ptrdiff_t n, double sign, const complex_number *x, ptrdiff_t incx,
                          const complex_number *y, ptrdiff_t incy)
{
    complex_number sum = {0, 0};
    x = first(x, n, incx);
    y = first(y, n, incy);
    for (ptrdiff_t i = 0; i < n; i++) {
        complex_number a = x[i * incx], b = y[i * incy];
        sum.re += a.re * b.re - sign * a.im * b.im;
        sum.im += a.re * b.im + sign * a.im * b.re;
    }
    return sum;
}

FOR_THE_PROGRAM void zdotc_(complex_number *value, const nag_compat_int *n, const complex_number *x,
                            const nag_compat_int *incx, const complex_number *y,
                            const nag_compat_int *incy)
{
    *value = dot(*n, -1, x, *incx, y, *incy);
}

FOR_THE_PROGRAM void zdotu_(complex_number *value, const nag_compat_int *n, const complex_number *x,
                            const nag_compat_int *incx, const complex_number *y,
                            const nag_compat_int *incy)
{
    *value = dot(*n, 1, x, *incx, y, *incy);
}
#endif
