/* With --wrap of E05JAF and E05JHF, this makes our library look like another: it has the bare
 * method, knows none of our extensions, and will not say whether it maximises.
 * It insists on IFAIL = 1. */
#include <stdlib.h>
#include <string.h>

#include "nag_compat.h"

void __real_e05jaf_(const int *n, double *comm, const int *lcomm, int *ifail);
int __real_e05jhf_(const char *optstr, const double *comm, const int *lcomm, int *ifail,
                   size_t length);

int __wrap_e05jhf_(const char *optstr, const double *comm, const int *lcomm, int *ifail,
                   size_t length) {
    static const char *const unknown[] = {"Closing", "Local B", "Maximize", "Minimize",
                                          "Random",  "Reuse",   "Strong"};
    if (*ifail != 1) abort();
    for (size_t i = 0; i < sizeof unknown / sizeof *unknown; i++) {
        if (length >= strlen(unknown[i]) && strncmp(optstr, unknown[i], strlen(unknown[i])) == 0) {
            *ifail = 2;
            return 1;
        }
    }
    return __real_e05jhf_(optstr, comm, lcomm, ifail, length);
}

void __wrap_e05jaf_(const int *n, double *comm, const int *lcomm, int *ifail) {
    static const char bare[] = "Closing Check = OFF";
    __real_e05jaf_(n, comm, lcomm, ifail);
    e05jdf_(bare, comm, lcomm, &(int){1}, strlen(bare));
}
