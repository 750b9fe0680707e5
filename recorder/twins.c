#include "twins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A call k to look for, whose x or f may be left open. */
struct wanted {
    size_t k;
    const double *x, *f;
};

int nagrec_compare_values(double a, double b) {
    if (isnan(a) || isnan(b)) return (isnan(a) != 0) - (isnan(b) != 0);
    return (a > b) - (a < b);
}

/* A solve with no such call comes first. Then they go by the point, and then by the value. */
static int compare_call(const struct nagrec_past_solve *solve, const struct wanted *wanted) {
    if (wanted->k >= solve->usable) return -1;
    const struct nagrec_call *call = nagrec_call(solve, wanted->k);
    int order = wanted->x ? memcmp(call->x, wanted->x, solve->n * sizeof *call->x) : 0;
    return order == 0 && wanted->f ? nagrec_compare_values(call->f, *wanted->f) : order;
}

static int by_calls(const void *first, const void *second) {
    const struct nagrec_past_solve *a = *(struct nagrec_past_solve *const *)first;
    const struct nagrec_past_solve *b = *(struct nagrec_past_solve *const *)second;
    for (size_t k = 0; k < b->usable; k++) {
        const struct nagrec_call *call = nagrec_call(b, k);
        int order = compare_call(a, &(struct wanted){k, call->x, &call->f});
        if (order != 0) return order;
    }
    return a->usable > b->usable ? 1 : (a->id > b->id) - (a->id < b->id);
}

bool nagrec_sort_twins(struct nagrec_past *past) {
    struct nagrec_past_solve **end = calloc(past->solve_count + 1, sizeof *end);
    past->sorted = end;
    for (int64_t id = 1; id <= past->last_id && end; id++) {
        struct nagrec_past_solve *first = past->solves[id];
        if (!first || !first->last_twin) continue;
        first->sorted.first = end;
        for (struct nagrec_past_solve *twin = first; twin; twin = twin->twin) *end++ = twin;
        first->sorted.end = end;
        qsort(first->sorted.first, nagrec_size(first->sorted), sizeof *end, by_calls);
    }
    return end != NULL;
}

struct nagrec_span nagrec_sorted_twins(const struct nagrec_past *past, const char *key) {
    const struct nagrec_past_solve *first = nagrec_twins(past, key);
    return first ? first->sorted : (struct nagrec_span){past->sorted, past->sorted};
}

struct nagrec_span nagrec_skip_while(struct nagrec_span twins, nagrec_test *test,
                                     const void *context) {
    for (struct nagrec_span open = twins; nagrec_size(open) > 0;) {
        struct nagrec_past_solve **middle = open.first + nagrec_size(open) / 2;
        if (test(*middle, context))
            twins.first = open.first = middle + 1;
        else
            open.end = middle;
    }
    return twins;
}

static bool is_before(const struct nagrec_past_solve *solve, const void *wanted) {
    return compare_call(solve, wanted) < 0;
}

static bool is_wanted(const struct nagrec_past_solve *solve, const void *wanted) {
    return compare_call(solve, wanted) == 0;
}

struct nagrec_span nagrec_narrow(struct nagrec_span twins, size_t k, const double *x,
                                 const double *f) {
    const struct wanted wanted = {k, x, f};
    if (nagrec_size(twins) == 0) return twins;
    if (!is_wanted(*twins.first, &wanted)) twins = nagrec_skip_while(twins, is_before, &wanted);
    if (!is_wanted(twins.end[-1], &wanted))
        twins.end = nagrec_skip_while(twins, is_wanted, &wanted).first;
    return twins;
}

/* Each that is passed notes how many claimed ones follow it, so that none is passed often. No claim
 * is ever undone, so a note stays true whichever thread makes it. */
struct nagrec_span nagrec_skip_claimed(struct nagrec_span twins) {
    struct nagrec_past_solve **found = twins.first, **next;
    while (found < twins.end && (*found)->claimed) found += 1 + (*found)->claimed_after;
    for (; twins.first < found && twins.first < twins.end; twins.first = next) {
        next = twins.first + 1 + (*twins.first)->claimed_after;
        (*twins.first)->claimed_after = (size_t)(found - twins.first) - 1;
    }
    twins.first = found;
    return twins;
}
