/* See traps.f90. */
#if defined(NAG_COMPAT_SPECULATES) && defined(__x86_64__)
#include <xmmintrin.h>

void nag_compat_suspend_traps(int *suspended)
{
    *suspended = (int)(~_mm_getcsr() & _MM_MASK_MASK);
    if (*suspended)
        _mm_setcsr(_mm_getcsr() | _MM_MASK_MASK);
}

/* A flag that was raised meanwhile springs no trap. */
void nag_compat_resume_traps(const int *suspended)
{
    if (*suspended)
        _mm_setcsr(_mm_getcsr() & ~(unsigned)*suspended);
}
#else
void nag_compat_suspend_traps(int *suspended)
{
    *suspended = 0;
}

void nag_compat_resume_traps(const int *suspended)
{
    (void)suspended;
}
#endif
