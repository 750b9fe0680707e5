/* What an existing record holds, read into memory so that a run can resume from it. */
#ifndef NAGREC_PAST_H
#define NAGREC_PAST_H

#include <sys/types.h>

#include "launch.h"
#include "text.h"

/* One call of OBJFUN. It has no padding, so calls can be compared and stored as bytes. */
struct nagrec_call {
    double f, x[];
};

/* Some solves, in a row. */
struct nagrec_span {
    struct nagrec_past_solve **first, **end;
};

struct nagrec_past_solve {
    struct nagrec_past *record;
    int64_t id, outer_id, outer_call;
    /* The last solve within this one, and the one before this within the same outer solve. */
    struct nagrec_past_solve *last_inner, *previous_inner;
    /* The fields that say which problem it is, and those of its end line or NULL. */
    char *key, *outputs;
    uint32_t library;
    struct nagrec_text calls;
    /* Of its `count` calls, the first `unstopped` did not ask to stop. The first `usable` may be
     * answered from the record, which is fewer if another rank has fewer. */
    size_t n, count, unstopped, usable;
    /* The number of the last call of the monitor that has a line. */
    int64_t monitored;
    /* Whether it no longer counts. */
    bool dropped;
    /* Whether this run has taken it up, and whether it has failed a check. */
    _Atomic bool claimed, refused;
    /* Twins are solves with one key. Each leads to the next. Only the first has the last, the first
     * that is unclaimed, the first that is not refused either, and all in the order of twins.h. */
    struct nagrec_past_solve *twin, *last_twin, *_Atomic unclaimed, *due;
    struct nagrec_span sorted;
    /* At least so many that follow it in that order are claimed. */
    _Atomic size_t claimed_after;
};

struct nagrec_past {
    /* By id, up to last_id. An id that is not in use has NULL. `table` is their storage. */
    struct nagrec_past_solve **solves;
    struct nagrec_text table;
    int64_t last_id;
    /* A search tree of the first solve with each key, and the storage of their `sorted`. */
    void *keys;
    struct nagrec_past_solve **sorted;
    size_t solve_count, call_count;
    bool threaded, exited;
    /* The last launch of an MPI job that added to it. */
    struct nagrec_launch launch;
    /* The number of the file that it was copied from, or 0, and the library that did so. */
    long copy_of;
    uint32_t copier;
    /* The number of a file that another process of the same launch and rank made, or 0. */
    long rival;
    /* The bytes before any torn line. */
    off_t size;

    /* Which file it was read from, and the size that this rank's own file then had. */
    long rank, number;
    off_t own_size;
    /* Whether it belongs to another library than this run's. */
    bool is_foreign;
    /* Whether the run can no longer take it up, and the next record of the same name. */
    _Atomic bool closed;
    struct nagrec_past *next;
};

/* Read a record, but not what the launch `until` has added. Return NULL, or what is wrong with the
 * rest of the file. Call nagrec_free_past in either case. */
const char *nagrec_read_past(const char *name, struct nagrec_launch until,
                             struct nagrec_past *past);
void nagrec_free_past(struct nagrec_past *past);

/* Whether it is known that this launch was the last to add to a record. */
bool nagrec_ends_in(const struct nagrec_past *past, struct nagrec_launch launch);

/* A checksum of the library and the version that some fields name, or 0 if they name none. */
uint32_t nagrec_library_of(const char *fields);

/* The first solve with this key, or NULL. A closed record has none. */
struct nagrec_past_solve *nagrec_twins(const struct nagrec_past *past, const char *key);

/* Call k of a solve, counted from 0. */
static inline const struct nagrec_call *nagrec_call(const struct nagrec_past_solve *solve,
                                                    size_t k) {
    return (const void *)(solve->calls.bytes + k * (solve->n + 1) * sizeof(double));
}

/* Whether call k was made at x, and whether it is usable too. */
bool nagrec_was_at(const struct nagrec_past_solve *solve, size_t k, const double *x);
bool nagrec_has_point(const struct nagrec_past_solve *solve, size_t k, const double *x);

/* How many usable calls two twins begin with that are the same in every bit. */
size_t nagrec_common_calls(const struct nagrec_past_solve *a, const struct nagrec_past_solve *b);

#endif
