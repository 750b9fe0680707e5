/* This process's place in an MPI job, from the program's MPI library or else from its launcher. */
#ifndef NAGREC_LAUNCH_H
#define NAGREC_LAUNCH_H

#include <stdbool.h>
#include <stdint.h>

/* What tells one launch of a job from another: a checksum of the launcher's name for it, or else a
 * time in microseconds. Each is 0 if it is not known. */
struct nagrec_launch {
    int64_t id, time;
};

struct nagrec_place {
    /* The count of the ranks is 0 if it is not known. */
    long rank, count;
    /* Its time is when this process began, which is before any rank can have left MPI_Init. */
    struct nagrec_launch launch;
    /* Whether the rank is only the word of a launcher's variable, which may have been inherited. */
    bool is_hearsay;
};

/* Call this once, at the first solve, when a program has most likely called MPI_Init. */
void nagrec_find_place(void);
const struct nagrec_place *nagrec_place(void);

/* The child of a fork shares its parent's rank, and is no rival for it. */
void nagrec_note_fork(void);

/* The rank that the variables give, or 0. */
long nagrec_launcher_rank(void);

/* The time in microseconds. */
int64_t nagrec_now(void);

#endif
