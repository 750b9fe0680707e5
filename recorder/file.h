/* The file that a process records in. The caller keeps other threads out. */
#ifndef NAGREC_FILE_H
#define NAGREC_FILE_H

#include <stdio.h>

#include "past.h"

#define NAGREC_FOREIGN "was made by another library or release"
#define NAGREC_IN_USE "is in use by another process"

enum { NAGREC_MOST_FILES = 1000000 };

struct nagrec_file {
    /* The path that all the names begin with. The user did not give its first `folder_length`. */
    const char *stem;
    size_t folder_length;
    struct nagrec_text name;
    long number;
    /* The fields that name the library of the process's first solve. */
    struct nagrec_text library;
    /* Open until the process ends, since closing it releases the lock. */
    int descriptor;
    /* The records that a run could resume from, and the one that it does. */
    struct nagrec_past *records, *past;
    /* Why the first file was passed over, and the last number that another rank has used. */
    const char *fault;
    long last_borrowed;
    /* The number of a file that a rival for this rank is recording in, or 0. */
    long rival;
    /* Whether a rival has resumed what this process cannot. */
    bool is_out_of_step;
    bool opened, started, failed, has_moved;
    /* The bytes of a resumed record that stay, when something is first added to it. */
    off_t kept;
    /* How many more bytes the process is allowed to put in it. */
    uint64_t room;
    /* When the next sync is due, in milliseconds. */
    int64_t sync_time;
};

/* Give the file one of the names, of any rank or of this one, and return that. It is "" if memory
 * ran out. Then it may be opened, with the flags of open. */
const char *nagrec_rename_as(struct nagrec_file *file, long rank, long number);
const char *nagrec_own_name(struct nagrec_file *file, long number);
bool nagrec_open_file(struct nagrec_file *file, int flags);

/* Read the records that may hold the process's first solve, which has this key. */
void nagrec_find_records(struct nagrec_file *file, const char *key);

/* Open and lock one of them, unless another process has been first. */
bool nagrec_open_record(struct nagrec_file *file, struct nagrec_past *past);

/* Or open a new file. If that fails the user has been told, and nothing will be written. */
void nagrec_open_new(struct nagrec_file *file);

/* Leave the resumed record as it is, for this reason, and go on in a copy. Once is enough. */
void nagrec_move_to_copy(struct nagrec_file *file, const char *reason);

/* Fill the file with the lines in the first `size` bytes of another. It takes the place of the one
 * with the number `original`, unless that is 0. */
void nagrec_copy(struct nagrec_file *file, FILE *source, off_t size, long original);

/* Hand whole lines to the system, so that they outlive the process. */
void nagrec_append(struct nagrec_file *file, const struct nagrec_text *lines);

/* Note that the program is exiting, and sync. */
void nagrec_finish(struct nagrec_file *file);

/* The file's name, as messages give it. */
const char *nagrec_shown(const struct nagrec_file *file);

/* Tell the user, if nothing has failed before, and write no more. */
void nagrec_give_up(struct nagrec_file *file, int error);

#endif
