/* Which file a process records in: never one that holds anything, unless it resumes from it.
 *
 * The files of one name are NAME, NAME.run2, NAME.run3 and so on. For an MPI rank r above 0, NAME
 * ends in .rankr. */
#define _XOPEN_SOURCE 700
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"
#include "ranks.h"

enum { MOST_FILES = 1000000 };

static const char IN_USE[] = "is in use by another process";

/* Give the file one of the names, and return that. It is "" if memory ran out. */
static const char *rename_as(struct nagrec_file *file, long rank, long number) {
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

/* The size of a regular file, or -1. */
static off_t size_of(const char *name) {
    struct stat status;
    return stat(name, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

/* A program whose standard output is closed must not find the record in its place. */
static bool open_file(struct nagrec_file *file, int flags) {
    int first = open(file->name.bytes, O_RDWR | O_APPEND | O_CLOEXEC | O_NOCTTY | flags, 0666);
    if (first < 0) return false;
    file->descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(first);
    return file->descriptor >= 0;
}

/* Some file systems have no locks. `otherwise` is the answer there. */
static bool lock(struct nagrec_file *file, int action, bool otherwise) {
    if (lockf(file->descriptor, action, 0) == 0) return true;
    return otherwise && errno != EACCES && errno != EAGAIN;
}

/* Keep the open file if it can be locked and still has this size. */
static bool keep_if_size(struct nagrec_file *file, off_t size, bool without_locks) {
    file->opened = lock(file, F_TLOCK, without_locks) &&
                   lseek(file->descriptor, 0, SEEK_END) == size;
    if (!file->opened) close(file->descriptor);
    return file->opened;
}

static const char *read_own(struct nagrec_file *file, struct nagrec_past *past) {
    if (!open_file(file, 0)) return "cannot be opened for writing";
    bool is_free = lock(file, F_TEST, true);
    close(file->descriptor);
    return is_free ? nagrec_read_past(file->name.bytes, 0, past) : IN_USE;
}

/* Name the file of the next other rank that has one, and return that rank, or -1. */
static long next_rank(struct nagrec_file *file, long rank, long number) {
    long count = nagrec_rank_count();
    while (++rank < count || (count <= 0 && rank < MOST_FILES)) {
        if (rank == nagrec_rank()) continue;
        if (size_of(rename_as(file, rank, number)) >= 0) return rank;
        if (count <= 0 && rank > nagrec_rank()) break;
    }
    return -1;
}

/* All ranks must come to the same calls, so none reads what another has added in this launch. A
 * rank that has no record, as after a change in their number, borrows another's. */
static const char *consult_ranks(struct nagrec_file *file, struct nagrec_past *past, long number) {
    int64_t until = past->launch == nagrec_launch() ? 0 : nagrec_launch();
    const char *fault = NULL;
    past->rank = nagrec_rank();
    for (long rank = -1; !fault && (rank = next_rank(file, rank, number)) >= 0;) {
        struct nagrec_past other;
        const char *damage = nagrec_read_past(file->name.bytes, until, &other);
        bool is_absent = until && other.solve_count == 0 && !damage;
        if (!is_absent && until && past->solve_count == 0) {
            nagrec_free_past(past);
            fault = nagrec_read_past(file->name.bytes, until, past);
            past->rank = rank;
            file->last_borrowed = number;
        } else if (!is_absent && nagrec_go_back(past, &other) && damage) {
            fault = "goes with the damaged record of another rank";
        }
        nagrec_free_past(&other);
    }
    return fault;
}

void nagrec_find_records(struct nagrec_file *file, const char *key) {
    struct nagrec_past **last = &file->records, *past;
    for (long number = 1; number <= MOST_FILES && (past = calloc(1, sizeof *past)); number++) {
        off_t size = size_of(rename_as(file, nagrec_rank(), number));
        const char *fault = size < 0 ? NULL : read_own(file, past);
        if (!fault) fault = consult_ranks(file, past, number);
        bool exists = size >= 0 || file->last_borrowed == number;
        bool is_blank = past->call_count == 0 && !past->exited;
        if (exists && !fault && (is_blank || nagrec_twins(past, key))) {
            past->number = number;
            past->own_size = size > 0 ? size : 0;
            *last = past;
            last = &past->next;
        } else {
            nagrec_free_past(past);
            free(past);
        }
        if (number == 1) file->fault = fault ? fault : "is the record of another problem";
        if (!exists) break;
    }
}

bool nagrec_open_record(struct nagrec_file *file, struct nagrec_past *past) {
    if (!*rename_as(file, nagrec_rank(), past->number) || !open_file(file, O_CREAT) ||
        !keep_if_size(file, past->own_size, true)) {
        if (past->number == 1) file->fault = IN_USE;
        return false;
    }
    file->past = past;
    if (past->rank != nagrec_rank()) {
        nagrec_copy(file, rename_as(file, past->rank, past->number), past->size);
        rename_as(file, nagrec_rank(), past->number);
    }
    /* Its date tells `nag-compat record` that it was resumed, if there is nothing to add. */
    futimens(file->descriptor, NULL);
    return true;
}

/* Open the first of the files that is new or empty, and return its number, or 0. */
static long open_unused(struct nagrec_file *file) {
    for (long number = file->last_borrowed + 1; number <= MOST_FILES; number++) {
        if (!*rename_as(file, nagrec_rank(), number)) return 0;
        bool created = open_file(file, O_CREAT | O_EXCL);
        if (!created && errno != EEXIST) return 0;
        if ((created || open_file(file, 0)) && keep_if_size(file, 0, created)) return number;
    }
    return 0;
}

void nagrec_open_new(struct nagrec_file *file) {
    struct stat status;
    long number = 1;
    if (stat(rename_as(file, nagrec_rank(), 1), &status) == 0 && !S_ISREG(status.st_mode)) {
        /* A device such as /dev/null will do. A pipe could block, or kill the program. */
        errno = S_ISDIR(status.st_mode) ? EISDIR : ESPIPE;
        if (!S_ISCHR(status.st_mode) || !open_file(file, 0)) number = 0;
    } else {
        number = open_unused(file);
    }
    file->opened = true;
    if (number == 0) nagrec_give_up(file, errno);
    if (number <= 1) return;
    const char *name = nagrec_shown(file);
    nagrec_say("%.*s %s, and is left as it is. This run is recorded in %s",
               (int)(strrchr(name, '.') - name), name,
               file->fault ? file->fault : "exists (NAG_COMPAT_RESUME=1 resumes from a record)",
               name);
}
