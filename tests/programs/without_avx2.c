/* Linked ahead of the library, this takes the place of its test of the processor. */
#include <stdio.h>

int nag_compat_processor_level(void) {
    static int asked;
    if (!asked++) fputs("portable\n", stderr);
    return 0;
}
