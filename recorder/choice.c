/* Which file a process records in: never one that holds anything, unless it resumes from it with
 * the library that made it.
 *
 * The files of one name are NAME, NAME.run2, NAME.run3 and so on. For an MPI rank r above 0, NAME
 * ends in .rankr. */
#define _XOPEN_SOURCE 700
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"
#include "lock.h"

const char *nagrec_rename_as(struct nagrec_file *file, long rank, long number) {
    file->name.size = 0;
    nagrec_add(&file->name, file->stem);
    if (rank > 0) {
        nagrec_add(&file->name, ".rank");
        nagrec_add_integer(&file->name, rank);
    }
    if (number > 1) {
        nagrec_add(&file->name, ".run");
        nagrec_add_integer(&file->name, number);
    }
    return file->name.failed ? "" : file->name.bytes;
}

const char *nagrec_own_name(struct nagrec_file *file, long number) {
    return nagrec_rename_as(file, nagrec_place()->rank, number);
}

/* A program whose standard output is closed must not find the record in its place. */
bool nagrec_open_file(struct nagrec_file *file, int flags) {
    int first = open(file->name.bytes, flags | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    if (first < 0) return false;
    file->descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(first);
    return file->descriptor >= 0;
}

/* Keep the open file if it still has this size and can be locked, and say who else has it. Some
 * file systems have no locks. The size is asked first too, so that no other file is ever locked. */
static enum nagrec_holder keep_if_size(struct nagrec_file *file, off_t size, bool without_locks) {
    bool is_resuming = file->past && file->past->call_count > 0;
    bool fits = lseek(file->descriptor, 0, SEEK_END) == size;
    enum nagrec_holder holder =
        fits ? nagrec_lock(file->descriptor, is_resuming) : nagrec_holder(file->descriptor);
    bool is_free = holder == NAGREC_NO_OTHER || (holder == NAGREC_NO_LOCKS && without_locks);
    file->opened = fits && is_free && lseek(file->descriptor, 0, SEEK_END) == size;
    if (!file->opened) close(file->descriptor);
    return holder;
}

/* Open the first of the files that is new or empty, and return its number, or 0. */
static long open_unused(struct nagrec_file *file) {
    for (long number = file->last_borrowed + 1; number <= NAGREC_MOST_FILES; number++) {
        if (!*nagrec_own_name(file, number)) return 0;
        bool created = nagrec_open_file(file, O_RDWR | O_CREAT | O_EXCL);
        if (!created && errno != EEXIST) return 0;
        if (!created && !nagrec_open_file(file, O_RDWR)) continue;
        if (keep_if_size(file, 0, created) >= NAGREC_RIVAL && !file->rival) file->rival = number;
        if (file->opened) return number;
    }
    return 0;
}

/* Open a new file, and say why the one with this number is passed over. */
static void open_new(struct nagrec_file *file, long passed_over, const char *reason) {
    struct stat status;
    struct nagrec_text old = {0};
    nagrec_own_name(file, passed_over);
    nagrec_add(&old, nagrec_shown(file));
    file->number = 1;
    if (stat(nagrec_own_name(file, 1), &status) == 0 && !S_ISREG(status.st_mode)) {
        /* A device such as /dev/null will do. A pipe could block, or kill the program. */
        errno = S_ISDIR(status.st_mode) ? EISDIR : ESPIPE;
        if (!S_ISCHR(status.st_mode) || !nagrec_open_file(file, O_RDWR)) file->number = 0;
    } else {
        file->number = open_unused(file);
    }
    file->opened = true;
    if (file->number == 0) nagrec_give_up(file, errno);
    if (file->number > 1 && !old.failed)
        nagrec_say("%s %s, and is left as it is. This run is recorded in %s", old.bytes, reason,
                   nagrec_shown(file));
    if (file->rival)
        nagrec_say("Another process of this launch also takes itself for rank %ld, so their "
                   "records cannot be resumed", nagrec_place()->rank);
    free(old.bytes);
}

void nagrec_open_new(struct nagrec_file *file) {
    open_new(file, 1,
             file->fault ? file->fault : "exists (NAG_COMPAT_RESUME=1 resumes from a record)");
}

/* Make the open file a copy of the start of a rank's file of the resumed record. */
static void copy_from(struct nagrec_file *file, long rank, off_t size, long original) {
    FILE *source = fopen(nagrec_rename_as(file, rank, file->past->number), "re");
    int error = errno;
    nagrec_own_name(file, file->number);
    if (!source) {
        nagrec_give_up(file, error);
        return;
    }
    nagrec_copy(file, source, size, original);
    fclose(source);
}

void nagrec_move_to_copy(struct nagrec_file *file, const char *reason) {
    if (file->has_moved || file->failed) return;
    const struct nagrec_past *past = file->past;
    long rank = file->opened ? nagrec_place()->rank : past->rank;
    off_t size = file->started ? lseek(file->descriptor, 0, SEEK_END) : file->kept;
    if (file->opened) close(file->descriptor);
    file->has_moved = true;
    open_new(file, past->number, reason);
    if (!file->failed) copy_from(file, rank, size, past->number);
}

/* Go on in the record's own file, or in this rank's if it is borrowed. */
static void open_in_place(struct nagrec_file *file, const struct nagrec_past *past) {
    if (!*nagrec_own_name(file, past->number) || !nagrec_open_file(file, O_RDWR | O_CREAT)) {
        nagrec_move_to_copy(file, "cannot be written");
        return;
    }
    file->is_out_of_step |= keep_if_size(file, past->own_size, true) == NAGREC_RESUMING_RIVAL;
    if (!file->opened) return;
    file->number = past->number;
    if (past->rank != nagrec_place()->rank) copy_from(file, past->rank, past->size, past->copy_of);
    /* Its date tells `nag-compat record` that it was resumed, if there is nothing to add. */
    futimens(file->descriptor, NULL);
}

bool nagrec_open_record(struct nagrec_file *file, struct nagrec_past *past) {
    file->past = past;
    file->kept = past->size;
    if (past->is_foreign)
        nagrec_move_to_copy(file, NAGREC_FOREIGN);
    else
        open_in_place(file, past);
    if (file->opened) return true;
    file->past = NULL;
    file->kept = 0;
    if (past->number == 1) file->fault = NAGREC_IN_USE;
    return false;
}
