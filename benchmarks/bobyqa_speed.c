/* Times E04JCF and libnlopt's BOBYQA on the chained Rosenbrock function.
 *
 * Usage: bobyqa_speed N MAXCAL SECONDS
 * Prints the calls in one solve and the CPU seconds per call, for E04JCF and then for libnlopt.
 * The two take turns for about SECONDS, and the fastest solve of each counts. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "nag_compat.h"

/* Declared here so that the run-time package libnlopt0 is enough. */
typedef double nlopt_function(unsigned n, const double *x, double *gradient, void *data);
int nlopt_algorithm_from_string(const char *name);
void *nlopt_create(int algorithm, unsigned n);
int nlopt_set_min_objective(void *solver, nlopt_function *f, void *data);
int nlopt_set_lower_bounds(void *solver, const double *lower);
int nlopt_set_upper_bounds(void *solver, const double *upper);
int nlopt_set_initial_step1(void *solver, double step);
int nlopt_set_xtol_abs1(void *solver, double tolerance);
int nlopt_set_maxeval(void *solver, int calls);
int nlopt_optimize(void *solver, double *x, double *f);
int nlopt_get_numevals(void *solver);
void nlopt_destroy(void *solver);

enum { MAX_N = 1000 };
static double rhobeg = 0.5, rhoend = 1e-6, x[MAX_N], lower[MAX_N], upper[MAX_N];

static double rosenbrock(unsigned n, const double *x, double *gradient, void *data)
{
    double f = 0;
    for (unsigned i = 0; i + 1 < n; i++) {
        double valley = x[i + 1] - x[i] * x[i];
        f += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
    }
    return f;
}

static void objfun(const int *n, const double *x, double *f, int *iuser, double *ruser, int *inform)
{
    *f = rosenbrock(*n, x, NULL, NULL);
}

static int solve_with_e04jcf(int n, int maxcal)
{
    int npt = 2 * n + 1, nf, iuser[1], ifail = 1;
    double f, ruser[1];
    e04jcf_(objfun, &n, &npt, x, lower, upper, &rhobeg, &rhoend, e04jcp_, &maxcal, &f, &nf, iuser,
            ruser, &ifail);
    return nf;
}

static int solve_with_nlopt(int n, int maxcal)
{
    double f;
    void *solver = nlopt_create(nlopt_algorithm_from_string("LN_BOBYQA"), n);
    nlopt_set_min_objective(solver, rosenbrock, NULL);
    nlopt_set_lower_bounds(solver, lower);
    nlopt_set_upper_bounds(solver, upper);
    nlopt_set_initial_step1(solver, rhobeg);
    nlopt_set_xtol_abs1(solver, rhoend);
    nlopt_set_maxeval(solver, maxcal);
    nlopt_optimize(solver, x, &f);
    int calls = nlopt_get_numevals(solver);
    nlopt_destroy(solver);
    return calls;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int argc, char **argv)
{
    if (argc != 4 || atoi(argv[1]) > MAX_N)
        return 2;
    int n = atoi(argv[1]), maxcal = atoi(argv[2]), calls[2];
    int (*const solvers[2])(int, int) = {solve_with_e04jcf, solve_with_nlopt};
    double fastest[2] = {1e9, 1e9}, end = cpu_seconds() + atof(argv[3]);

    do {
        for (int s = 0; s < 2; s++) {
            for (int i = 0; i < n; i++) {
                x[i] = i % 2 ? 1 : -1.2;
                lower[i] = -5;
                upper[i] = 5;
            }
            double start = cpu_seconds();
            calls[s] = solvers[s](n, maxcal);
            double spent = cpu_seconds() - start;
            if (spent < fastest[s])
                fastest[s] = spent;
        }
    } while (cpu_seconds() < end);
    printf("%d %g %d %g\n", calls[0], fastest[0] / calls[0], calls[1], fastest[1] / calls[1]);
    return 0;
}
