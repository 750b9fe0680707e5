/* Every query is made with IFAIL = 1, so that a keyword which the library does not know fails in
 * silence. COMM is only passed on. */
#include "options.h"

#include <string.h>

/* E05JHF gives 0 or 1, so the low half of its result serves for either width. */
typedef int32_t e05jhf_type(const char *optstr, const double *comm, const nagrec_int *lcomm,
                            nagrec_int *ifail, size_t optstr_length);
typedef void e05jjf_type(const char *optstr, char *cvalue, const double *comm,
                         const nagrec_int *lcomm, nagrec_int *ifail, size_t optstr_length,
                         size_t cvalue_length);
typedef void e05jkf_type(const char *optstr, nagrec_int *ivalue, const double *comm,
                         const nagrec_int *lcomm, nagrec_int *ifail, size_t optstr_length);
typedef void e05jlf_type(const char *optstr, double *rvalue, const double *comm,
                         const nagrec_int *lcomm, nagrec_int *ifail, size_t optstr_length);

e05jhf_type e05jhf_;
e05jjf_type e05jjf_;
e05jkf_type e05jkf_;
e05jlf_type e05jlf_;

enum kind { NO_VALUE, SWITCH, INTEGER, REAL };

struct option {
    const char *keyword;
    enum kind kind;
};

/* A resumed run must make the same fields in the same order, so a new option goes at the end. */
static const struct option options[] = {
    {"Function Evaluations Limit", INTEGER},
    {"Infinite Bound Size", REAL},
    {"Local Searches", SWITCH},
    {"Local Searches Limit", INTEGER},
    {"Local Searches Tolerance", REAL},
    {"Maximize", NO_VALUE},
    {"Minimize", NO_VALUE},
    {"Repeatability", SWITCH},
    {"Splits Limit", INTEGER},
    {"Static Limit", INTEGER},
    {"Target Objective Error", REAL},
    {"Target Objective Safeguard", REAL},
    {"Target Objective Value", REAL},
    {"Reuse Evaluations", SWITCH},
    {"Local BOBYQA", SWITCH},
    {"Strong Search", SWITCH},
    {"Random Seed", INTEGER},
};

/* The one extension that is on unless it is set. */
static const struct option closing_check = {"Closing Check", SWITCH};

enum answer { NOT_SET, SET, UNKNOWN };

static enum answer ask(e05jhf_type *is_set, const char *keyword, const double *comm,
                       const nagrec_int *lcomm) {
    int64_t ifail = 0;
    if (!is_set) return UNKNOWN;
    nagrec_set(&ifail, 1);
    int32_t answer = is_set(keyword, comm, lcomm, &ifail, strlen(keyword));
    return nagrec_get(&ifail, 0) != 0 ? UNKNOWN : answer == 1 ? SET : NOT_SET;
}

/* The keyword in lower case, with underscores. tolower would obey the program's locale. */
static void add_keyword(struct nagrec_text *fields, const char *keyword) {
    nagrec_add(fields, " ");
    for (const char *c = keyword; *c; c++)
        nagrec_add_bytes(fields, &(char){*c == ' ' ? '_' : (char)(*c | ' ')}, 1);
    nagrec_add(fields, "=");
}

static void add_option(struct nagrec_text *fields, struct option option, const double *comm,
                       const nagrec_int *lcomm) {
    e05jjf_type *get_switch = option.kind == SWITCH ? NAGREC_ROUTINE(e05jjf_) : NULL;
    e05jkf_type *get_integer = option.kind == INTEGER ? NAGREC_ROUTINE(e05jkf_) : NULL;
    e05jlf_type *get_real = option.kind == REAL ? NAGREC_ROUTINE(e05jlf_) : NULL;
    size_t length = strlen(option.keyword);
    char word[8] = "ON";
    int64_t ifail = 0, integer;
    double real;
    nagrec_set(&ifail, option.kind == NO_VALUE ? 0 : 1);
    if (get_switch) get_switch(option.keyword, word, comm, lcomm, &ifail, length, sizeof word);
    if (get_integer) get_integer(option.keyword, &integer, comm, lcomm, &ifail, length);
    if (get_real) get_real(option.keyword, &real, comm, lcomm, &ifail, length);
    if (nagrec_get(&ifail, 0) != 0) return;

    add_keyword(fields, option.keyword);
    if (option.kind == INTEGER)
        nagrec_add_integer(fields, nagrec_get(&integer, 0));
    else if (option.kind == REAL)
        nagrec_add_reals(fields, &real, 1, 1, ',');
    else
        nagrec_add(fields, word[1] == 'N' || word[1] == 'n' ? "ON" : "OFF");
}

void nagrec_library_fields(struct nagrec_text *fields, const double *comm,
                           const nagrec_int *lcomm) {
    e05jhf_type *is_set = NAGREC_ROUTINE(e05jhf_);
    if (ask(is_set, options[0].keyword, comm, lcomm) == UNKNOWN)
        nagrec_add(fields, " unknown=options");
    else if (ask(is_set, "Maximize", comm, lcomm) == UNKNOWN)
        nagrec_add(fields, " unknown=direction");
    if (ask(is_set, closing_check.keyword, comm, lcomm) != UNKNOWN)
        add_option(fields, closing_check, comm, lcomm);
}

void nagrec_option_fields(struct nagrec_text *fields, const double *comm, const nagrec_int *lcomm) {
    e05jhf_type *is_set = NAGREC_ROUTINE(e05jhf_);
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (ask(is_set, options[i].keyword, comm, lcomm) == SET)
            add_option(fields, options[i], comm, lcomm);
}
