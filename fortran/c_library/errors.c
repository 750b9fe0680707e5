/* The NagError convention: how an error becomes a code, a message and, on request, an exit. */
#include "bridge.h"

#include <ctype.h>
#include <stdarg.h>

/* The drivers' words for what C calls otherwise. The first that fits is taken. */
static const struct {
    const char *fortran, *c;
} phrases[] = {
    {"E05JAF", "e05jac"},
    {"E05JEF and E05JJF", "e05jec"},
    {"E05JFF and E05JKF", "e05jfc and e05jkc"},
    {"E05JGF and E05JLF", "e05jgc and e05jlc"},
    {"E05JHF", "e05jhc"},
    {"X02AJF()", "X02AJC"},
    {"COMM(2)", "state.comm[1]"},
    {"COMM", "state"},
    {"IBOUND is 3", "bound is Nag_BoundsEqual"},
    {"IINIT is 0", "initmethod is Nag_SimpleBdry"},
    {"IINIT is 1", "initmethod is Nag_SimpleOffBdry"},
    {"IINIT is 2", "initmethod is Nag_Linesearch"},
    {"IINIT is 3", "initmethod is Nag_UserSet"},
    {"IINIT is 4", "initmethod is Nag_Random"},
    {"IINIT = 3", "Nag_UserSet"},
    {"\n", "\n  "},
};

/* The number of the phrase that is whole at the start of the text, or -1. */
static int phrase_at(const char *text) {
    for (size_t i = 0; i < LENGTH(phrases); i++) {
        size_t length = strlen(phrases[i].fortran);
        if (strncmp(text, phrases[i].fortran, length) != 0) continue;
        if (*text == '\n' || !isalnum((unsigned char)text[length])) return (int)i;
    }
    return -1;
}

/* What does not fit is dropped. */
static void translate(const char *from, char to[NAG_ERROR_BUF_LEN]) {
    size_t used = 0;
    while (*from && used < NAG_ERROR_BUF_LEN - 1) {
        int i = phrase_at(from);
        if (i < 0) {
            to[used++] = *from++;
            continue;
        }
        for (const char *c = phrases[i].c; *c && used < NAG_ERROR_BUF_LEN - 1; c++) to[used++] = *c;
        from += strlen(phrases[i].fortran);
    }
    to[used] = '\0';
}

void nag_compat_init_fail(NagError *fail, Nag_Boolean print) {
    *fail = (NagError){.code = NE_NOERROR, .print = print};
}

void nag_compat_c_succeed(NagError *fail) {
    if (!fail) return;
    fail->code = NE_NOERROR;
    strcpy(fail->message, "NE_NOERROR:\n  No error.");
}

void nag_compat_c_fail(const char *name, NagError *fail, int code, const char *format, ...) {
    NagError fatal = {.print = Nag_TRUE};
    NagError *error = fail ? fail : &fatal;

    error->code = code;
    int used = snprintf(error->message, sizeof error->message, "%s:\n  ", x04ndc(code));
    va_list values;
    va_start(values, format);
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, values);
    va_end(values);

    if (error->print) {
        fflush(stdout);
        fprintf(stderr, "%s: %s\n", name, error->message);
    }
    if (!fail) exit(EXIT_FAILURE);
    if (fail->handler) {
        /* The handler may write to its strings. */
        char copy[sizeof "e04jcc"];
        snprintf(copy, sizeof copy, "%s", name);
        fail->handler(fail->message, code, copy);
    }
}

void nag_compat_c_report(const char *name, NagError *fail, int code, const outcome *result) {
    if (result->ifail == 0) {
        nag_compat_c_succeed(fail);
        return;
    }
    char text[NAG_ERROR_BUF_LEN];
    translate(result->message, text);
    if (result->is_advice && !fail) {
        /* NAG's function would have succeeded, so the program goes on. */
        fflush(stdout);
        fprintf(stderr, "%s: warning:\n  %s\n", name, text);
        return;
    }
    if (result->ifail == IFAIL_NO_MEMORY) code = NE_ALLOC_FAIL;
    nag_compat_c_fail(name, fail, code, "%s", text);
}

bool nag_compat_c_refuse_null(const char *name, NagError *fail, const char *argument) {
    nag_compat_c_fail(name, fail, NE_BAD_PARAM, "The argument %s is null.", argument);
    return false;
}

int nag_compat_c_argument_code(const outcome *result) {
    switch (result->culprit) {
    case ONE_INTEGER: return NE_INT;
    case TWO_INTEGERS: return NE_INT_2;
    case ONE_REAL: return NE_REAL;
    case TWO_REALS: return NE_REAL_2;
    case CLOSE_BOUNDS: return NE_BOUND;
    default: return NE_BAD_PARAM;
    }
}
