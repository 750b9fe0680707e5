/* What an existing record holds, read into memory so that a run can resume from it. */
#ifndef NAGREC_PAST_H
#define NAGREC_PAST_H

#include <stdio.h>
#include <sys/types.h>

#include "text.h"

/* One call of OBJFUN. It has no padding, so calls can be compared and stored as bytes. */
struct nagrec_call {
    int64_t inform;
    double f, x[];
};

static inline size_t nagrec_call_size(size_t n) {
    return sizeof(struct nagrec_call) + n * sizeof(double);
}

struct nagrec_past_solve {
    int64_t id, outer_id, outer_call;
    /* The fields that say which problem it is, and those of its end line or NULL. */
    char *key, *outputs;
    size_t n, count;
    struct nagrec_text calls;
    /* The number of the last call of the monitor that has a line. */
    int64_t monitored;
    /* Whether it is dropped from the record, and whether this run has taken it up. */
    bool dropped, claimed;
    /* The next solve with the same key. */
    struct nagrec_past_solve *twin;
};

/* The solves with one key that are not yet claimed, in the order in which they began. */
struct nagrec_twins {
    const char *key;
    struct nagrec_past_solve *first;
};

struct nagrec_past {
    /* By id, from 1 to last_id. An id that is not in use has NULL. */
    struct nagrec_past_solve **solves;
    int64_t last_id;
    /* By key. */
    struct nagrec_twins *groups;
    size_t group_count, solve_count, call_count;
    int64_t least_thread, greatest_thread;
    bool exited;
    /* The checksum of the command line that began the record. */
    int64_t command;
    /* The bytes before any torn line, and whether the last of them lacks its newline. */
    off_t size;
    bool unterminated;
};

/* Return NULL, or what is wrong with the file. Call nagrec_free_past in either case. */
const char *nagrec_read_past(FILE *stream, struct nagrec_past *past);
void nagrec_free_past(struct nagrec_past *past);

/* The solves with this key, or NULL. */
struct nagrec_twins *nagrec_find_twins(const struct nagrec_past *past, const char *key);

#endif
