/* A solve whose closing check gains and is then cut short: with a NagError, and with none. */
#include <nag.h>
#include <nage05.h>
#include <stdio.h>

static Integer calls;

static void valley(Integer n, const double x[], double *f, Integer nstate, Nag_Comm *comm,
                   Integer *inform) {
    double a = x[1] - x[0] * x[0], b = 1 - x[0];
    *f = 1e-6 * (100 * a * a + b * b);
    calls++;
}

static void solve(const char *check, Integer limit, NagError *fail) {
    double bl[] = {-5, -5}, bu[] = {5, 5}, list[6], x[2], obj;
    Integer numpts[2], initpt[2];
    Nag_E05State state;
    Nag_Comm comm;
    e05jac(2, &state, NAGERR_DEFAULT);
    e05jec("Closing Check", check, &state, NAGERR_DEFAULT);
    e05jfc("Function Evaluations Limit", limit, &state, NAGERR_DEFAULT);
    calls = 0;
    e05jbc(2, valley, Nag_Bounds, Nag_SimpleBdry, bl, bu, 3, list, numpts, initpt, NULL, x, &obj,
           &state, &comm, fail);
}

int main(void) {
    NagError fail;
    INIT_FAIL(fail);
    solve("OFF", 5000, NAGERR_DEFAULT);
    Integer limit = calls + 40;
    solve("ON", limit, &fail);
    puts(x04ndc(fail.code));
    solve("ON", limit, NAGERR_DEFAULT);
    puts("went on");
    return 0;
}
