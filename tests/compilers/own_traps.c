/* Turns a trap on, and prints how many callbacks of each solver found it off. */
#define _GNU_SOURCE
#include <fenv.h>
#include <stdio.h>

#include "nag_compat.h"

static int calls, without_trap;

static void look(void)
{
    calls++;
    without_trap += fegetexcept() != FE_DIVBYZERO;
}

static void local(const int *n, const double *x, double *f, int *iuser, double *ruser, int *inform)
{
    look();
    *f = x[0] + x[1] * x[1] * x[1] * x[1];
}

static void monfun(const int *n, const int *nf, const double *x, const double *f, const double *rho,
                   int *iuser, double *ruser, int *inform)
{
    look();
}

static void global(const int *n, const double *x, double *f, const int *nstate, int *iuser,
                   double *ruser, int *inform)
{
    local(n, x, f, iuser, ruser, inform);
}

static void monit(const int *n, const int *ncall, const double *xbest, const int *icount,
                  const int *ninit, const double *list, const int *numpts, const int *initpt,
                  const int *nbaskt, const double *xbaskt, const double *boxl, const double *boxu,
                  const int *nstate, int *iuser, double *ruser, int *inform)
{
    look();
}

int main(void)
{
    int n = 2, npt = 5, maxcal = 200, nf, zero = 0, sdlist = 3, lcomm = 100, ifail = 1;
    int numpts[2], initpt[2], iuser[1];
    double x[] = {1, 1}, bl[] = {-2, -3}, bu[] = {2, 4}, rhobeg = 0.5, rhoend = 1e-6, f;
    double list[6], comm[100], ruser[1];

    feenableexcept(FE_DIVBYZERO);
    e04jcf_(local, &n, &npt, x, bl, bu, &rhobeg, &rhoend, monfun, &maxcal, &f, &nf, iuser, ruser,
            &ifail);
    look();
    printf("%d %d\n", calls > nf + 1, without_trap);
    calls = 0;
    e05jaf_(&n, comm, &lcomm, &ifail);
    ifail = 1;
    e05jbf_(&n, global, &zero, &zero, bl, bu, &sdlist, list, numpts, initpt, monit, x, &f, comm,
            &lcomm, iuser, ruser, &ifail);
    look();
    printf("%d %d\n", calls > 20, without_trap);
}
