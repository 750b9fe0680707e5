/* Every entry point here leaves errno as it was, since the program may be about to read it. */
#include "solve.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Solves are on the heap, so that this stays valid if a callback leaves by longjmp. */
static _Thread_local struct nagrec_solve *current;

struct nagrec_solve *nagrec_current(void) { return current; }

/* A solve that a forked child has inherited is the parent's to record. */
static bool is_ours(const struct nagrec_solve *solve) {
    return solve->generation == nagrec_generation();
}

static void start_line(struct nagrec_solve *solve, int64_t id, const char *words) {
    solve->line.size = 0;
    nagrec_add_integer(&solve->line, id);
    nagrec_add(&solve->line, words);
}

/* Write lines, or hold them in the solve that is still to be identified. */
static void deliver(struct nagrec_solve *solve, const struct nagrec_text *lines) {
    if (!is_ours(solve)) return;
    while (solve && !solve->place.candidates) solve = solve->outer;
    if (solve && !lines->failed)
        nagrec_add_bytes(&solve->held, lines->bytes, lines->size);
    else
        nagrec_write(lines);
}

static void send_line(struct nagrec_solve *solve) {
    nagrec_seal(&solve->line, 0);
    deliver(solve, &solve->line);
}

static void add_fields(struct nagrec_solve *solve) {
    nagrec_add_bytes(&solve->line, solve->fields.bytes, solve->fields.size);
    solve->line.failed |= solve->fields.failed;
}

struct nagrec_solve *nagrec_new_solve(const nagrec_int *n, nagrec_callback *objfun,
                                      nagrec_callback *monitor, const nagrec_int *ifail) {
    if (!nagrec_is_wanted()) return NULL;
    int error = errno;
    struct nagrec_solve *solve = malloc(sizeof *solve);
    struct nagrec_call *call = calloc(nagrec_count(n, 0) + 2, sizeof(double));
    if (!solve || !call) {
        nagrec_say("There is no memory to record a solve. The program goes on");
        free(solve);
        free(call);
        errno = error;
        return NULL;
    }
    *solve = (struct nagrec_solve){.objfun = objfun, .monitor = monitor, .n = nagrec_count(n, 0),
                                   .generation = nagrec_generation(), .entry_errno = error,
                                   .previous = current, .call = call};
    if (current && is_ours(current)) solve->outer = current->in_objfun ? current : current->outer;
    nagrec_integer_field(&solve->fields, "thread", nagrec_thread());
    nagrec_integers_field(&solve->fields, "ifail", ifail, 1);
    return solve;
}

void nagrec_begin(struct nagrec_solve *solve) {
    struct nagrec_text *fields = &solve->fields;
    const struct nagrec_solve *outer = solve->outer;
    if (outer) {
        nagrec_integer_field(fields, "outer_solve", outer->place.id);
        nagrec_integer_field(fields, "outer_call", (int64_t)outer->calls + 1);
        nagrec_reals_field(fields, "outer_x", outer->call->x, outer->n);
    }
    const char *key = fields->failed ? "" : strstr(fields->bytes, " routine=");
    solve->place = nagrec_enter(key, outer ? &outer->place : NULL);
    if (!solve->place.past) {
        start_line(solve, solve->place.id, " begin");
        add_fields(solve);
        send_line(solve);
    }
    fields->size = 0;
    current = solve;
    errno = solve->entry_errno;
}

/* The first 2n + 1 calls of either method move along the axes, and two more leave them. */
static size_t calls_to_identify(const struct nagrec_solve *solve) { return 2 * solve->n + 3; }

/* Become the recorded solve that began with the same calls. If there is none, or it has nothing
 * more to give, stay a new solve in its place. */
static void identify(struct nagrec_solve *solve) {
    struct nagrec_past_solve *past = nagrec_identify(solve->place.candidates, &solve->probes);
    solve->place.candidates = NULL;
    if (past && past->count >= solve->calls) {
        solve->place = (struct nagrec_place){.id = past->id, .past = past};
        return;
    }
    deliver(solve, &solve->held);
    if (!past) return;
    start_line(solve, past->id, " drop");
    send_line(solve);
}

/* Whether the record goes on beyond where the solve has got to. */
static bool is_replaying(const struct nagrec_solve *solve) {
    const struct nagrec_past_solve *past = solve->place.past;
    return past && is_ours(solve) && (solve->calls < past->count || past->outputs);
}

/* What the record has beyond this point stays in the file, but no longer counts. */
static void leave_path(struct nagrec_solve *solve) {
    nagrec_note_parting(solve->place.id, solve->calls + 1);
    solve->place.past = NULL;
    start_line(solve, solve->place.id, " rewind");
    nagrec_integer_field(&solve->line, "calls", (int64_t)solve->calls);
    send_line(solve);
}

static const struct nagrec_call *recorded_call(const struct nagrec_solve *solve, const double *x) {
    const struct nagrec_past_solve *past = solve->place.past;
    if (solve->calls >= past->count) return NULL;
    const struct nagrec_call *call =
        (const void *)(past->calls.bytes + solve->calls * nagrec_call_size(solve->n));
    return memcmp(call->x, x, solve->n * sizeof *x) == 0 ? call : NULL;
}

bool nagrec_recall(struct nagrec_solve *solve, const double *x, double *f, nagrec_int *inform) {
    int error = errno;
    if (is_replaying(solve)) {
        const struct nagrec_call *call = recorded_call(solve, x);
        if (call) {
            memcpy(f, &call->f, sizeof *f);
            nagrec_set(inform, call->inform);
            solve->calls++;
            nagrec_note_skipped();
            return true;
        }
        leave_path(solve);
    }
    if (!solve->place.candidates) nagrec_note_new_call(solve->place.id, solve->calls + 1);
    /* An OBJFUN may, wrongly, change X. */
    memcpy(solve->call->x, x, solve->n * sizeof *x);
    solve->in_objfun = true;
    errno = error;
    return false;
}

void nagrec_answered(struct nagrec_solve *solve, const double *f, const nagrec_int *inform) {
    int error = errno;
    struct nagrec_call *call = solve->call;
    current = solve;
    solve->in_objfun = false;
    solve->calls++;
    solve->paid++;
    /* Only a request to stop has a meaning, and F need not be set then. */
    call->inform = nagrec_get(inform, 0) < 0 ? nagrec_get(inform, 0) : 0;
    memcpy(&call->f, f, sizeof *f);

    start_line(solve, solve->place.id, " ");
    nagrec_add_integer(&solve->line, (int64_t)solve->calls);
    nagrec_add(&solve->line, " ");
    nagrec_add_reals(&solve->line, &call->f, 1, 1, ' ');
    nagrec_add(&solve->line, " ");
    nagrec_add_reals(&solve->line, call->x, solve->n, 1, ' ');
    if (call->inform < 0) nagrec_integer_field(&solve->line, "inform", call->inform);
    send_line(solve);

    if (solve->place.candidates && is_ours(solve)) {
        nagrec_add_bytes(&solve->probes, call, nagrec_call_size(solve->n));
        if (solve->calls == calls_to_identify(solve)) identify(solve);
    }
    errno = error;
}

void nagrec_monitor_returned(struct nagrec_solve *solve) {
    current = solve;
    solve->monitored++;
}

void nagrec_monitor_line(struct nagrec_solve *solve, const nagrec_int *inform) {
    int error = errno;
    const struct nagrec_past_solve *past = solve->place.past;
    bool is_known = is_replaying(solve) || (past && solve->monitored <= past->monitored &&
                                            solve->calls == past->count);
    if (!is_known) {
        start_line(solve, solve->place.id, " monitor");
        nagrec_integer_field(&solve->line, "number", solve->monitored);
        nagrec_integer_field(&solve->line, "calls", (int64_t)solve->calls);
        add_fields(solve);
        if (nagrec_get(inform, 0) < 0) nagrec_integers_field(&solve->line, "inform", inform, 1);
        send_line(solve);
    }
    solve->fields.size = 0;
    errno = error;
}

static bool ends_as_recorded(const struct nagrec_solve *solve) {
    const struct nagrec_past_solve *past = solve->place.past;
    return past && past->outputs && solve->calls == past->count && !solve->fields.failed &&
           strcmp(past->outputs, solve->fields.bytes) == 0;
}

void nagrec_end(struct nagrec_solve *solve) {
    int error = errno;
    if (solve->place.candidates && is_ours(solve)) identify(solve);
    if (!ends_as_recorded(solve)) {
        if (is_replaying(solve)) leave_path(solve);
        start_line(solve, solve->place.id, " end");
        add_fields(solve);
        send_line(solve);
    }
    current = solve->previous;
    free(solve->fields.bytes);
    free(solve->line.bytes);
    free(solve->probes.bytes);
    free(solve->held.bytes);
    free(solve->call);
    free(solve);
    errno = error;
}
