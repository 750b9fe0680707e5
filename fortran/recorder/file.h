/* The file that a process records in. The caller keeps other threads out. */
#ifndef NAGREC_FILE_H
#define NAGREC_FILE_H

#include "past.h"

struct nagrec_file {
    struct nagrec_text name;
    /* Open until the process ends, since closing it releases the lock. It is never written to. */
    FILE *stream;
    /* What the file held, if the run resumes from it. */
    struct nagrec_past past;
    /* Whether that might as well be the record of another process. */
    bool has_rival;
    /* The checksum of this process's command line. */
    int64_t command;
    bool started, failed;
    /* How many more bytes the process is allowed to put in it. */
    uint64_t room;
    /* When the next sync is due, in milliseconds. */
    int64_t sync_time;
};

/* Open and lock the record that `name` leads to, given the key of the process's first solve.
 * If that fails the user has been told, and nothing will be written. */
void nagrec_open(struct nagrec_file *file, const char *name, bool resume, const char *key);

/* Hand whole lines to the system, so that they outlive the process. */
void nagrec_append(struct nagrec_file *file, const struct nagrec_text *lines);

/* Note that the program is exiting, and sync. */
void nagrec_finish(struct nagrec_file *file);

/* Tell the user, if nothing has failed before, and write no more. */
void nagrec_give_up(struct nagrec_file *file, int error);

#endif
