/* What the tests and benchmarks call in libnlopt, declared here so that its run-time package is
   enough. */
#ifndef NLOPT_CALLS_H
#define NLOPT_CALLS_H

typedef double nlopt_function(unsigned n, const double *x, double *gradient, void *data);
int nlopt_algorithm_from_string(const char *name);
void *nlopt_create(int algorithm, unsigned n);
int nlopt_set_min_objective(void *solver, nlopt_function *f, void *data);
int nlopt_set_lower_bounds(void *solver, const double *lower);
int nlopt_set_upper_bounds(void *solver, const double *upper);
int nlopt_set_lower_bounds1(void *solver, double lower);
int nlopt_set_upper_bounds1(void *solver, double upper);
int nlopt_set_initial_step1(void *solver, double step);
int nlopt_set_xtol_abs1(void *solver, double tolerance);
int nlopt_set_maxeval(void *solver, int calls);
int nlopt_force_stop(void *solver);
int nlopt_optimize(void *solver, double *x, double *f);
void nlopt_destroy(void *solver);

#endif
