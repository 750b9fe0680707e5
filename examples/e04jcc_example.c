/* e04jcc on Powell's quartic function, with bounds on three of its four variables. */
#include <nag.h>

enum { N = 4 };

/* What the callbacks remember, which they find through comm->p. */
typedef struct {
    Nag_Boolean objfun_called, monfun_called;
} history;

static void announce(const char *name, Nag_Boolean *called) {
    if (!*called) printf("(User-supplied callback %s, first invocation.)\n", name);
    *called = Nag_TRUE;
}

/* The rounding error of a*a, by Dekker's split into halves. */
static double square_error(double a) {
    const double scaled = 134217729 * a, high = scaled - (scaled - a), low = a - high;
    return (high * high - a * a + 2 * high * low) + low * low;
}

/* The late counts of calls depend on the last bit of F, and MinGW's pow rounds a^4 twice. */
static double fourth_power(double a) {
    const double square = a * a;
    return square * square + (square_error(square) + 2 * square * square_error(a));
}

static void NAG_CALL quartic(Integer n, const double x[], double *f, Nag_Comm *comm,
                             Integer *inform) {
    announce("objfun", &((history *)comm->p)->objfun_called);
    *f = pow(x[0] + 10 * x[1], 2) + 5 * pow(x[2] - x[3], 2) + fourth_power(x[1] - 2 * x[2]) +
         10 * fourth_power(x[0] - x[3]);
    *inform = 0;
}

static void NAG_CALL show_radius(Integer n, Integer nf, const double x[], double f, double rho,
                                 Nag_Comm *comm, Integer *inform) {
    announce("monfun", &((history *)comm->p)->monfun_called);
    printf("\nNew rho = %13.5f, number of function evaluations = %16" NAG_IFMT "\n", rho, nf);
    printf("Current function value = %13.5f\n\nThe corresponding x is:\n", f);
    for (Integer i = 0; i < n; i++) printf("%14.5e", x[i]);
    printf("\n");
    *inform = 0;
}

int main(void) {
    /* The third variable is unbounded. */
    const double far = pow(nag_real_largest_number, 0.25);
    const double bl[N] = {1, -2, -far, 1}, bu[N] = {3, 0, far, 3};
    double x[N] = {3, -1, 0, 1}, f;
    Integer nf;
    history calls = {Nag_FALSE, Nag_FALSE};
    Nag_Comm comm;
    NagError fail;

    printf("nag_opt_bounds_qa_no_deriv (e04jcc) Example Program Results\n");
    comm.p = &calls;
    INIT_FAIL(fail);
    nag_opt_bounds_qa_no_deriv(quartic, N, 2 * N + 1, x, bl, bu, 0.1, 1e-6, show_radius, 500, &f,
                               &nf, &comm, &fail);
    if (fail.code != NE_NOERROR) {
        fprintf(stderr, "%s\n", fail.message);
        return EXIT_FAILURE;
    }

    printf("Successful exit.\nFunction value at lowest point found is %13.5f\n", f);
    printf("The corresponding x is:");
    for (int i = 0; i < N; i++) printf("%14.5f", x[i]);
    printf("\n");
    return EXIT_SUCCESS;
}
