/* What an existing record holds, read into memory so that a run can resume from it. */
#ifndef NAGREC_PAST_H
#define NAGREC_PAST_H

#include <sys/types.h>

#include "text.h"

/* One call of OBJFUN. It has no padding, so calls can be compared and stored as bytes. */
struct nagrec_call {
    double f, x[];
};

struct nagrec_past_solve {
    struct nagrec_past *record;
    int64_t id, outer_id, outer_call;
    /* The fields that say which problem it is, and those of its end line or NULL. */
    char *key, *outputs;
    struct nagrec_text calls;
    /* Of its `count` calls, the first `usable` may be answered from the record. */
    size_t n, count, usable;
    /* The number of the last call of the monitor that has a line. */
    int64_t monitored;
    /* Whether it no longer counts, and whether another rank's record of it has another length. */
    bool dropped, uneven;
    /* Whether this run has taken it up, and whether it has failed a check. */
    _Atomic bool claimed, refused;
    /* Twins are solves with one key. Each leads to the next. The first has two shortcuts. */
    struct nagrec_past_solve *twin, *last_twin, *_Atomic unclaimed;
};

struct nagrec_past {
    /* By id, up to last_id. An id that is not in use has NULL. `table` is their storage. */
    struct nagrec_past_solve **solves;
    struct nagrec_text table;
    int64_t last_id;
    /* A search tree of the first solve with each key. */
    void *keys;
    size_t solve_count, call_count;
    bool threaded, exited;
    /* The last launch of an MPI job that added to it. */
    int64_t launch;
    /* The bytes before any torn line, and whether the last of them lacks its newline. */
    off_t size;
    bool unterminated;

    /* Which file it was read from, and the size that this rank's own file then had. */
    long rank, number;
    off_t own_size;
    /* Whether the run can no longer take it up, and the next record of the same name. */
    _Atomic bool closed;
    struct nagrec_past *next;
};

/* Read a record, but not what the launch `until` has added, if that is not 0. Return NULL, or what
 * is wrong with the rest of the file. Call nagrec_free_past in either case. */
const char *nagrec_read_past(const char *name, int64_t until, struct nagrec_past *past);
void nagrec_free_past(struct nagrec_past *past);

/* The first solve with this key, or NULL. A closed record has none. */
struct nagrec_past_solve *nagrec_twins(const struct nagrec_past *past, const char *key);

/* Call k of a solve, counted from 0. */
static inline const struct nagrec_call *nagrec_call(const struct nagrec_past_solve *solve,
                                                    size_t k) {
    return (const void *)(solve->calls.bytes + k * (solve->n + 1) * sizeof(double));
}

/* Whether call k is usable, and was made at x. */
bool nagrec_has_point(const struct nagrec_past_solve *solve, size_t k, const double *x);

/* How many usable calls two twins begin with that are the same in every bit. */
size_t nagrec_common_calls(const struct nagrec_past_solve *a, const struct nagrec_past_solve *b);

#endif
