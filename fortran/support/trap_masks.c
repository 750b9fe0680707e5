/* See traps.f90. */
#include <stdbool.h>
#include <stdint.h>

#if defined(NAG_COMPAT_SPECULATES) && defined(__x86_64__)
#include <fenv.h>
#include <xmmintrin.h>

struct program_traps {
    union {
        fenv_t environment;
        int64_t room[8];
    };
    bool are_suspended;
};
_Static_assert(sizeof(fenv_t) <= sizeof(int64_t[8]), "traps.f90 has too little room");

/* A program with no traps pays only for the question. */
void nag_compat_suspend_traps(struct program_traps *traps)
{
    traps->are_suspended = (_mm_getcsr() & _MM_MASK_MASK) != _MM_MASK_MASK;
    if (traps->are_suspended)
        feholdexcept(&traps->environment);
}

/* This drops the flags that were raised meanwhile, which flang's programs would raise again. */
void nag_compat_resume_traps(const struct program_traps *traps)
{
    if (traps->are_suspended)
        fesetenv(&traps->environment);
}
#else
void nag_compat_suspend_traps(void *traps)
{
    (void)traps;
}

void nag_compat_resume_traps(const void *traps)
{
    (void)traps;
}
#endif
