#define _GNU_SOURCE
#include "run.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "file.h"
#include "library.h"

enum { MOST_MESSAGES = 10 };

extern int omp_in_parallel(void) __attribute__((weak));

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static char first_folder[PATH_MAX];
static struct nagrec_text stem;
static size_t folder_length;
static bool wanted, resuming, checking;
static int generation;

static struct run {
    struct nagrec_file file;
    int64_t last_id;
    atomic_size_t skipped, skipped_told, messages;
    /* How many threads have a number above 1. */
    atomic_int other_threads;
} run;

/* The program may change folder before its first solve. */
__attribute__((constructor)) static void note_first_folder(void) {
    int error = errno;
    if (!getcwd(first_folder, sizeof first_folder)) *first_folder = '\0';
    errno = error;
}

/* A signal handler may have called exit while this very thread held the mutex. */
static void at_exit(void) {
    struct timespec limit;
    clock_gettime(CLOCK_REALTIME, &limit);
    limit.tv_sec++;
    if (pthread_mutex_timedlock(&mutex, &limit) != 0) return;
    if (run.skipped != run.skipped_told)
        nagrec_say("Skipped %zu calls of OBJFUN in all", (size_t)run.skipped);
    if (run.file.opened) nagrec_finish(&run.file);
    pthread_mutex_unlock(&mutex);
}

/* The file and its lock stay the parent's. Nothing is freed, since a solve may be using it. */
static void in_child(void) {
    memset(&run, 0, sizeof run);
    pthread_mutex_init(&mutex, NULL);
    nagrec_note_fork();
    generation++;
}

static void prepare(void) {
    const char *name = getenv("NAG_COMPAT_RECORD"), *resume = getenv("NAG_COMPAT_RESUME");
    int error = errno;
    if (name && *name && nagrec_prepare_library()) {
        if (*name != '/' && *first_folder) {
            nagrec_add(&stem, first_folder);
            nagrec_add(&stem, "/");
        }
        folder_length = stem.size;
        nagrec_add(&stem, name);
        resuming = resume && *resume && strcmp(resume, "0") != 0;
        checking = resuming && strcmp(resume, "unchecked") != 0;
        wanted = !stem.failed && nagrec_prepare_text() && atexit(at_exit) == 0 &&
                 pthread_atfork(NULL, NULL, in_child) == 0;
        if (!wanted) nagrec_say("There is no memory for a record. The program goes on");
        if (wanted) nagrec_find_place();
    }
    errno = error;
}

bool nagrec_is_wanted(void) {
    pthread_once(&once, prepare);
    return wanted;
}

bool nagrec_is_checking(void) { return checking; }

int nagrec_generation(void) { return generation; }

int nagrec_thread(void) {
    static _Thread_local int number;
    if (syscall(SYS_gettid) == getpid() && !(omp_in_parallel && omp_in_parallel())) return 1;
    if (number == 0) number = 1 + ++run.other_threads;
    return number;
}

/* With a collective OBJFUN, to go on would hang the job or give a wrong answer. */
static void unlock_unless_out_of_step(void) {
    bool is_out_of_step = run.file.is_out_of_step;
    pthread_mutex_unlock(&mutex);
    if (!is_out_of_step) return;
    nagrec_say("Another process of this launch also takes itself for rank %ld, and has resumed its "
               "record. They cannot keep in step, so this one stops. Give each its own "
               "NAG_COMPAT_RECORD, or unset NAG_COMPAT_RESUME", nagrec_place()->rank);
    exit(EXIT_FAILURE);
}

struct nagrec_past *nagrec_records(const char *key) {
    pthread_mutex_lock(&mutex);
    if (!run.file.stem) {
        run.file = (struct nagrec_file){.stem = stem.bytes, .folder_length = folder_length};
        nagrec_add(&run.file.library, nagrec_last_library());
        if (resuming) nagrec_find_records(&run.file, key);
    }
    unlock_unless_out_of_step();
    return run.file.records;
}

/* The others stay in memory, since a thread may be checking one of their solves. */
static void close_other_records(void) {
    for (struct nagrec_past *past = run.file.records; past; past = past->next)
        past->closed = past != run.file.past;
}

static void take_up(struct nagrec_past *past) {
    if (run.file.opened || past->closed) return;
    past->closed = !nagrec_open_record(&run.file, past);
    if (past->closed) return;
    close_other_records();
    run.last_id = past->last_id;
    if (past->call_count == 0) return;
    nagrec_say("Resuming from %s, which holds %zu calls of OBJFUN", nagrec_shown(&run.file),
               past->call_count);
}

static bool is_by_another_library(const struct nagrec_past_solve *solve) {
    return solve->library != nagrec_library_of(nagrec_last_library());
}

bool nagrec_claim(struct nagrec_past_solve *solve) {
    pthread_mutex_lock(&mutex);
    take_up(solve->record);
    bool is_ours = !solve->record->closed && !atomic_exchange(&solve->claimed, true);
    struct nagrec_past_solve *twins = nagrec_twins(solve->record, solve->key);
    while (twins && twins->unclaimed && twins->unclaimed->claimed)
        twins->unclaimed = twins->unclaimed->twin;
    /* A program may take its two solvers from two libraries, and change only one. */
    if (is_ours && !solve->record->copy_of && is_by_another_library(solve))
        nagrec_move_to_copy(&run.file, NAGREC_FOREIGN);
    unlock_unless_out_of_step();
    return is_ours;
}

void nagrec_spare_record(const struct nagrec_past_solve *solve) {
    /* Another library's solve is only ever followed in a copy. */
    if (is_by_another_library(solve)) return;
    pthread_mutex_lock(&mutex);
    nagrec_move_to_copy(&run.file, "holds another path");
    pthread_mutex_unlock(&mutex);
}

int64_t nagrec_new_id(void) {
    pthread_mutex_lock(&mutex);
    /* A job that was killed early, or before this thread began, may be ours without this solve. */
    for (struct nagrec_past *past = run.file.records; past && !run.file.opened; past = past->next)
        if (!past->exited && (past->call_count == 0 || (past->threaded && !past->next)))
            take_up(past);
    if (!run.file.opened) {
        nagrec_open_new(&run.file);
        close_other_records();
    }
    int64_t id = ++run.last_id;
    pthread_mutex_unlock(&mutex);
    return id;
}

void nagrec_write(const struct nagrec_text *lines) {
    pthread_mutex_lock(&mutex);
    nagrec_append(&run.file, lines);
    pthread_mutex_unlock(&mutex);
}

void nagrec_note_skipped(void) { run.skipped++; }

void nagrec_note_new_call(int64_t id, size_t call) {
    size_t none = 0, skipped = run.skipped;
    if (skipped > 0 && atomic_compare_exchange_strong(&run.skipped_told, &none, skipped))
        nagrec_say("Skipped %zu calls of OBJFUN. Going on from call %zu of solve %" PRId64, skipped,
                   call, id);
}

bool nagrec_may_say(void) {
    size_t earlier = run.messages++;
    if (earlier == MOST_MESSAGES) nagrec_say("Further messages about solves are left out");
    return earlier < MOST_MESSAGES;
}
