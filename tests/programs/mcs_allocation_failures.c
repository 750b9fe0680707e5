/* Make each allocation of a solve fail in turn.
 *
 * Arguments: IINIT, then options. It prints the allocations and the IFAIL of a solve in which
 * none fails. */
#include <math.h>
#include <nag_compat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "counted_memory.h"

enum { N = 3, SDLIST = 192, LCOMM = 100 };

static long calls;
static double best;

static double value_at(const double *x) {
    return x[0] * x[0] + x[1] * x[1] + 3 * sin(5 * x[0]) * cos(4 * x[1]);
}

static void objfun(const int *n, const double *x, double *f, const int *nstate, int *iuser,
                   double *ruser, int *inform) {
    *f = value_at(x);
    if (calls++ == 0 || *f < best) best = *f;
}

static void monit(const int *n, const int *ncall, const double *xbest, const int *icount,
                  const int *ninit, const double *list, const int *numpts, const int *initpt,
                  const int *nbaskt, const double *xbaskt, const double *boxl, const double *boxu,
                  const int *nstate, int *iuser, double *ruser, int *inform) {}

/* Solve with allocation k failing, and return IFAIL. */
static int solve(int iinit, const double *options, long k) {
    int n = N, zero = 0, lcomm = LCOMM, ifail = 1, iuser[1], sdlist = iinit == 2 ? SDLIST : 20;
    double bl[N] = {-3, -3, 1}, bu[N] = {4, INFINITY, 1}, x[N], obj, comm[LCOMM], ruser[1];
    double list[N * SDLIST] = {-2, -2, 1, 0, 0, 1, 2, 2, 1};
    int numpts[N] = {3, 3}, initpt[N] = {2, 2};
    memcpy(comm, options, sizeof comm);
    start_counting(k);
    calls = 0;
    e05jbf_(&n, objfun, &zero, &iinit, bl, bu, &sdlist, list, numpts, initpt, monit, x, &obj, comm,
            &lcomm, iuser, ruser, &ifail);
    require(live_bytes == 0, "memory was leaked");
    /* A closing check may pass over a value that is lower in its last digits. */
    require(calls == 0 || (obj - best <= 1e-8 && obj == value_at(x)), "X is not the best");
    return ifail;
}

int main(int argc, char **argv) {
    static const char off[] = "Closing Check = OFF";
    int zero = 0, iinit = atoi(argv[1]), lcomm = LCOMM, ifail = 0;
    double options[LCOMM], bare[LCOMM];
    e05jaf_(&zero, options, &lcomm, &ifail);
    for (int i = 2; i < argc; i++) e05jdf_(argv[i], options, &lcomm, &ifail, strlen(argv[i]));
    memcpy(bare, options, sizeof bare);
    e05jdf_(off, bare, &lcomm, &ifail, strlen(off));

    int ifail_of_method;
    for (long k = 1; ifail_of_method = solve(iinit, bare, k), allocations >= k; k++)
        require(ifail_of_method == -999, "IFAIL is not -999");
    long calls_of_method = calls;

    /* A closing check that has no memory leaves the method's IFAIL. */
    for (long k = 1; ifail = solve(iinit, options, k), allocations >= k; k++)
        require(ifail == -999 || (ifail == ifail_of_method && calls >= calls_of_method),
                "the method was cut short, and IFAIL is not -999");
    printf("%ld %d\n", allocations, ifail);
    start_counting(0);
    return EXIT_SUCCESS;
}
