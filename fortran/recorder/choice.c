/* Which file a process records in: never one that holds anything, unless it can resume from it.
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

enum { MOST_FILES = 1000000 };

/* How well a record fits the run, from worst to best. */
enum fit { FITS_NOT, FITS_PROBLEM, FITS_COMMAND };

static long mpi_rank(void) {
    static const char *const variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                            "SLURM_PROCID"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *rank = getenv(variables[i]);
        if (rank) return strtol(rank, NULL, 10);
    }
    return 0;
}

/* Only a checksum is kept, since the arguments may be private. The program's name is left out. */
static int64_t command_checksum(void) {
    char words[4096] = "";
    int descriptor = open("/proc/self/cmdline", O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return 0;
    ssize_t size = read(descriptor, words, sizeof words - 1);
    close(descriptor);
    return size > 0 ? nagrec_crc(words + strlen(words), (size_t)size - strlen(words)) : 0;
}

/* Give the file the k-th name, and return that. It is "" if memory ran out. */
static const char *rename_as(struct nagrec_file *file, const char *name, int k) {
    file->name.size = 0;
    nagrec_add(&file->name, name);
    if (mpi_rank() > 0) {
        nagrec_add(&file->name, ".rank");
        nagrec_add_integer(&file->name, mpi_rank());
    }
    if (k > 1) {
        nagrec_add(&file->name, ".run");
        nagrec_add_integer(&file->name, k);
    }
    return file->name.failed ? "" : file->name.bytes;
}

static bool exists(struct nagrec_file *file, const char *name, int k) {
    return k <= MOST_FILES && access(rename_as(file, name, k), F_OK) == 0;
}

/* A program whose standard output is closed must not find the record in its place. */
static bool open_stream(struct nagrec_file *file, int flags) {
    int first = open(file->name.bytes, O_RDWR | O_APPEND | O_CLOEXEC | O_NOCTTY | flags, 0666);
    if (first < 0) return false;
    int descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(first);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (descriptor >= 0 && !file->stream) close(descriptor);
    return file->stream != NULL;
}

static void close_stream(struct nagrec_file *file) {
    if (file->stream) fclose(file->stream);
    file->stream = NULL;
    nagrec_free_past(&file->past);
}

/* Some file systems have no locks. `otherwise` is the answer there. */
static bool lock(struct nagrec_file *file, bool otherwise) {
    if (lockf(fileno(file->stream), F_TLOCK, 0) == 0) return true;
    return otherwise && errno != EACCES && errno != EAGAIN;
}

/* Read the file, and leave it open. `fault` says why it does not fit. */
static enum fit examine(struct nagrec_file *file, const char *key, bool locking,
                        const char **fault) {
    *fault = "cannot be opened for writing";
    if (!open_stream(file, 0)) return FITS_NOT;
    *fault = "is in use by another process";
    if (locking && !lock(file, true)) return FITS_NOT;
    *fault = nagrec_read_past(file->stream, &file->past);
    if (*fault) return FITS_NOT;
    *fault = "is the record of another problem";
    if (file->past.solve_count > 0 && !nagrec_find_twins(&file->past, key)) return FITS_NOT;
    bool same_command = file->past.solve_count > 0 && file->past.command == file->command;
    return same_command ? FITS_COMMAND : FITS_PROBLEM;
}

/* The best fit among several files, whether they are in use or not. */
static enum fit survey(struct nagrec_file *file, const char *name, const char *key) {
    int counts[FITS_COMMAND + 1] = {0};
    for (int k = 1; exists(file, name, k); k++) {
        const char *fault;
        counts[examine(file, key, false, &fault)]++;
        close_stream(file);
    }
    file->has_rival = counts[FITS_COMMAND] != 1 && counts[FITS_COMMAND] + counts[FITS_PROBLEM] > 1;
    return counts[FITS_COMMAND] > 0 ? FITS_COMMAND : FITS_PROBLEM;
}

/* If no file will do, `fault` says what is wrong with the first. */
static bool open_to_resume(struct nagrec_file *file, const char *name, const char *key,
                           const char **fault) {
    enum fit wanted = exists(file, name, 2) ? survey(file, name, key) : FITS_PROBLEM;
    for (int k = 1; exists(file, name, k); k++) {
        const char *this_fault;
        if (examine(file, key, true, &this_fault) >= wanted) return true;
        close_stream(file);
        if (k == 1) *fault = this_fault;
    }
    file->has_rival = false;
    return false;
}

/* Open the first of the files that is new or empty, and return its number, or 0. */
static int open_new(struct nagrec_file *file, const char *name) {
    for (int k = 1; k <= MOST_FILES && *rename_as(file, name, k); k++) {
        bool created = open_stream(file, O_CREAT | O_EXCL);
        if (!created && errno != EEXIST) return 0;
        struct stat status;
        if ((created || open_stream(file, 0)) && lock(file, created) &&
            fstat(fileno(file->stream), &status) == 0 && status.st_size == 0)
            return k;
        close_stream(file);
    }
    return 0;
}

void nagrec_open(struct nagrec_file *file, const char *name, bool resume, const char *key) {
    const char *fault = "exists (NAG_COMPAT_RESUME=1 resumes from a record)";
    struct stat status;
    file->command = command_checksum();
    if (stat(rename_as(file, name, 1), &status) == 0 && !S_ISREG(status.st_mode)) {
        /* A device such as /dev/null will do. A pipe could block, or kill the program. */
        errno = S_ISDIR(status.st_mode) ? EISDIR : ESPIPE;
        if (!S_ISCHR(status.st_mode) || !open_stream(file, 0)) nagrec_give_up(file, errno);
        return;
    }
    if (resume && open_to_resume(file, name, key, &fault)) return;
    int k = open_new(file, name);
    if (k == 0) nagrec_give_up(file, errno);
    if (k <= 1) return;
    int first_length = (int)(strrchr(file->name.bytes, '.') - file->name.bytes);
    nagrec_say("%.*s %s, and is left as it is. This run is recorded in %s", first_length,
               file->name.bytes, fault, file->name.bytes);
}
