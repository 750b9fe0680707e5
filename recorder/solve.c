/* Every entry point here leaves errno as it was, since the program may be about to read it. */
#include "solve.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

/* Solves are on the heap, so that this stays valid if a callback leaves by longjmp. */
static _Thread_local struct nagrec_solve *current;

struct nagrec_solve *nagrec_current(void) { return current; }

/* A solve that a forked child has inherited is the parent's to record. */
static bool is_ours(const struct nagrec_solve *solve) {
    return solve->generation == nagrec_generation();
}

static void start_line(struct nagrec_solve *solve, const char *words) {
    solve->line.size = 0;
    nagrec_add_integer(&solve->line, solve->id);
    nagrec_add(&solve->line, words);
}

/* Finish the line with these fields, if any. */
static void send_line(struct nagrec_solve *solve, const struct nagrec_text *fields) {
    if (fields) nagrec_add_bytes(&solve->line, fields->bytes, fields->size);
    solve->line.failed |= fields && fields->failed;
    nagrec_seal(&solve->line, 0);
    if (is_ours(solve)) nagrec_write(&solve->line);
}

struct nagrec_solve *nagrec_new_solve(const nagrec_int *n, nagrec_callback *objfun,
                                      nagrec_callback *monitor, const nagrec_int *ifail) {
    /* A call that checks a record is no part of it, and nor are the solves within that call. */
    if (!nagrec_is_wanted() || (current && current->in_check)) return NULL;
    int error = errno;
    struct nagrec_solve *solve = malloc(sizeof *solve);
    double *x = calloc(nagrec_count(n, 0) + 1, sizeof *x);
    if (!solve || !x) {
        nagrec_say("There is no memory to record a solve. The program goes on");
        free(solve);
        free(x);
        errno = error;
        return NULL;
    }
    *solve = (struct nagrec_solve){.objfun = objfun, .monitor = monitor, .n = nagrec_count(n, 0),
                                   .generation = nagrec_generation(), .entry_errno = error,
                                   .previous = current, .x = x};
    if (current && is_ours(current)) solve->outer = current->in_objfun ? current : current->outer;
    nagrec_integer_field(&solve->fields, "thread", nagrec_thread());
    nagrec_integers_field(&solve->fields, "ifail", ifail, 1);
    return solve;
}

static const char *key_of(const struct nagrec_solve *solve) {
    return solve->opening.failed ? "" : strstr(solve->opening.bytes, " routine=");
}

/* Follow a recorded solve or, with NULL, be a new one. */
static void place(struct nagrec_solve *solve, struct nagrec_past_solve *past) {
    solve->past = past;
    solve->id = past ? past->id : nagrec_new_id();
    if (past) return;
    start_line(solve, " begin");
    send_line(solve, &solve->opening);
}

void nagrec_begin(struct nagrec_solve *solve) {
    const struct nagrec_solve *outer = solve->outer;
    if (outer) {
        nagrec_integer_field(&solve->fields, "outer_solve", outer->id);
        nagrec_integer_field(&solve->fields, "outer_call", (int64_t)outer->calls + 1);
        nagrec_reals_field(&solve->fields, "outer_x", outer->x, outer->n);
    }
    solve->opening = solve->fields;
    solve->fields = (struct nagrec_text){0};
    /* If it may be in a record, the choice waits for the solver's first call. */
    const struct nagrec_past *past = nagrec_records(key_of(solve));
    while (past && !nagrec_twins(past, key_of(solve))) past = past->next;
    if (!past || (outer && !outer->past)) place(solve, NULL);
    current = solve;
    errno = solve->entry_errno;
}

/* OBJFUN may read its data when NSTATE = 1, so the first real call has that, and no other. */
static void call_objfun(struct nagrec_solve *solve, const double *x, double *f,
                        nagrec_int *inform) {
    int64_t nstate = 0;
    nagrec_set(&nstate, !solve->has_called);
    /* An OBJFUN may, wrongly, change X. */
    memmove(solve->x, x, solve->n * sizeof *x);
    solve->has_called = solve->in_objfun = true;
    if (solve->nstate)
        ((nagrec_e05jbf_objfun *)solve->objfun)(solve->size, x, f, &nstate, solve->iuser,
                                                solve->ruser, inform);
    else
        ((nagrec_e04jcf_objfun *)solve->objfun)(solve->size, x, f, solve->iuser, solve->ruser,
                                                inform);
    solve->in_objfun = false;
    current = solve;
}

static bool call_to_check(const double *x, double *f) {
    int64_t inform = 0;
    *f = NAN;
    current->in_check = true;
    call_objfun(current, memcpy(current->x, x, current->n * sizeof *x), f, &inform);
    current->in_check = false;
    return nagrec_get(&inform, 0) >= 0;
}

/* Whether the record goes on beyond where the solve has got to. */
static bool is_replaying(const struct nagrec_solve *solve) {
    const struct nagrec_past_solve *past = solve->past;
    return past && is_ours(solve) && (solve->calls < past->count || past->outputs);
}

/* What the record has beyond this point stays in the file, but no longer counts. If the next call
 * has just been made again, the solves within it still do. */
static void rewind_record(struct nagrec_solve *solve, bool is_made_again) {
    int error = errno;
    solve->past = NULL;
    start_line(solve, " rewind");
    nagrec_integer_field(&solve->line, "calls", (int64_t)solve->calls);
    if (is_made_again) nagrec_integer_field(&solve->line, "within", (int64_t)solve->calls + 1);
    send_line(solve, NULL);
    errno = error;
}

/* A solver that asks for another point after the same values is not the one that made the record,
 * whatever its name. */
static void leave_path(struct nagrec_solve *solve) {
    if (solve->calls < solve->past->usable) {
        if (nagrec_may_say())
            nagrec_say("Solve %" PRId64 " leaves the recorded path at call %zu", solve->id,
                       solve->calls + 1);
        nagrec_spare_record(solve->past);
    }
    rewind_record(solve, false);
}

/* Whether a recorded call that had to be made again has gone as it did before. */
static bool is_as_recorded(const struct nagrec_solve *solve, const double *f,
                           const nagrec_int *inform) {
    const struct nagrec_past_solve *past = solve->past;
    return memcmp(f, &nagrec_call(past, solve->calls)->f, sizeof *f) == 0 &&
           (nagrec_get(inform, 0) < 0) == (solve->calls >= past->unstopped);
}

static void record_call(struct nagrec_solve *solve, const double *f, const nagrec_int *inform) {
    int error = errno;
    start_line(solve, " ");
    nagrec_add_integer(&solve->line, (int64_t)solve->calls);
    nagrec_add(&solve->line, " ");
    nagrec_add_reals(&solve->line, f, 1, 1, ' ');
    nagrec_add(&solve->line, " ");
    nagrec_add_reals(&solve->line, solve->x, solve->n, 1, ' ');
    /* Only a request to stop has a meaning. */
    if (nagrec_get(inform, 0) < 0) nagrec_integers_field(&solve->line, "inform", inform, 1);
    send_line(solve, NULL);
    errno = error;
}

void nagrec_objfun(const nagrec_int *n, const double *x, double *f, const nagrec_int *nstate,
                   nagrec_int *iuser, double *ruser, nagrec_int *inform) {
    struct nagrec_solve *solve = current;
    int error = errno;
    solve->size = n, solve->nstate = nstate, solve->iuser = iuser, solve->ruser = ruser;
    if (!solve->id) place(solve, nagrec_choose(key_of(solve), x, call_to_check));
    bool is_on_path = is_replaying(solve) && nagrec_was_at(solve->past, solve->calls, x);
    if (is_on_path && solve->calls < solve->past->usable) {
        memcpy(f, &nagrec_call(solve->past, solve->calls++)->f, sizeof *f);
        nagrec_set(inform, 0);
        nagrec_note_skipped();
        errno = error;
        return;
    }
    if (is_replaying(solve) && !is_on_path) leave_path(solve);
    nagrec_note_new_call(solve->id, solve->calls + 1);
    errno = error;
    call_objfun(solve, x, f, inform);
    bool is_new = !is_on_path || !is_as_recorded(solve, f, inform);
    if (is_new && is_on_path) rewind_record(solve, true);
    solve->calls++;
    if (is_new) record_call(solve, f, inform);
}

void nagrec_monitor_returned(struct nagrec_solve *solve) {
    current = solve;
    solve->monitored++;
}

void nagrec_monitor_line(struct nagrec_solve *solve, const nagrec_int *inform) {
    int error = errno;
    const struct nagrec_past_solve *past = solve->past;
    bool stops = nagrec_get(inform, 0) < 0;
    bool is_known = is_replaying(solve) || (past && solve->monitored <= past->monitored &&
                                            solve->calls == past->count && !stops);
    if (solve->id && !is_known) {
        start_line(solve, " monitor");
        nagrec_integer_field(&solve->line, "number", solve->monitored);
        nagrec_integer_field(&solve->line, "calls", (int64_t)solve->calls);
        if (stops) nagrec_integers_field(&solve->fields, "inform", inform, 1);
        send_line(solve, &solve->fields);
    }
    solve->fields.size = 0;
    errno = error;
}

/* A solve that ends within its record has contradicted nothing there, and so changes nothing. */
void nagrec_end(struct nagrec_solve *solve) {
    int error = errno;
    if (!solve->id) place(solve, nagrec_choose(key_of(solve), NULL, NULL));
    if (!is_replaying(solve)) {
        start_line(solve, " end");
        send_line(solve, &solve->fields);
    } else if (solve->calls < solve->past->count && nagrec_may_say()) {
        nagrec_say("Solve %" PRId64 " ends after %zu of its %zu recorded calls, which are all kept",
                   solve->id, solve->calls, solve->past->count);
    }
    current = solve->previous;
    free(solve->fields.bytes);
    free(solve->opening.bytes);
    free(solve->line.bytes);
    free(solve->x);
    free(solve);
    errno = error;
}
