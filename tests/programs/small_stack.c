/* Runs each solver in a thread with a stack of 64 kB, and prints how many solves made progress. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "nag_compat.h"

enum { MAX_N = 70 };

/* Its kinks bring in the methods for a rough F too. */
static void local(const int *n, const double *x, double *f, int *iuser, double *ruser, int *inform)
{
    *f = 0;
    for (int i = 0; i < *n; i++)
        *f += fabs(x[i] - 1) + (x[i] - x[0] * x[0]) * (x[i] - x[0] * x[0]);
}

static void global(const int *n, const double *x, double *f, const int *nstate, int *iuser,
                   double *ruser, int *inform)
{
    local(n, x, f, iuser, ruser, inform);
}

static void set(const char *option, double *comm)
{
    int lcomm = 100, ifail = 0;
    e05jdf_(option, comm, &lcomm, &ifail, strlen(option));
}

/* With no option the solver is E04JCF. F is n at the start. */
static int makes_progress(int n, const char *option)
{
    static double x[MAX_N], bl[MAX_N], bu[MAX_N], list[3 * MAX_N], comm[100], ruser[1];
    static int numpts[MAX_N], initpt[MAX_N], iuser[1];
    int npt = 2 * n + 1, maxcal = 500, nf, zero = 0, sdlist = 3, lcomm = 100, ifail = 1;
    double rhobeg = 0.5, rhoend = 1e-6, f;

    for (int i = 0; i < n; i++)
        x[i] = 0, bl[i] = -3, bu[i] = 3;
    if (option) {
        e05jaf_(&n, comm, &lcomm, &ifail);
        set(option, comm);
        set("Function Evaluations Limit = 4000", comm);
        ifail = 1;
        e05jbf_(&n, global, &zero, &zero, bl, bu, &sdlist, list, numpts, initpt, e05jbk_, x, &f,
                comm, &lcomm, iuser, ruser, &ifail);
    } else {
        e04jcf_(local, &n, &npt, x, bl, bu, &rhobeg, &rhoend, e04jcp_, &maxcal, &f, &nf, iuser,
                ruser, &ifail);
    }
    return f < n;
}

static void *solve_all(void *count)
{
    const char *options[] = {NULL, "Closing Check = ON", "Local BOBYQA = ON", "Strong Search = ON"};
    const int sizes[] = {2, 3, 6, 12, 30, MAX_N};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 6; j++)
            *(int *)count += makes_progress(sizes[j], options[i]);
    return NULL;
}

int main(void)
{
    pthread_attr_t small;
    pthread_t thread;
    int count = 0;
    if (pthread_attr_init(&small) || pthread_attr_setstacksize(&small, 64 << 10) ||
        pthread_attr_setguardsize(&small, 16 << 20) ||
        pthread_create(&thread, &small, solve_all, &count) || pthread_join(thread, NULL))
        return 1;
    printf("%d\n", count);
}
