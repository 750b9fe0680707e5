/* The file that a process records in. The caller keeps other threads out. */
#ifndef NAGREC_FILE_H
#define NAGREC_FILE_H

#include "past.h"

struct nagrec_file {
    /* The path that all the names begin with. The user did not give its first `folder_length`. */
    const char *stem;
    size_t folder_length;
    struct nagrec_text name;
    /* Open until the process ends, since closing it releases the lock. */
    int descriptor;
    /* The records that a run could resume from, and the one that it does. */
    struct nagrec_past *records, *past;
    /* Why the first file was passed over, and the last number that another rank has used. */
    const char *fault;
    long last_borrowed;
    bool opened, started, failed;
    /* How many more bytes the process is allowed to put in it. */
    uint64_t room;
    /* When the next sync is due, in milliseconds. */
    int64_t sync_time;
};

/* Read the records that may hold the process's first solve, which has this key. */
void nagrec_find_records(struct nagrec_file *file, const char *key);

/* Open and lock one of them, unless another process has been first. */
bool nagrec_open_record(struct nagrec_file *file, struct nagrec_past *past);

/* Or open a new file. If that fails the user has been told, and nothing will be written. */
void nagrec_open_new(struct nagrec_file *file);

/* Make the file a copy of the start of another. */
void nagrec_copy(struct nagrec_file *file, const char *source, off_t size);

/* Hand whole lines to the system, so that they outlive the process. */
void nagrec_append(struct nagrec_file *file, const struct nagrec_text *lines);

/* Note that the program is exiting, and sync. */
void nagrec_finish(struct nagrec_file *file);

/* The file's name, as messages give it. */
const char *nagrec_shown(const struct nagrec_file *file);

/* Tell the user, if nothing has failed before, and write no more. */
void nagrec_give_up(struct nagrec_file *file, int error);

#endif
