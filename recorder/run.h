/* What the solves of one process share: the file, and the records that may be resumed.
 * Any thread may call these, and none of them waits for a call of OBJFUN. */
#ifndef NAGREC_RUN_H
#define NAGREC_RUN_H

#include "past.h"

/* Whether NAG_COMPAT_RECORD asks for a record. Call this before anything else. */
bool nagrec_is_wanted(void);

/* Whether NAG_COMPAT_RESUME leaves the check on. */
bool nagrec_is_checking(void);

/* A number that changes in the child of a fork, which has a record of its own. */
int nagrec_generation(void);

/* The number of the calling thread. It is 1 only for the main one, outside OpenMP's regions. */
int nagrec_thread(void);

/* The first of the records in which to look for a solve. They are read for the first key. */
struct nagrec_past *nagrec_records(const char *key);

/* Take up a recorded solve, unless another thread or process has been first. Or number a new one.
 * The first solve to do either settles which file the process records in. */
bool nagrec_claim(struct nagrec_past_solve *solve);
int64_t nagrec_new_id(void);

/* Go on in a copy of the record, unless this solve is safe in another file already. */
void nagrec_spare_record(const struct nagrec_past_solve *solve);

/* Add whole lines to the record. */
void nagrec_write(const struct nagrec_text *lines);

/* Count a call that was answered from the record, and say so when the first new call comes. */
void nagrec_note_skipped(void);
void nagrec_note_new_call(int64_t id, size_t call);

/* Whether to print one more message about a solve, of which there could be millions. */
bool nagrec_may_say(void);

#endif
