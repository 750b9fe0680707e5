/* Which of the files of one name a run may resume from, and in what order it tries them. */
#define _XOPEN_SOURCE 700
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"
#include "library.h"
#include "lock.h"
#include "ranks.h"
#include "twins.h"

/* The size of a regular file, or -1. */
static off_t size_of(const char *name) {
    struct stat status;
    return stat(name, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

static const char *read_own(struct nagrec_file *file, const char *key, struct nagrec_past *past) {
    if (!nagrec_open_file(file, O_RDONLY)) return "cannot be read";
    enum nagrec_holder holder = nagrec_holder(file->descriptor);
    close(file->descriptor);
    if (holder == NAGREC_STRANGER || holder == NAGREC_RIVAL) return NAGREC_IN_USE;
    const char *fault = nagrec_read_past(file->name.bytes, (struct nagrec_launch){0}, past);
    if (holder != NAGREC_RESUMING_RIVAL) return fault;
    file->is_out_of_step |= nagrec_twins(past, key) != NULL;
    return NAGREC_IN_USE;
}

/* Name the file of the next other rank that has one, and return that rank, or -1. */
static long next_rank(struct nagrec_file *file, long rank, long number) {
    const struct nagrec_place *place = nagrec_place();
    while (++rank < place->count || (place->count <= 0 && rank < NAGREC_MOST_FILES)) {
        if (rank == place->rank) continue;
        if (size_of(nagrec_rename_as(file, rank, number)) >= 0) return rank;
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
        file->fault = "was made in a launch whose processes shared one rank";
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
    for (long number = 1; number <= NAGREC_MOST_FILES; number++) {
        struct nagrec_past *past = calloc(1, sizeof *past);
        if (!past) break;
        off_t size = size_of(nagrec_own_name(file, number));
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
