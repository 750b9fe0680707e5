/* Whether the processor and the operating system support AVX2. Fortran has no way to ask. */
int nag_compat_has_avx2(void)
{
#if defined(__x86_64__) && defined(__GNUC__)
    return __builtin_cpu_supports("avx2") != 0;
#else
    return 0;
#endif
}
