/* One solve of either routine: its lines, and the answers that a resumed run takes from them. */
#ifndef NAGREC_SOLVE_H
#define NAGREC_SOLVE_H

#include "library.h"
#include "run.h"

typedef void nagrec_callback(void);

struct nagrec_solve {
    /* The program's own routines. */
    nagrec_callback *objfun, *monitor;
    /* The fields of the next line, which the wrapper fills. */
    struct nagrec_text fields;
    /* The calls of OBJFUN that the solver has asked for, and how many of them were really made. */
    size_t calls, paid;
    /* The calls of the monitor, and the sweep of E05JBF in which the last one came. */
    int64_t monitored, sweep;

    /* The rest is private to solve.c. */
    size_t n;
    int generation, entry_errno;
    /* The thread's solve before this one, and the one whose OBJFUN this one is within. */
    struct nagrec_solve *previous, *outer;
    bool in_objfun;
    struct nagrec_place place;
    /* The call in progress, and the line that is being made. */
    struct nagrec_call *call;
    struct nagrec_text line;
    /* While there are candidates: the calls so far, and the lines, which may never be needed. */
    struct nagrec_text probes, held;
};

/* The solve that is calling back. */
struct nagrec_solve *nagrec_current(void);

/* Start a solve, or return NULL if it is not to be recorded. */
struct nagrec_solve *nagrec_new_solve(const nagrec_int *n, nagrec_callback *objfun,
                                      nagrec_callback *monitor, const nagrec_int *ifail);

/* Begin it. The fields from " routine=" on must be the same for it to be resumed. */
void nagrec_begin(struct nagrec_solve *solve);

/* Answer a call from the record, if it is there. If not, call OBJFUN and then the next. */
bool nagrec_recall(struct nagrec_solve *solve, const double *x, double *f, nagrec_int *inform);
void nagrec_answered(struct nagrec_solve *solve, const double *f, const nagrec_int *inform);

/* Count a call that the monitor has returned from. For a line, add fields and call the next. */
void nagrec_monitor_returned(struct nagrec_solve *solve);
void nagrec_monitor_line(struct nagrec_solve *solve, const nagrec_int *inform);

/* End it with the outputs that are in its fields, and free it. */
void nagrec_end(struct nagrec_solve *solve);

#endif
