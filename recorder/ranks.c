#include "ranks.h"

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
            past->call_count -= solve->usable - common;
            solve->usable = common;
        }
        if (!peer) continue;
        twins->unclaimed = peer->twin;
        unpaired--;
    }
    return alike;
}
