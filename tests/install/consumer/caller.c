/* The solves of legacy.f, from C. */
#include <nag_compat.h>
#include <stdio.h>
#include <string.h>

typedef nag_compat_int Int;

static void local(const Int *n, const double *x, double *f, Int *iuser, double *ruser,
                  Int *inform) {
    *f = 100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]) + (1 - x[0]) * (1 - x[0]);
}

static void global(const Int *n, const double *x, double *f, const Int *nstate, Int *iuser,
                   double *ruser, Int *inform) {
    local(n, x, f, iuser, ruser, inform);
}

int main(void) {
    const char *limit = "Function Evaluations Limit";
    const Int n = 2, npt = 5, maxcal = 500, zero = 0, sdlist = 3, lcomm = 100, calls = 5000;
    const double rhobeg = 0.5, rhoend = 1e-6, low[] = {-5, -5}, high[] = {5, 5};
    double x[] = {-1.2, 1}, bl[] = {-2, -1.5}, bu[] = {2.5, 3}, list[6], comm[100], f, ruser[1];
    Int numpts[2], initpt[2], iuser[1], nf, ifail = 0;
    char state[3];

    e04jcf_(local, &n, &npt, x, low, high, &rhobeg, &rhoend, e04jcp_, &maxcal, &f, &nf, iuser,
            ruser, &ifail);
    printf("%.17g %.17g %.17g\n", x[0], x[1], f);
    e05jaf_(&n, comm, &lcomm, &ifail);
    e05jff_(limit, &calls, comm, &lcomm, &ifail, strlen(limit));
    e05jbf_(&n, global, &zero, &zero, bl, bu, &sdlist, list, numpts, initpt, e05jbk_, x, &f, comm,
            &lcomm, iuser, ruser, &ifail);
    printf("%.17g %.17g %.17g\n", x[0], x[1], f);
    printf("%.17g %d\n", x02ajf_(), (int)e05jhf_(limit, comm, &lcomm, &ifail, strlen(limit)));
    e05jjf_("Local Searches", state, comm, &lcomm, &ifail, 14, sizeof state);
    return memcmp(state, "ON ", sizeof state) != 0;
}
