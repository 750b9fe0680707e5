/* Another library's E04JCF, over libnlopt. Its BOBYQA, which has NPT = 2 n + 1, takes our path.
 *
 * STAND_IN_ALGORITHM in the environment names another algorithm. STAND_IN_NUDGE moves an outer
 * solve's points by that much before OBJFUN sees it, as other rounding errors would. */
#include <stdio.h>
#include <stdlib.h>

#include "nag_compat.h"

#include "../../programs/nlopt_calls.h"

enum { NLOPT_MAXEVAL_REACHED = 5, NLOPT_FORCED_STOP = -5 };

struct user {
    nag_compat_e04jcf_objfun *objfun;
    nag_compat_int n, calls, *iuser;
    double *ruser, nudge;
    void *solver;
};

static double call_objfun(unsigned n, const double *x, double *gradient, void *data) {
    struct user *user = data;
    nag_compat_int inform = 0;
    double f, point[n];
    (void)gradient;
    for (unsigned i = 0; i < n; i++) point[i] = x[i] + (user->calls >= 9 ? user->nudge : 0);
    user->objfun(&user->n, point, &f, user->iuser, user->ruser, &inform);
    user->calls++;
    if (inform < 0) nlopt_force_stop(user->solver);
    return f;
}

void e04jcf_(nag_compat_e04jcf_objfun *objfun, const nag_compat_int *n, const nag_compat_int *npt,
             double *x, const double *bl, const double *bu, const double *rhobeg,
             const double *rhoend, nag_compat_e04jcf_monfun *monfun, const nag_compat_int *maxcal,
             double *f, nag_compat_int *nf, nag_compat_int *iuser, double *ruser,
             nag_compat_int *ifail) {
    const char *algorithm = getenv("STAND_IN_ALGORITHM"), *nudge = getenv("STAND_IN_NUDGE");
    void *solver = nlopt_create(nlopt_algorithm_from_string(algorithm ? algorithm : "LN_BOBYQA"),
                                (unsigned)*n);
    int is_outer = *rhoend < 1e-4;
    struct user user = {objfun, *n, 0, iuser, ruser, nudge && is_outer ? atof(nudge) : 0,
                        solver};
    (void)npt, (void)monfun;
    nlopt_set_min_objective(solver, call_objfun, &user);
    nlopt_set_lower_bounds(solver, bl);
    nlopt_set_upper_bounds(solver, bu);
    nlopt_set_initial_step1(solver, *rhobeg);
    nlopt_set_xtol_abs1(solver, *rhoend);
    nlopt_set_maxeval(solver, *maxcal < 1000000 ? (int)*maxcal : 1000000);
    int status = nlopt_optimize(solver, x, f);
    nlopt_destroy(solver);
    *nf = user.calls;
    *ifail = status == NLOPT_MAXEVAL_REACHED ? 2 : status == NLOPT_FORCED_STOP ? 5 : 0;
}

#ifndef WITHOUT_X02BBF
nag_compat_int x02bbf_(void) { return sizeof(nag_compat_int) == 8 ? INT64_MAX : INT32_MAX; }
#endif
