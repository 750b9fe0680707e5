#define _GNU_SOURCE
#include "run.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "file.h"
#include "library.h"

extern int omp_in_parallel(void) __attribute__((weak));

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static char *record_name;
static int generation;

static struct run {
    struct nagrec_file file;
    bool opened;
    int64_t last_id;
    /* No outermost solve before this one is still to be resumed. */
    int64_t expected_id;
    /* Whether the solves have come in another order than the record's, or taken other paths. */
    bool strayed;
    bool parting_told;
    atomic_bool news_told;
    atomic_size_t skipped;
    size_t skipped_told;
    /* How many threads have a number above 1. */
    atomic_int other_threads;
} run;

static void tell_total_skipped(void) {
    if (run.skipped == run.skipped_told) return;
    nagrec_say("Skipped %zu calls of OBJFUN in all", (size_t)run.skipped);
}

/* A signal handler may have called exit while this very thread held the mutex. */
static void at_exit(void) {
    struct timespec limit;
    clock_gettime(CLOCK_REALTIME, &limit);
    limit.tv_sec++;
    if (pthread_mutex_timedlock(&mutex, &limit) != 0) return;
    if (run.opened) {
        tell_total_skipped();
        nagrec_finish(&run.file);
    }
    pthread_mutex_unlock(&mutex);
}

/* The file and its lock stay the parent's. Nothing is freed, since a solve may be using it. */
static void in_child(void) {
    memset(&run, 0, sizeof run);
    pthread_mutex_init(&mutex, NULL);
    generation++;
}

static void prepare(void) {
    const char *name = getenv("NAG_COMPAT_RECORD");
    int error = errno;
    if (name && *name && nagrec_prepare_library()) {
        if (nagrec_prepare_text() && atexit(at_exit) == 0 &&
            pthread_atfork(NULL, NULL, in_child) == 0)
            record_name = strdup(name);
        if (!record_name) nagrec_say("There is no memory for a record. The program goes on");
    }
    errno = error;
}

bool nagrec_is_wanted(void) {
    pthread_once(&once, prepare);
    return record_name != NULL;
}

int nagrec_generation(void) { return generation; }

int nagrec_thread(void) {
    static _Thread_local int number;
    if (syscall(SYS_gettid) == getpid() && !(omp_in_parallel && omp_in_parallel())) return 1;
    if (number == 0) number = 1 + ++run.other_threads;
    return number;
}

static void open_record(const char *key) {
    const char *resume = getenv("NAG_COMPAT_RESUME");
    const struct nagrec_past *past = &run.file.past;
    nagrec_open(&run.file, record_name, resume && *resume && strcmp(resume, "0") != 0, key);
    run.opened = true;
    run.last_id = past->last_id;
    run.expected_id = 1;
    if (past->solve_count == 0) return;
    nagrec_say("Resuming from %s, which holds %zu calls of OBJFUN", run.file.name.bytes,
               past->call_count);
    if (past->command != run.file.command && !run.file.has_rival)
        nagrec_say("The command line is not the recorded one. If OBJFUN now gives other values, "
                   "stop the program and start a new record");
}

/* The outermost solve that would come next in the record's order, or NULL. */
static const struct nagrec_past_solve *expected_solve(void) {
    const struct nagrec_past *past = &run.file.past;
    for (; run.expected_id <= past->last_id; run.expected_id++) {
        const struct nagrec_past_solve *solve = past->solves[run.expected_id];
        if (solve && !solve->dropped && !solve->claimed && solve->outer_id == 0) return solve;
    }
    return NULL;
}

/* A program may solve with the same arguments many times, on data that only OBJFUN sees. Then the
 * order of the solves is all that tells them apart, and threads do not keep to one. A record
 * in which a second thread has yet to appear does not show whether the program has such twins. */
static bool order_is_in_doubt(void) {
    const struct nagrec_past *past = &run.file.past;
    bool has_twins = past->group_count < past->solve_count;
    bool threaded = past->greatest_thread > 1 || run.other_threads > 0;
    bool too_early = threaded && past->least_thread == past->greatest_thread;
    return run.file.has_rival || too_early || (has_twins && (threaded || run.strayed));
}

static struct nagrec_past_solve *claim(struct nagrec_past_solve **link) {
    struct nagrec_past_solve *solve = *link;
    *link = solve->twin;
    solve->claimed = true;
    return solve;
}

struct nagrec_place nagrec_enter(const char *key, const struct nagrec_place *outer) {
    struct nagrec_place place = {0};
    pthread_mutex_lock(&mutex);
    if (!run.opened) open_record(key);
    struct nagrec_twins *twins = nagrec_find_twins(&run.file.past, key);
    struct nagrec_past_solve *next = twins && (!outer || outer->past) ? twins->first : NULL;
    if (!outer && next != expected_solve()) run.strayed = true;
    if (next && order_is_in_doubt())
        place.candidates = twins;
    else if (next)
        place.past = claim(&twins->first);
    place.id = place.past ? place.past->id : ++run.last_id;
    pthread_mutex_unlock(&mutex);
    return place;
}

struct nagrec_past_solve *nagrec_identify(struct nagrec_twins *candidates,
                                          const struct nagrec_text *calls) {
    struct nagrec_past_solve **best = NULL;
    pthread_mutex_lock(&mutex);
    for (struct nagrec_past_solve **link = &candidates->first; *link; link = &(*link)->twin) {
        const struct nagrec_text *known = &(*link)->calls;
        size_t size = known->size < calls->size ? known->size : calls->size;
        if (calls->failed || (size > 0 && memcmp(known->bytes, calls->bytes, size) != 0)) continue;
        if (!best || known->size > (*best)->calls.size) best = link;
        if (size == calls->size) break;
    }
    struct nagrec_past_solve *solve = best ? claim(best) : NULL;
    pthread_mutex_unlock(&mutex);
    return solve;
}

void nagrec_write(const struct nagrec_text *lines) {
    pthread_mutex_lock(&mutex);
    nagrec_append(&run.file, lines);
    pthread_mutex_unlock(&mutex);
}

void nagrec_note_skipped(void) { run.skipped++; }

void nagrec_note_new_call(int64_t id, size_t call) {
    if (run.skipped == 0 || run.news_told || atomic_exchange(&run.news_told, true)) return;
    pthread_mutex_lock(&mutex);
    run.skipped_told = run.skipped;
    nagrec_say("Skipped %zu calls of OBJFUN. Going on from call %zu of solve %" PRId64,
               run.skipped_told, call, id);
    pthread_mutex_unlock(&mutex);
}

void nagrec_note_parting(int64_t id, size_t call) {
    pthread_mutex_lock(&mutex);
    if (!run.parting_told)
        nagrec_say("Solve %" PRId64 " leaves the recorded path at call %zu", id, call);
    run.parting_told = run.strayed = true;
    pthread_mutex_unlock(&mutex);
}
