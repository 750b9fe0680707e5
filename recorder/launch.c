/* The recorder is built without mpi.h, and so finds the library's routines by name. It calls none
 * that is collective, since other ranks may make no solve. */
#define _GNU_SOURCE
#include "launch.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "text.h"

/* MPI_COMM_WORLD and MPI_MAX_LIBRARY_VERSION_STRING in the interface that MPICH's family shares. */
enum { MPICH_WORLD = 0x44000000, VERSION_SIZE = 8192 };
/* MPI_COMM_WORLD in the binary interface of MPI 5. */
static const uintptr_t STANDARD_WORLD = 0x101;

/* ISO C has no cast from an object's address to a routine's. */
union routine {
    void *address;
    int (*flag)(int *answer);
    int (*version)(char *text, int *length);
    int (*interface)(int *major, int *minor);
    int (*by_pointer)(void *communicator, int *answer);
    int (*by_integer)(int communicator, int *answer);
};

static struct nagrec_place place;
static int64_t start_time;

int64_t nagrec_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

__attribute__((constructor)) static void note_start_time(void) { start_time = nagrec_now(); }

/* The value of the first of these variables that is set, or "". */
static const char *first_set(const char *const *names) {
    while (*names && !getenv(*names)) names++;
    return *names ? getenv(*names) : "";
}

/* A launcher that runs within another inherits its variables, so the inner ones come first. */
static const char *launcher_rank(void) {
    const char *names[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK", NULL};
    return first_set(names);
}

long nagrec_launcher_rank(void) {
    const char *text = *launcher_rank() ? launcher_rank() : getenv("SLURM_PROCID");
    long rank = text ? atol(text) : 0;
    return rank > 0 ? rank : 0;
}

static void ask_launcher(void) {
    const char *counts[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", NULL};
    const char *launches[] = {"OMPI_MCA_orte_precondition_transports", "PMIX_NAMESPACE", NULL};
    const char *launch = first_set(launches);
    place.rank = nagrec_launcher_rank();
    place.count = atol(first_set(counts));
    place.launch.id = nagrec_crc(launch, strlen(launch));
    /* Slurm's variable alone is no sign of a launch: all that a batch script runs has it. */
    place.is_hearsay = *launcher_rank() || *launch;
}

static union routine find(const char *name) {
    return (union routine){.address = dlsym(RTLD_DEFAULT, name)};
}

static bool is_running(void) {
    union routine initialized = find("PMPI_Initialized"), finalized = find("PMPI_Finalized");
    int has_begun = 0, has_ended = 1;
    if (initialized.address && finalized.address) {
        initialized.flag(&has_begun);
        finalized.flag(&has_ended);
    }
    return has_begun && !has_ended;
}

static bool has_standard_interface(void) {
    union routine get = find("PMPI_Abi_get_version");
    int major = -1, minor = -1;
    return get.address && get.interface(&major, &minor) == 0 && major > 0;
}

static bool is_like_mpich(void) {
    static char text[VERSION_SIZE + 1];
    union routine get = find("PMPI_Get_library_version");
    int length;
    return get.address && get.version(text, &length) == 0 &&
           (strstr(text, "MPICH") || strstr(text, "MVAPICH") || strstr(text, "Intel(R) MPI"));
}

/* A wrong handle would abort the job, so a library of no known family is not asked. */
static bool ask_world(const char *name, int *answer) {
    union routine ask = find(name);
    void *world = has_standard_interface() ? (void *)STANDARD_WORLD
                                           : dlsym(RTLD_DEFAULT, "ompi_mpi_comm_world");
    if (!ask.address) return false;
    if (world) return ask.by_pointer(world, answer) == 0;
    return is_like_mpich() && ask.by_integer(MPICH_WORLD, answer) == 0;
}

void nagrec_find_place(void) {
    int rank, count;
    ask_launcher();
    if (!is_running() || !ask_world("PMPI_Comm_rank", &rank) ||
        !ask_world("PMPI_Comm_size", &count))
        return;
    place.is_hearsay = false;
    /* A launcher may run many jobs of one rank, which only its variables tell apart. */
    if (count <= 1) return;
    place.rank = rank;
    place.count = count;
    /* MPICH's launchers do not name a launch, so any name is that of an outer one. */
    if (is_like_mpich()) place.launch.id = 0;
    if (place.launch.id == 0) place.launch.time = start_time;
}

const struct nagrec_place *nagrec_place(void) { return &place; }

void nagrec_note_fork(void) { place.is_hearsay = false; }
