/* Linked ahead of the library, this hides AVX-512 from it, and nothing else. */
#include <stdio.h>

int nag_compat_processor_level(void) {
    static int asked;
    if (!asked++) fputs("narrow\n", stderr);
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") != 0;
#else
    return 1;
#endif
}
