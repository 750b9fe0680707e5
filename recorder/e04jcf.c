/* E04JCF, with its callbacks watched. */
#include "solve.h"

typedef nagrec_e04jcf_objfun objfun_type;
typedef void monfun_type(const nagrec_int *n, const nagrec_int *nf, const double *x,
                         const double *f, const double *rho, nagrec_int *iuser, double *ruser,
                         nagrec_int *inform);
typedef void e04jcf_type(objfun_type *objfun, const nagrec_int *n, const nagrec_int *npt, double *x,
                         const double *bl, const double *bu, const double *rhobeg,
                         const double *rhoend, monfun_type *monfun, const nagrec_int *maxcal,
                         double *f, nagrec_int *nf, nagrec_int *iuser, double *ruser,
                         nagrec_int *ifail);

NAGREC_EXPORTED e04jcf_type NAGREC_WRAPPER(e04jcf_);
e04jcf_type __real_e04jcf_;
nagrec_release nag_compat_e04jcf_release __attribute__((weak));

static void watch_objfun(const nagrec_int *n, const double *x, double *f, nagrec_int *iuser,
                         double *ruser, nagrec_int *inform) {
    nagrec_objfun(n, x, f, NULL, iuser, ruser, inform);
}

static void watch_monfun(const nagrec_int *n, const nagrec_int *nf, const double *x,
                         const double *f, const double *rho, nagrec_int *iuser, double *ruser,
                         nagrec_int *inform) {
    struct nagrec_solve *solve = nagrec_current();
    ((monfun_type *)solve->monitor)(n, nf, x, f, rho, iuser, ruser, inform);
    nagrec_monitor_returned(solve);
    nagrec_integers_field(&solve->fields, "nf", nf, 1);
    nagrec_reals_field(&solve->fields, "rho", rho, 1);
    nagrec_monitor_line(solve, inform);
}

void NAGREC_WRAPPER(e04jcf_)(objfun_type *objfun, const nagrec_int *n, const nagrec_int *npt,
                             double *x, const double *bl, const double *bu, const double *rhobeg,
                             const double *rhoend, monfun_type *monfun, const nagrec_int *maxcal,
                             double *f, nagrec_int *nf, nagrec_int *iuser, double *ruser,
                             nagrec_int *ifail) {
    e04jcf_type *solver = NAGREC_WRAPPED(e04jcf_);
    struct nagrec_solve *solve =
        nagrec_new_solve(n, (nagrec_callback *)objfun, (nagrec_callback *)monfun, ifail);
    if (!solve) {
        solver(objfun, n, npt, x, bl, bu, rhobeg, rhoend, monfun, maxcal, f, nf, iuser, ruser,
               ifail);
        return;
    }
    struct nagrec_text *fields = &solve->fields;
    nagrec_name_library(fields, "e04jcf_", (nagrec_routine *)solver, NAGREC_RELEASE(e04jcf));
    nagrec_add(fields, " routine=e04jcf");
    nagrec_integers_field(fields, "n", n, 1);
    nagrec_integers_field(fields, "npt", npt, 1);
    nagrec_reals_field(fields, "x", x, solve->n);
    nagrec_reals_field(fields, "bl", bl, solve->n);
    nagrec_reals_field(fields, "bu", bu, solve->n);
    nagrec_reals_field(fields, "rhobeg", rhobeg, 1);
    nagrec_reals_field(fields, "rhoend", rhoend, 1);
    nagrec_integers_field(fields, "maxcal", maxcal, 1);
    nagrec_begin(solve);

    solver(watch_objfun, n, npt, x, bl, bu, rhobeg, rhoend, watch_monfun, maxcal, f, nf, iuser,
           ruser, ifail);

    nagrec_integers_field(fields, "ifail", ifail, 1);
    if (solve->calls > 0) {
        nagrec_reals_field(fields, "f", f, 1);
        nagrec_reals_field(fields, "x", x, solve->n);
        nagrec_integers_field(fields, "nf", nf, 1);
    }
    nagrec_end(solve);
}
