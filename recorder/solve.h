/* One solve of either routine: its lines, and the answers that a resumed run takes from them. */
#ifndef NAGREC_SOLVE_H
#define NAGREC_SOLVE_H

#include "library.h"
#include "run.h"

typedef void nagrec_callback(void);

typedef void nagrec_e04jcf_objfun(const nagrec_int *n, const double *x, double *f,
                                  nagrec_int *iuser, double *ruser, nagrec_int *inform);
typedef void nagrec_e05jbf_objfun(const nagrec_int *n, const double *x, double *f,
                                  const nagrec_int *nstate, nagrec_int *iuser, double *ruser,
                                  nagrec_int *inform);

struct nagrec_solve {
    /* The program's own routines. */
    nagrec_callback *objfun, *monitor;
    /* The fields of the next line, which the wrapper fills. */
    struct nagrec_text fields;
    /* The calls of OBJFUN that the solver has asked for. */
    size_t n, calls;
    /* The calls of the monitor, and the sweep of E05JBF in which the last one came. */
    int64_t monitored, sweep;

    /* The rest is private to solve.c. */
    int generation, entry_errno;
    /* The arguments of OBJFUN that the recorder only passes on. */
    const nagrec_int *size, *nstate;
    nagrec_int *iuser;
    double *ruser;
    /* The thread's solve before this one, and the one whose OBJFUN this one is within. */
    struct nagrec_solve *previous, *outer;
    bool in_objfun, in_check, has_called;
    /* Its number, which is 0 until it is placed, and the recorded solve that it follows or NULL. */
    int64_t id;
    struct nagrec_past_solve *past;
    /* The point of the call in progress. */
    double *x;
    /* The fields of its begin line, and the line that is being made. */
    struct nagrec_text opening, line;
};

/* The solve that is calling back. */
struct nagrec_solve *nagrec_current(void);

/* Start a solve, or return NULL if it is not to be recorded. */
struct nagrec_solve *nagrec_new_solve(const nagrec_int *n, nagrec_callback *objfun,
                                      nagrec_callback *monitor, const nagrec_int *ifail);

/* Begin it. The fields from " routine=" on must be the same for it to be resumed. */
void nagrec_begin(struct nagrec_solve *solve);

/* OBJFUN as the solver sees it, which answers from the record if it can. E04JCF has no NSTATE. */
nagrec_e05jbf_objfun nagrec_objfun;

/* Count a call that the monitor has returned from. For a line, add fields and call the next. */
void nagrec_monitor_returned(struct nagrec_solve *solve);
void nagrec_monitor_line(struct nagrec_solve *solve, const nagrec_int *inform);

/* End it with the outputs that are in its fields, and free it. */
void nagrec_end(struct nagrec_solve *solve);

#endif
