/* A caller in C89 that is also C++, and leans on its one header for everything. */
#include <nage05.h>

#define CHECK(condition) ((condition) ? (void)0 : Vprintf("line %d\n", __LINE__))

#ifdef __cplusplus
extern "C" {
#endif
static void NAG_CALL objfun(Integer n, const double x[], double *f, Integer nstate, Nag_Comm *comm,
                            Integer *inform) {
    Integer i;
    comm->iuser[0] += nstate;
    for (*f = 0, i = 0; i < n; i++) *f += (x[i] - comm->user[i]) * (x[i] - comm->user[i]);
    *inform = 0;
}

#ifdef NAG_COMPAT_CONST_HANDLER
static void NAG_CALL handler(const char *message, int code, const char *name) {
#else
static void NAG_CALL handler(char *message, int code, char *name) {
#endif
    Vprintf("%s %s %c\n", name, nag_code_to_error_name(code), message[0]);
}
#ifdef __cplusplus
}
#endif

static void check_constants(void) {
    CHECK(X02AJC == x02ajf_() && x02ajc == nag_machine_precision);
    CHECK(X02AKC == x02akf_() && nag_real_smallest_number == nag_machine_real_smallest);
    CHECK(X02ALC == x02alf_() && nag_real_largest_number == nag_machine_real_largest);
    CHECK(X02AMC == x02amf_() && nag_real_safe_small_number == nag_machine_real_safe);
    CHECK(X02ANC == 2.225073858507201877E-308 && fabs(X02AHC / 1.42724769E+045 - 1) < 1e-8);
    CHECK(X02BBC == x02bbf_() && X02BEC == x02bef_() && X02BHC == x02bhf_());
    CHECK(X02BJC == x02bjf_() && X02BKC == x02bkf_() && X02BLC == x02blf_());
    CHECK(MAX(1, 2) == 2 && MIN(1, 2) == 1 && ABS(-3) == 3 && FABS(-0.5) == 0.5);
    CHECK(SIGN(2, -1) == -2 && SIGN(-2, 0) == 2 && ROUND(-2.5) == -3 && ROUND(2.4) == 2);
    CHECK(sizeof(Integer) == 8 || (sizeof(NagError) == 544 && offsetof(NagError, handler) == 520));
}

static void check_allocation(void) {
    double *p = NAG_ALLOC(0, double);
    CHECK(p && !NAG_ALLOC(-1, double) && !NAG_ALLOC(INT64_MAX / 4, double));
    p = NAG_REALLOC(p, 2, double);
    p[1] = 7;
    p = NAG_REALLOC(p, 1000, double);
    CHECK(p[1] == 7);
    NAG_FREE(p);
    CHECK(p == NULL);
    NAG_FREE(p);
}

/* The options come between two numbers on stdin. The last call must not return. */
int main(void) {
    double target[3] = {0.25, -0.5, 0.75}, bl[3] = {-1}, bu[3] = {1}, list[9] = {0}, x[3], obj;
    Integer numpts[3], initpt[3], first_calls = 0, before, after;
    Nag_E05State state;
    Nag_FileID input;
    Nag_Comm comm;
    NagError fail;

    check_constants();
    check_allocation();
    SET_FAIL(fail);
    CHECK(fail.print == TRUE);
    INIT_FAIL(fail);
    CHECK(fail.code == NE_NOERROR && !fail.print && !fail.handler && !fail.errnum);

    e05jac(3, &state, &fail);
    CHECK(scanf("%" NAG_IFMT, &before) == 1);
    Vprintf("%" NAG_IFMT "\n", before);
    nag_file_open("", 0, &input, &fail);
    e05jcc(input, &state, &fail);
    nag_file_close(input, &fail);
    CHECK(scanf("%" NAG_IFMT, &after) == 1);
    Vprintf("%" NAG_IFMT "\n", after);

    comm.user = target;
    comm.iuser = &first_calls;
    e05jbc(3, objfun, Nag_BoundsEqual, Nag_SimpleOffBdry, bl, bu, 3, list, numpts, initpt, NULLFN,
           x, &obj, &state, &comm, &fail);
    CHECK(fail.code == NE_NOERROR && first_calls == 1);
    Vprintf("%.4f %.4f %.4f\n", x[0], x[1], x[2]);

    fail.handler = handler;
    nag_opt_bounds_bobyqa_func(NULLFN, 3, 7, x, bl, bu, 0.1, 0.1, NULLFN, 9, &obj, &after,
                               NAGCOMM_NULL, &fail);
    e05jfc("Static Limit", -1, &state, NAGERR_DEFAULT);
    return 0;
}
