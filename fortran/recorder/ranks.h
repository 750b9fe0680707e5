/* The ranks of an MPI job, known by their launcher's variables and by each other's records. */
#ifndef NAGREC_RANKS_H
#define NAGREC_RANKS_H

#include "past.h"

/* This process's rank, the number of ranks, and a checksum that tells this launch of the job from
 * others. Each is 0 if the launcher does not give it. */
long nagrec_rank(void);
long nagrec_rank_count(void);
int64_t nagrec_launch(void);

/* Where another rank has made the same calls, use no more of them than it has. Return whether it
 * has made the same calls throughout. This uses up `other`. */
bool nagrec_go_back(struct nagrec_past *past, struct nagrec_past *other);

#endif
