/* The lock on a record, which lasts until the process ends or closes any descriptor of the file. */
#ifndef NAGREC_LOCK_H
#define NAGREC_LOCK_H

#include <stdbool.h>

/* A rival is another process of this launch that takes itself for the same rank. */
enum nagrec_holder {
    NAGREC_NO_LOCKS,
    NAGREC_NO_OTHER,
    NAGREC_STRANGER,
    NAGREC_RIVAL,
    NAGREC_RESUMING_RIVAL
};

/* Say who else holds the lock. Asking takes no lock, and so hinders none. */
enum nagrec_holder nagrec_holder(int descriptor);

/* Take the lock, which succeeds if that gives NAGREC_NO_OTHER. */
enum nagrec_holder nagrec_lock(int descriptor, bool is_resuming);

#endif
