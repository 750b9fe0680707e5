/* Solves a cheap problem over and over, so that the recorder's cost stands out.
 *
 * Usage: recorder_speed ROUTINE N CALLS
 * Prints the calls of OBJFUN that were made, and the wall-clock and CPU seconds for each. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "nag_compat.h"

enum { MAX_N = 100, SDLIST = 3, LCOMM = 100 };
static long calls;

static void objfun(const int *n, const double *x, double *f, int *iuser, double *ruser,
                   int *inform) {
    *f = 0;
    for (int i = 0; i + 1 < *n; i++) {
        double valley = x[i + 1] - x[i] * x[i];
        *f += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
    }
    calls++;
}

static void global_objfun(const int *n, const double *x, double *f, const int *nstate, int *iuser,
                          double *ruser, int *inform) {
    objfun(n, x, f, iuser, ruser, inform);
}

static void solve(const char *routine, int n, int wanted) {
    double x[MAX_N], bl[MAX_N], bu[MAX_N], list[MAX_N * SDLIST], comm[LCOMM], f, ruser;
    double rhobeg = 0.5, rhoend = 1e-6;
    int numpts[MAX_N], initpt[MAX_N], npt = 2 * n + 1, nf, iuser, ifail = 1;
    int zero = 0, sdlist = SDLIST, lcomm = LCOMM;
    for (int i = 0; i < n; i++) x[i] = -1.1, bl[i] = -2.1, bu[i] = 2.3;
    if (strcmp(routine, "e04jcf") == 0) {
        e04jcf_(objfun, &n, &npt, x, bl, bu, &rhobeg, &rhoend, e04jcp_, &wanted, &f, &nf, &iuser,
                &ruser, &ifail);
        return;
    }
    e05jaf_(&n, comm, &lcomm, &ifail);
    if (strcmp(routine, "one") == 0) {
        e05jff_("Function Evaluations Limit", &wanted, comm, &lcomm, &ifail, 26);
        e05jff_("Static Limit", &wanted, comm, &lcomm, &ifail, 12);
    }
    ifail = 1;
    e05jbf_(&n, global_objfun, &zero, &zero, bl, bu, &sdlist, list, numpts, initpt, e05jbk_, x, &f,
            comm, &lcomm, &iuser, &ruser, &ifail);
}

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 4 || atoi(argv[2]) < 2 || atoi(argv[2]) > MAX_N) return 2;
    double wall = seconds(CLOCK_MONOTONIC), cpu = seconds(CLOCK_PROCESS_CPUTIME_ID);
    while (calls < atoi(argv[3])) solve(argv[1], atoi(argv[2]), atoi(argv[3]));
    printf("%ld %g %g\n", calls, (seconds(CLOCK_MONOTONIC) - wall) / (double)calls,
           (seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu) / (double)calls);
}
