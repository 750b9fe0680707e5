/* Writing to a record. Each line reaches the system at once, which is proof against a kill. The
 * sync that is proof against a power cut costs a thousand times more, and so goes by the clock. */
#define _XOPEN_SOURCE 700
#include "file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "library.h"

/* A sync follows the last by a second, or by this many times as long as that took. */
enum { SYNC_MILLISECONDS = 1000, SYNC_PATIENCE = 20 };
/* Linux's own number for a missing call. It has no name in C, but Cray's DVS gives it. */
enum { KERNEL_ENOTSUPP = 524 };

const char *nagrec_shown(const struct nagrec_file *file) {
    return file->name.failed ? "" : file->name.bytes + file->folder_length;
}

void nagrec_give_up(struct nagrec_file *file, int error) {
    if (file->failed) return;
    file->failed = true;
    nagrec_say("The record %s cannot be written: %s. The program goes on unrecorded",
               nagrec_shown(file), strerror(error));
}

static int64_t milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static bool is_unsupported(int error) {
    return error == EINVAL || error == ENOTSUP || error == ENOSYS || error == KERNEL_ENOTSUPP;
}

static void sync_now(struct nagrec_file *file) {
    int64_t start = milliseconds();
    if (fdatasync(file->descriptor) != 0 && !is_unsupported(errno) && errno != EINTR)
        nagrec_give_up(file, errno);
    int64_t end = milliseconds(), pause = SYNC_PATIENCE * (end - start);
    file->sync_time = end + (pause > SYNC_MILLISECONDS ? pause : SYNC_MILLISECONDS);
}

static void write_all(struct nagrec_file *file, const struct nagrec_text *text) {
    if (text->failed) nagrec_give_up(file, ENOMEM);
    /* A write beyond the limit of `ulimit -f` would kill the program with SIGXFSZ. */
    if (text->size > file->room) nagrec_give_up(file, EFBIG);
    for (size_t done = 0; done < text->size && !file->failed;) {
        ssize_t written = write(file->descriptor, text->bytes + done, text->size - done);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            nagrec_give_up(file, written == 0 ? ENOSPC : errno);
    }
    file->room -= text->size;
}

static uint64_t room_after(off_t size) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return UINT64_MAX;
    return limit.rlim_cur > (rlim_t)size ? limit.rlim_cur - (rlim_t)size : 0;
}

/* Cut the file to this size, and give it a signature if it is empty. */
static void cut(struct nagrec_file *file, off_t size) {
    file->room = room_after(size);
    if (ftruncate(file->descriptor, size) != 0 && errno != EINVAL) nagrec_give_up(file, errno);
    if (size > 0) return;
    char signature[] = NAGREC_SIGNATURE;
    write_all(file, &(struct nagrec_text){.bytes = signature, .size = strlen(signature)});
}

/* Add a run line with these fields. An editor may have left the last line without its end. */
static void add_run_line(struct nagrec_file *file, const char *fields) {
    const struct nagrec_launch *launch = &nagrec_place()->launch;
    struct nagrec_text lines = {0};
    off_t size = lseek(file->descriptor, 0, SEEK_END);
    char last;
    if (size > 0 && pread(file->descriptor, &last, 1, size - 1) == 1 && last != '\n')
        nagrec_add(&lines, "\n");
    size_t line_start = lines.size;
    nagrec_add(&lines, "run");
    nagrec_integer_field(&lines, "launch", launch->id);
    if (launch->time) nagrec_integer_field(&lines, "time", nagrec_now());
    if (file->rival) nagrec_integer_field(&lines, "rival", file->rival);
    nagrec_add(&lines, fields);
    nagrec_seal(&lines, line_start);
    write_all(file, &lines);
    free(lines.bytes);
}

/* A file changes only when there is something to add to it. */
static void start(struct nagrec_file *file) {
    file->started = true;
    file->sync_time = milliseconds() + SYNC_MILLISECONDS;
    cut(file, file->kept);
    add_run_line(file, nagrec_last_library());
}

/* The first run line hides the copy from the other ranks of this launch. The last shows that it is
 * whole, so that it may take the place of its original. */
void nagrec_copy(struct nagrec_file *file, FILE *source, off_t size, long original) {
    char block[4096];
    cut(file, 0);
    add_run_line(file, " copy=0");
    size -= fgets(block, sizeof block, source) ? ftello(source) : 0;
    for (; size > 0 && !file->failed; size -= (off_t)sizeof block) {
        size_t length = size < (off_t)sizeof block ? (size_t)size : sizeof block;
        if (fread(block, 1, length, source) != length) nagrec_give_up(file, EIO);
        write_all(file, &(struct nagrec_text){.bytes = block, .size = length});
    }
    snprintf(block, sizeof block, " copy=%ld%s", original,
             file->library.failed ? "" : file->library.bytes);
    add_run_line(file, block);
    file->kept = lseek(file->descriptor, 0, SEEK_END);
    file->started = false;
}

void nagrec_append(struct nagrec_file *file, const struct nagrec_text *lines) {
    if (file->failed) return;
    if (!file->started) start(file);
    write_all(file, lines);
    if (!file->failed && milliseconds() >= file->sync_time) sync_now(file);
}

void nagrec_finish(struct nagrec_file *file) {
    bool is_unchanged = !file->started && file->past && file->kept == file->past->size;
    if (is_unchanged && file->past->exited) return;
    struct nagrec_text line = {0};
    nagrec_add(&line, "exit");
    nagrec_seal(&line, 0);
    nagrec_append(file, &line);
    free(line.bytes);
    if (!file->failed) sync_now(file);
}
