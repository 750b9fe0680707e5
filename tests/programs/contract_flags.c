/* The floating-point flags that STOP would report. Fortran's own modules hide the denormal one. */
#include <fenv.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* Return the flags that are raised, and lower them. */
int take_flags(void) {
    int flags = fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT);
#ifdef __x86_64__
    flags |= (int)_MM_GET_EXCEPTION_STATE() & _MM_EXCEPT_DENORM;
    _MM_SET_EXCEPTION_STATE(0);
#endif
    feclearexcept(FE_ALL_EXCEPT);
    return flags;
}

int underflow_flag(void) { return FE_UNDERFLOW; }
