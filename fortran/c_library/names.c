/* The names of the enumerators and of the error codes. */
#include <nag.h>

/* A table ends with the answers for what it lacks. */
typedef struct {
    const char *name;
    int value;
} entry;

#define NAMED(value) {#value, value}

static const entry enumerators[] = {
    NAMED(Nag_FALSE), NAMED(Nag_TRUE), NAMED(Nag_BoundNotSet), NAMED(Nag_Bounds),
    NAMED(Nag_BoundsZero), NAMED(Nag_BoundsEqual), NAMED(Nag_NoBounds),
    NAMED(Nag_NoBounds_One_Call), NAMED(Nag_SimpleBdry), NAMED(Nag_SimpleOffBdry),
    NAMED(Nag_Linesearch), NAMED(Nag_UserSet), NAMED(Nag_Random), {NULL, -1},
};

static const entry codes[] = {
    NAMED(NE_NOERROR), NAMED(NE_CODE_NOT_SET), NAMED(NE_BAD_PARAM), NAMED(NE_ALLOC_FAIL),
    NAMED(NE_BOUND), NAMED(NE_DIV_COMPLETE), NAMED(NE_FILE_NOT_READ), NAMED(NE_INF_INIT_LIST),
    NAMED(NE_INLIST_CLOSE), NAMED(NE_INT), NAMED(NE_INT_2), NAMED(NE_INTERNAL_ERROR),
    NAMED(NE_LINESEARCH_ERROR), NAMED(NE_MONIT_TERMIN), NAMED(NE_NO_LICENCE),
    NAMED(NE_NOT_APPEND_FILE), NAMED(NE_NOT_CLOSE_FILEID), NAMED(NE_NOT_INIT),
    NAMED(NE_NOT_READ_FILE), NAMED(NE_NOT_WRITE_FILE), NAMED(NE_OBJFUN_TERMIN),
    NAMED(NE_OPT_NOT_READ), NAMED(NE_OUT_OF_RANGE), NAMED(NE_PARSE_ERROR), NAMED(NE_REAL),
    NAMED(NE_REAL_2), NAMED(NE_RESCUE_FAILED), NAMED(NE_TOO_MANY_FEVALS), NAMED(NE_TR_STEP_FAILED),
    NAMED(NE_USER_STOP), {NULL, -1},
};

static int value_of(const entry *table, const char *name) {
    while (table->name && !(name && strcmp(table->name, name) == 0)) table++;
    return table->value;
}

static const char *name_of(const entry *table, int value) {
    while (table->name && table->value != value) table++;
    return table->name;
}

int x04nac(const char *enum_string) { return value_of(enumerators, enum_string); }

const char *x04nbc(int enum_value) { return name_of(enumerators, enum_value); }

int x04ncc(const char *error_name) { return value_of(codes, error_name); }

const char *x04ndc(int code) { return name_of(codes, code); }
