/* What the solves of one process share: the file, and the recorded solves that are to be resumed.
 * Any thread may call these. */
#ifndef NAGREC_RUN_H
#define NAGREC_RUN_H

#include "past.h"

/* Whether NAG_COMPAT_RECORD asks for a record. Call this before anything else. */
bool nagrec_is_wanted(void);

/* A number that changes in the child of a fork, which has a record of its own. */
int nagrec_generation(void);

/* The number of the calling thread. It is 1 only for the main one, outside OpenMP's regions. */
int nagrec_thread(void);

/* A new solve's place in the record. */
struct nagrec_place {
    int64_t id;
    /* The recorded solve that it repeats, or NULL. */
    struct nagrec_past_solve *past;
    /* Or those among which only its values of F can choose, or NULL. */
    struct nagrec_twins *candidates;
};

/* Place a solve, given the fields that say which problem it is. The first one opens the file.
 * `outer` is the place of the solve whose OBJFUN it is within, or NULL. */
struct nagrec_place nagrec_enter(const char *key, const struct nagrec_place *outer);

/* Take up the candidate that began with these calls, if there is one. It may have fewer. */
struct nagrec_past_solve *nagrec_identify(struct nagrec_twins *candidates,
                                          const struct nagrec_text *calls);

/* Add whole lines to the record. */
void nagrec_write(const struct nagrec_text *lines);

/* Count a call that was answered from the record. */
void nagrec_note_skipped(void);

/* Say what has been skipped, when the first new call comes. */
void nagrec_note_new_call(int64_t id, size_t call);

/* Say that a solve has left its recorded path, and trust the order of the later ones no more. */
void nagrec_note_parting(int64_t id, size_t call);

#endif
