/* Make each allocation of a solve fail in turn. RHOBEG is so small that H is usually rebuilt.
 *
 * Arguments: N and NPT. It prints the allocations and the peak bytes of a solve that succeeds. */
#include <nag_compat.h>
#include <stdio.h>
#include <stdlib.h>

#include "counted_memory.h"

enum { MAX_N = 200 };

static int calls;
static double best;

static double value_at(int n, const double *x) {
    double f = 0;
    for (int i = 0; i < n; i++) f -= (i + 1) * x[i];
    return f;
}

static void objfun(const int *n, const double *x, double *f, int *iuser, double *ruser,
                   int *inform) {
    *f = value_at(*n, x);
    if (calls++ == 0 || *f < best) best = *f;
}

int main(int argc, char **argv) {
    int n = atoi(argv[1]), npt = atoi(argv[2]), maxcal = npt + 100, nf, iuser[1];
    double rhobeg = 1e-7, rhoend = 1e-9, f, ruser[1];

    for (long k = 1;; k++) {
        double x[MAX_N] = {0}, bl[MAX_N] = {0}, bu[MAX_N];
        int ifail = 1;
        for (int i = 0; i < n; i++) bu[i] = 1;
        start_counting(k);
        calls = 0;
        e04jcf_(objfun, &n, &npt, x, bl, bu, &rhobeg, &rhoend, e04jcp_, &maxcal, &f, &nf, iuser,
                ruser, &ifail);
        require(live_bytes == 0, "memory was leaked");
        require(calls == 0 || (f == best && f == value_at(n, x)), "X is not the best point");
        require((ifail == -999) == (allocations >= k), "IFAIL is wrong");
        if (ifail != -999) {
            printf("%ld %ld\n", allocations, peak_bytes);
            start_counting(0);
            return EXIT_SUCCESS;
        }
    }
}
