/* As much of an MPI library of MPICH's family as the recorder asks for. STAND_IN_RANK and
 * STAND_IN_RANKS give the answers, and STAND_IN_MPI another name for the library. */
#include <stdlib.h>
#include <string.h>

static int ask(int communicator, const char *variable, int *answer) {
    if (communicator != 0x44000000 || getenv("STAND_IN_MPI")) abort();
    *answer = atoi(getenv(variable));
    return 0;
}

int PMPI_Comm_rank(int communicator, int *rank) { return ask(communicator, "STAND_IN_RANK", rank); }

int PMPI_Comm_size(int communicator, int *n) { return ask(communicator, "STAND_IN_RANKS", n); }

int PMPI_Initialized(int *flag) {
    *flag = getenv("STAND_IN_RANK") != NULL;
    return 0;
}

int PMPI_Finalized(int *flag) { return *flag = 0; }

int PMPI_Get_library_version(char *text, int *length) {
    const char *name = getenv("STAND_IN_MPI");
    *length = (int)strlen(strcpy(text, name ? name : "MPICH Version: 4.1"));
    return 0;
}
