/* Keeping the ranks of an MPI job in step, by way of each other's records. */
#ifndef NAGREC_RANKS_H
#define NAGREC_RANKS_H

#include "past.h"

/* Where another rank has made the same calls, use no more of them than it has. Return whether it
 * has made the same calls throughout. This uses up `other`. */
bool nagrec_go_back(struct nagrec_past *past, struct nagrec_past *other);

#endif
