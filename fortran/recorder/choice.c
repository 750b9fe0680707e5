/* Which file a process records in: never one that holds anything, unless it resumes from it with
 * the library that made it.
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
#include "library.h"
#include "lock.h"
#include "ranks.h"
#include "twins.h"

enum { MOST_FILES = 1000000 };

static const char IN_USE[] = "is in use by another process";
static const char RIVALS[] = "was made in a launch whose processes shared one rank";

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

static const char *own_name(struct nagrec_file *file, long number) {
    return rename_as(file, nagrec_place()->rank, number);
}

/* The size of a regular file, or -1. */
static off_t size_of(const char *name) {
    struct stat status;
    return stat(name, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

/* A program whose standard output is closed must not find the record in its place. */
static bool open_file(struct nagrec_file *file, int flags) {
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

static const char *read_own(struct nagrec_file *file, const char *key, struct nagrec_past *past) {
    if (!open_file(file, O_RDONLY)) return "cannot be read";
    enum nagrec_holder holder = nagrec_holder(file->descriptor);
    close(file->descriptor);
    if (holder == NAGREC_STRANGER || holder == NAGREC_RIVAL) return IN_USE;
    const char *fault = nagrec_read_past(file->name.bytes, (struct nagrec_launch){0}, past);
    if (holder != NAGREC_RESUMING_RIVAL) return fault;
    file->is_out_of_step |= nagrec_twins(past, key) != NULL;
    return IN_USE;
}

/* Name the file of the next other rank that has one, and return that rank, or -1. */
static long next_rank(struct nagrec_file *file, long rank, long number) {
    const struct nagrec_place *place = nagrec_place();
    while (++rank < place->count || (place->count <= 0 && rank < MOST_FILES)) {
        if (rank == place->rank) continue;
        if (size_of(rename_as(file, rank, number)) >= 0) return rank;
        if (place->count <= 0 && rank > place->rank) break;
    }
    return -1;
}

/* All ranks must come to the same calls, so none reads what another has added in this launch. A
 * rank that has no record, as after a change in their number, borrows another's. */
static const char *consult_ranks(struct nagrec_file *file, struct nagrec_past *past, long number) {
    struct nagrec_launch until = nagrec_place()->launch;
    /* This process has written nothing, so the mark is of no use if its own record bears it. */
    if (nagrec_ends_in(past, until)) until = (struct nagrec_launch){0};
    bool is_known = until.id || until.time;
    const char *fault = NULL;
    past->rank = nagrec_place()->rank;
    for (long rank = -1; !fault && (rank = next_rank(file, rank, number)) >= 0;) {
        struct nagrec_past other;
        const char *damage = nagrec_read_past(file->name.bytes, until, &other);
        bool is_absent = is_known && other.solve_count == 0 && !damage;
        if (!is_absent && is_known && past->solve_count == 0) {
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

/* A record belongs to the library that copied it or, if none did, to that of its first solve. */
static bool is_foreign(const struct nagrec_past *past, const char *key) {
    const struct nagrec_past_solve *solve = nagrec_twins(past, key);
    if (past->copy_of) return past->copier != nagrec_library_of(nagrec_last_library());
    if (!solve) solve = past->last_id > 0 ? past->solves[1] : NULL;
    return solve && solve->library != nagrec_library_of(nagrec_last_library());
}

/* Whether a run whose first solve has this key could go on with a record. */
static bool may_serve(const struct nagrec_past *past, const char *key) {
    if (past->call_count == 0 && past->is_foreign) return false;
    return (past->call_count == 0 && !past->exited) || nagrec_twins(past, key);
}

static void discard(struct nagrec_past *past) {
    nagrec_free_past(past);
    free(past);
}

/* The link that leads to the record with this number, or else to the end of the list. */
static struct nagrec_past **link_to(struct nagrec_file *file, long number) {
    struct nagrec_past **link = &file->records;
    while (*link && (*link)->number != number) link = &(*link)->next;
    return link;
}

static void withdraw(struct nagrec_past **link) {
    struct nagrec_past *past = *link;
    if (!past) return;
    *link = past->next;
    discard(past);
}

/* List a record, with this library's own before the others. A copy takes the place of its original,
 * unless only the original is this library's. Rivals all see the mark that one of them left, and so
 * all leave their records alone. */
static void offer(struct nagrec_file *file, struct nagrec_past *past) {
    struct nagrec_past **original = link_to(file, past->copy_of), **link = &file->records;
    if (past->rival) {
        withdraw(link_to(file, past->rival));
        file->fault = RIVALS;
    }
    if (past->rival || (*original && past->is_foreign && !(*original)->is_foreign)) {
        discard(past);
        return;
    }
    withdraw(original);
    while (*link && (past->is_foreign || !(*link)->is_foreign)) link = &(*link)->next;
    past->next = *link;
    *link = past;
}

void nagrec_find_records(struct nagrec_file *file, const char *key) {
    struct nagrec_past *past;
    for (long number = 1; number <= MOST_FILES && (past = calloc(1, sizeof *past)); number++) {
        off_t size = size_of(own_name(file, number));
        const char *fault = size < 0 ? NULL : read_own(file, key, past);
        if (!fault) fault = consult_ranks(file, past, number);
        if (!fault && !nagrec_sort_twins(past)) fault = "does not fit in memory";
        if (number == 1) file->fault = fault ? fault : "is the record of another problem";
        bool exists = size >= 0 || file->last_borrowed == number;
        past->number = number;
        past->own_size = size > 0 ? size : 0;
        past->is_foreign = !fault && is_foreign(past, key);
        if (number == 1 && past->is_foreign && past->call_count == 0) file->fault = NAGREC_FOREIGN;
        if (exists && !fault && may_serve(past, key))
            offer(file, past);
        else
            discard(past);
        if (!exists) break;
    }
}

/* Open the first of the files that is new or empty, and return its number, or 0. */
static long open_unused(struct nagrec_file *file) {
    for (long number = file->last_borrowed + 1; number <= MOST_FILES; number++) {
        if (!*own_name(file, number)) return 0;
        bool created = open_file(file, O_RDWR | O_CREAT | O_EXCL);
        if (!created && errno != EEXIST) return 0;
        if (!created && !open_file(file, O_RDWR)) continue;
        if (keep_if_size(file, 0, created) >= NAGREC_RIVAL && !file->rival) file->rival = number;
        if (file->opened) return number;
    }
    return 0;
}

/* Open a new file, and say why the one with this number is passed over. */
static void open_new(struct nagrec_file *file, long passed_over, const char *reason) {
    struct stat status;
    struct nagrec_text old = {0};
    own_name(file, passed_over);
    nagrec_add(&old, nagrec_shown(file));
    file->number = 1;
    if (stat(own_name(file, 1), &status) == 0 && !S_ISREG(status.st_mode)) {
        /* A device such as /dev/null will do. A pipe could block, or kill the program. */
        errno = S_ISDIR(status.st_mode) ? EISDIR : ESPIPE;
        if (!S_ISCHR(status.st_mode) || !open_file(file, O_RDWR)) file->number = 0;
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
    FILE *source = fopen(rename_as(file, rank, file->past->number), "re");
    int error = errno;
    own_name(file, file->number);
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
    if (!*own_name(file, past->number) || !open_file(file, O_RDWR | O_CREAT)) {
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
    if (past->number == 1) file->fault = IN_USE;
    return false;
}
