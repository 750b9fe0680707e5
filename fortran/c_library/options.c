/* The option functions of e05jbc, in terms of their drivers. Those that set an option flush stdout
 * first, since Fortran writes the echo that the option List asks for. */
#include "bridge.h"

static int code_of(const outcome *result) {
    switch (result->ifail) {
    case 1: return NE_NOT_INIT;
    case 2: return result->culprit == WHOLE_FILE ? NE_FILE_NOT_READ : NE_OPT_NOT_READ;
    case 3: return NE_OUT_OF_RANGE;
    case 5: return NE_PARSE_ERROR;
    default: return NE_INTERNAL_ERROR;
    }
}

static void report(const char *name, NagError *fail, const outcome *result) {
    nag_compat_c_report(name, fail, code_of(result), result);
}

void e05jac(Integer n_r, Nag_E05State *state, NagError *fail) {
    (void)n_r;
    if (!GIVEN(state)) return;
    outcome result;
    nag_compat_c_e05jaf(state->comm, &result);
    report(__func__, fail, &result);
}

void e05jcc(Nag_FileID fileid, Nag_E05State *state, NagError *fail) {
    if (!GIVEN(state)) return;
    outcome result;
    fflush(stdout);
    nag_compat_c_e05jcf(fileid, state->comm, &result);
    report(__func__, fail, &result);
}

void e05jdc(const char *optstr, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(state))) return;
    outcome result;
    fflush(stdout);
    nag_compat_c_e05jdf(optstr, state->comm, &result);
    report(__func__, fail, &result);
}

void e05jec(const char *optstr, const char *cvalue, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(cvalue) && GIVEN(state))) return;
    outcome result;
    fflush(stdout);
    nag_compat_c_e05jef(optstr, cvalue, state->comm, &result);
    report(__func__, fail, &result);
}

void e05jfc(const char *optstr, Integer ivalue, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(state))) return;
    outcome result;
    fflush(stdout);
    nag_compat_c_e05jff(optstr, ivalue, state->comm, &result);
    report(__func__, fail, &result);
}

void e05jgc(const char *optstr, double rvalue, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(state))) return;
    outcome result;
    fflush(stdout);
    nag_compat_c_e05jgf(optstr, rvalue, state->comm, &result);
    report(__func__, fail, &result);
}

Integer e05jhc(const char *optstr, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(state))) return 0;
    outcome result;
    Integer is_set;
    nag_compat_c_e05jhf(optstr, &is_set, state->comm, &result);
    report(__func__, fail, &result);
    return is_set;
}

void e05jkc(const char *optstr, Integer *ivalue, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(ivalue) && GIVEN(state))) return;
    outcome result;
    nag_compat_c_e05jkf(optstr, ivalue, state->comm, &result);
    report(__func__, fail, &result);
}

void e05jlc(const char *optstr, double *rvalue, Nag_E05State *state, NagError *fail) {
    if (!(GIVEN(optstr) && GIVEN(rvalue) && GIVEN(state))) return;
    outcome result;
    nag_compat_c_e05jlf(optstr, rvalue, state->comm, &result);
    report(__func__, fail, &result);
}
