/* Times E04JCF and libnlopt's BOBYQA on one problem.
 *
 * Usage: bobyqa_speed rosenbrock|bowl N MAXCAL SECONDS
 * Prints the calls in one solve, then the CPU seconds per call of each solver. NPT is 2 N + 1, as in
 * libnlopt. It is an error if the solvers do not see the same values of F.
 *
 * The solvers take turns for about SECONDS. A turn is timed in laps, and the fastest time for each
 * lap counts, since on a shared machine a long solve is seldom left in peace throughout. */
#define _POSIX_C_SOURCE 200809L
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "nag_compat.h"

#include "../tests/programs/nlopt_calls.h"

enum { MAX_N = 1000, LAP_CALLS = 250, MAX_LAPS = 1000 };
enum solver { E04JCF, NLOPT, SOLVERS };

static int n, npt, maxcal, is_bowl;
static double rhobeg = 0.5, rhoend = 1e-6, shift, x[MAX_N], lower[MAX_N], upper[MAX_N];

static struct record {
    int calls, laps;
    uint64_t digest;
    double lap_start, fastest[MAX_LAPS];
} records[SOLVERS], *record;

/* The minimiser is inside the box, at the end of a long curved valley. */
static double rosenbrock(const double *x)
{
    double f = 0;
    for (int i = 0; i + 1 < n; i++) {
        double valley = x[i + 1] - x[i] * x[i];
        f += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
    }
    return f;
}

/* A coupled quartic. Every third variable ends on a bound. */
static double bowl(const double *x)
{
    double f = 0, sum = 0;
    for (int i = 0; i < n; i++) {
        double d = x[i] - (i % 3 == 2 ? 6 : shift + 1 + 0.3 * (i % 5));
        f += (1 + i % 4 + d * d) * d * d;
        sum += d;
    }
    return f + 0.1 * sum * sum;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

static void end_lap(void)
{
    double now = cpu_seconds(), *fastest = &record->fastest[record->laps++];
    if (*fastest == 0 || now - record->lap_start < *fastest)
        *fastest = now - record->lap_start;
    record->lap_start = now;
}

static double objective(unsigned n, const double *x, double *gradient, void *data)
{
    double f = is_bowl ? bowl(x) : rosenbrock(x);
    uint64_t bits;
    memcpy(&bits, &f, sizeof bits);
    record->digest = 31 * record->digest + bits;
    if (++record->calls % LAP_CALLS == 0 && record->laps < MAX_LAPS - 1)
        end_lap();
    return f;
}

static void objfun(const int *n, const double *x, double *f, int *iuser, double *ruser, int *inform)
{
    *f = objective(*n, x, NULL, NULL);
}

static void solve_with_e04jcf(void)
{
    int nf, iuser[1], ifail = 1;
    double f, ruser[1];
    e04jcf_(objfun, &n, &npt, x, lower, upper, &rhobeg, &rhoend, e04jcp_, &maxcal, &f, &nf, iuser,
            ruser, &ifail);
}

static void solve_with_nlopt(void)
{
    double f;
    void *solver = nlopt_create(nlopt_algorithm_from_string("LN_BOBYQA"), n);
    nlopt_set_min_objective(solver, objective, NULL);
    nlopt_set_lower_bounds(solver, lower);
    nlopt_set_upper_bounds(solver, upper);
    nlopt_set_initial_step1(solver, rhobeg);
    nlopt_set_xtol_abs1(solver, rhoend);
    nlopt_set_maxeval(solver, maxcal);
    nlopt_optimize(solver, x, &f);
    nlopt_destroy(solver);
}

/* A small bowl is solved at each point of a grid, so the processor cannot learn its branches. */
static int solves_in_turn(void)
{
    return is_bowl ? 1 + 400 / (n * n) : 1;
}

static void take_turn(enum solver solver)
{
    record = &records[solver];
    record->calls = record->laps = 0;
    record->digest = 0;
    record->lap_start = cpu_seconds();
    for (int k = 0; k < solves_in_turn(); k++) {
        shift = 0.013 * k;
        for (int i = 0; i < n; i++) {
            x[i] = is_bowl ? 0 : i % 2 ? 1 : -1.2;
            lower[i] = -5;
            upper[i] = 5;
        }
        if (solver == NLOPT)
            solve_with_nlopt();
        else
            solve_with_e04jcf();
    }
    end_lap();
}

static int fail(const char *message)
{
    fprintf(stderr, "bobyqa_speed: %s\n", message);
    return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    if (argc != 5 || (n = atoi(argv[2])) < 2 || n > MAX_N)
        return fail("give rosenbrock|bowl N MAXCAL SECONDS");
    is_bowl = strcmp(argv[1], "bowl") == 0;
    npt = 2 * n + 1;
    maxcal = atoi(argv[3]);

    double end = cpu_seconds() + atof(argv[4]);
    do {
        for (int s = 0; s < SOLVERS; s++) {
            take_turn(s);
            if (record->digest != records[E04JCF].digest)
                return fail("the solvers have evaluated different points");
        }
    } while (cpu_seconds() < end);

    printf("%d", record->calls / solves_in_turn());
    for (int s = 0; s < SOLVERS; s++) {
        double total = 0;
        for (int lap = 0; lap < records[s].laps; lap++)
            total += records[s].fastest[lap];
        printf(" %g", total / records[s].calls);
    }
    putchar('\n');
    return EXIT_SUCCESS;
}
