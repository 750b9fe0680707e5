/* Which copies of the method may run here: 0 the portable one alone, 1 all but that for AVX-512,
 * 2 all. Fortran has no way to ask. */
int nag_compat_processor_level(void)
{
#if defined(__x86_64__) && defined(__GNUC__)
    if (!__builtin_cpu_supports("avx2"))
        return 0;
    /* Processors older than VBMI2 lower their clock for AVX-512, which would slow F too. */
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vbmi2"))
        return 2;
    return 1;
#elif defined(__x86_64__) || defined(_M_X64)
    return 0;
#else
    return 1; /* No copy is compiled for an extension of this processor. */
#endif
}
