#include "ranks.h"

#include <stdlib.h>
#include <string.h>

/* The value of the first of these variables that is set, or "". */
static const char *first_set(const char *const *names) {
    while (*names && !getenv(*names)) names++;
    return *names ? getenv(*names) : "";
}

long nagrec_rank(void) {
    const char *names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID", NULL};
    long rank = atol(first_set(names));
    return rank > 0 ? rank : 0;
}

long nagrec_rank_count(void) {
    const char *names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", NULL};
    return atol(first_set(names));
}

int64_t nagrec_launch(void) {
    const char *names[] = {"OMPI_MCA_orte_precondition_transports", "PMIX_NAMESPACE", NULL};
    const char *launch = first_set(names);
    return nagrec_crc(launch, strlen(launch));
}

/* If OBJFUN is collective, every rank must call it at the same points, in the check too. Such ranks
 * have the same calls, until a record ends. So have independent ranks if one has made no call, but
 * those are mostly betrayed by their earlier solves, and a kill parts ranks by one call at most. */
bool nagrec_go_back(struct nagrec_past *past, struct nagrec_past *other) {
    bool alike = true;
    size_t unpaired = other->solve_count;
    for (int64_t id = 1; id <= past->last_id; id++) {
        struct nagrec_past_solve *solve = past->solves[id];
        if (!solve || solve->dropped) continue;
        struct nagrec_past_solve *twins = nagrec_twins(other, solve->key);
        struct nagrec_past_solve *peer = twins ? twins->unclaimed : NULL;
        size_t common = peer ? nagrec_common_calls(solve, peer) : 0;
        bool shared = peer ? common == solve->usable || common == peer->usable
                           : alike && unpaired == 0;
        alike &= shared;
        if (shared && (alike || common > 0 || solve->usable <= 1)) {
            solve->uneven |= !peer || peer->count != solve->count;
            past->call_count -= solve->usable - common;
            solve->usable = common;
        }
        if (!peer) continue;
        twins->unclaimed = peer->twin;
        unpaired--;
    }
    return alike;
}
