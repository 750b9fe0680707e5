/* A recorded solve passes if OBJFUN gives its values again, at its best point and then at its last.
 * Those calls also restore what OBJFUN saves. */
#include "check.h"

#include <fenv.h>
#include <inttypes.h>
#include <stdlib.h>

#include "run.h"
#include "sample.h"
#include "twins.h"

/* No search takes more twins than this one by one, so that the time is linear in their number. */
enum { MOST_TWINS = 256 };

struct inquiry {
    const char *key;
    /* It is NULL if no values can be checked: the solver made no call, or OBJFUN asks to stop. */
    const double *first_point;
    nagrec_evaluator *evaluate;
    struct nagrec_past *records;
    /* The samples so far, and the last solve that one of them has ruled out. */
    struct nagrec_text samples;
    const struct nagrec_past_solve *refused;
    /* Whether the solves should come in the recorded order, and what OBJFUN has shown. */
    bool in_order, repeatable, noisy;
    /* The program's own floating-point flags and traps, which only OBJFUN may touch. */
    fenv_t environment;
};

/* The earliest call at which a sample rules a solve out, or NULL. */
static const struct nagrec_sample *objection(const struct inquiry *inquiry,
                                             const struct nagrec_past_solve *solve) {
    const struct nagrec_sample *samples = (const void *)inquiry->samples.bytes, *earliest = NULL;
    for (size_t i = 0; i < inquiry->samples.size / sizeof *samples; i++)
        if ((!earliest || samples[i].k < earliest->k) && !nagrec_fits(solve, &samples[i]))
            earliest = &samples[i];
    return earliest;
}

/* Whether it has no values, or else began at the same point and fits every sample so far. */
static bool is_possible(const struct inquiry *inquiry, const struct nagrec_past_solve *solve) {
    if (solve->usable == 0) return true;
    return inquiry->first_point && nagrec_has_point(solve, 0, inquiry->first_point) &&
           !objection(inquiry, solve);
}

static bool was_sampled(const struct inquiry *inquiry, const struct nagrec_past_solve *solve,
                        size_t k) {
    const struct nagrec_sample *samples = (const void *)inquiry->samples.bytes;
    for (size_t i = 0; i < inquiry->samples.size / sizeof *samples; i++)
        if (samples[i].k == k && nagrec_has_point(solve, k, samples[i].x)) return true;
    return false;
}

/* Whether the value is one that a later twin has, and so is no sign of noise. */
static bool is_known(const struct nagrec_past_solve *solve, const struct nagrec_sample *sample) {
    for (int i = 0; solve && i < MOST_TWINS; i++, solve = solve->twin)
        if (nagrec_has_point(solve, sample->k, sample->x) && nagrec_fits(solve, sample))
            return true;
    return false;
}

/* Make call k of a solve again, until its value fits or the difference is seen to be no noise. */
static bool confirms(struct inquiry *inquiry, const struct nagrec_past_solve *solve, size_t k,
                     double error) {
    struct nagrec_sample sample = {.x = nagrec_call(solve, k)->x, .k = k, .error = error};
    do {
        fesetenv(&inquiry->environment);
        if (!inquiry->evaluate(sample.x, &sample.values[sample.count++]))
            inquiry->first_point = NULL;
        feholdexcept(&inquiry->environment);
        if (!inquiry->first_point) return false;
        if (sample.count == 2) {
            inquiry->noisy |= !nagrec_agree(sample.values[0], sample.values[1], error);
            inquiry->repeatable = !inquiry->noisy;
        }
    } while (!nagrec_fits(solve, &sample) && sample.count < NAGREC_MOST_VALUES &&
             !inquiry->repeatable && (inquiry->noisy || !is_known(solve, &sample)));
    nagrec_add_bytes(&inquiry->samples, &sample, sizeof sample);
    inquiry->noisy |= sample.count > 1 && nagrec_fits(solve, &sample);
    return nagrec_fits(solve, &sample);
}

static bool passes(struct inquiry *inquiry, const struct nagrec_past_solve *solve) {
    if (solve->usable == 0 || !nagrec_is_checking()) return true;
    size_t best = nagrec_best_call(solve), last = solve->usable - 1;
    double error = nagrec_residual_error(solve, nagrec_call(solve, best));
    return confirms(inquiry, solve, best, error) &&
           (last == best || confirms(inquiry, solve, last, error));
}

/* The first of some sorted twins that is unclaimed and fits every sample, or NULL. If the samples
 * only rule them out one by one, it is the one that the search has come to. */
static struct nagrec_past_solve *search(const struct inquiry *inquiry, struct nagrec_span twins) {
    for (int i = 0; nagrec_size(twins = nagrec_skip_claimed(twins)) > 0; i++) {
        const struct nagrec_sample *sample = objection(inquiry, *twins.first);
        if (!sample || i == MOST_TWINS) return *twins.first;
        twins = nagrec_skip_misfits(twins, sample);
    }
    return NULL;
}

/* Of twins that agree in k calls, those that go on as the new solve may. */
static struct nagrec_span going_on(const struct inquiry *inquiry, struct nagrec_span twins,
                                   size_t k) {
    if (!inquiry->first_point) twins.end = twins.first;
    return nagrec_narrow(twins, k, k == 0 ? inquiry->first_point : NULL, NULL);
}

/* Twins may differ only in data that the best and last points do not feel, and a short one may be
 * the start of a long one. So out of order, ask at each call where a twin first disagrees with it,
 * and prefer a twin that goes further. Return NULL if it is ruled out. */
static struct nagrec_past_solve *among_twins(struct inquiry *inquiry,
                                             struct nagrec_past_solve *solve) {
    for (struct nagrec_past *past = inquiry->records; past; past = past->next) {
        struct nagrec_span twins = nagrec_sorted_twins(past, inquiry->key);
        for (size_t k = 0; k < solve->usable && nagrec_size(twins) > 0; k++) {
            const struct nagrec_call *call = nagrec_call(solve, k);
            struct nagrec_span here = nagrec_narrow(twins, k, call->x, NULL);
            twins = nagrec_narrow(here, k, call->x, &call->f);
            if (nagrec_size(twins) < nagrec_size(here) && !was_sampled(inquiry, solve, k) &&
                !confirms(inquiry, solve, k, 0))
                return NULL;
        }
        struct nagrec_past_solve *longer = search(inquiry, going_on(inquiry, twins, solve->usable));
        if (longer && is_possible(inquiry, longer)) return among_twins(inquiry, longer);
    }
    return solve;
}

/* The twin whose turn it is, if the solves come in order. Only the main thread asks. */
static struct nagrec_past_solve *due(struct nagrec_past_solve *first) {
    while (first->due && (first->due->claimed || first->due->refused))
        first->due = first->due->twin;
    return first->due;
}

/* An unclaimed twin that is still possible: one of the next few, or else any that has values. */
static struct nagrec_past_solve *candidate(struct inquiry *inquiry,
                                           struct nagrec_past_solve *first) {
    struct nagrec_past_solve *solve = inquiry->in_order ? due(first) : first->unclaimed;
    for (int i = 0; solve && i < MOST_TWINS; i++, solve = solve->twin) {
        if (solve->claimed || (inquiry->in_order && solve->refused)) continue;
        if (is_possible(inquiry, solve)) return solve;
    }
    if (!solve) return NULL;
    inquiry->in_order = false;
    solve = search(inquiry, going_on(inquiry, first->sorted, 0));
    if (solve) return solve;
    struct nagrec_span unclaimed = nagrec_skip_claimed(first->sorted);
    return nagrec_size(unclaimed) > 0 && (*unclaimed.first)->usable == 0 ? *unclaimed.first : NULL;
}

static struct nagrec_past_solve *first_candidate(struct inquiry *inquiry) {
    struct nagrec_past_solve *solve = NULL, *first;
    for (struct nagrec_past *past = inquiry->records; past && !solve; past = past->next)
        if ((first = nagrec_twins(past, inquiry->key))) solve = candidate(inquiry, first);
    return solve;
}

/* Each turn ends in a claim, or in a sample that rules solves out. */
static struct nagrec_past_solve *inquire(struct inquiry *inquiry) {
    struct nagrec_past_solve *solve;
    while (!inquiry->samples.failed && (solve = first_candidate(inquiry))) {
        size_t known = inquiry->samples.size;
        bool is_due = inquiry->in_order && solve->usable > 0;
        struct nagrec_past_solve *chosen = is_due ? solve : among_twins(inquiry, solve);
        if (chosen && is_possible(inquiry, chosen) && passes(inquiry, chosen)) {
            if (nagrec_claim(chosen)) return chosen;
            continue;
        }
        inquiry->refused = chosen ? chosen : solve;
        if (is_due) solve->refused = true;
        inquiry->in_order = false;
        if (inquiry->samples.size == known && inquiry->first_point) break;
    }
    return NULL;
}

struct nagrec_past_solve *nagrec_choose(const char *key, const double *x,
                                        nagrec_evaluator *evaluate) {
    struct inquiry inquiry = {.key = key, .first_point = x, .evaluate = evaluate,
                              .records = nagrec_records(key), .in_order = nagrec_thread() == 1};
    for (const struct nagrec_past *past = inquiry.records; past; past = past->next)
        if (!past->closed && (past->threaded || (past->next && !nagrec_is_checking())))
            inquiry.in_order = false;
    feholdexcept(&inquiry.environment);
    struct nagrec_past_solve *solve = inquire(&inquiry);
    fesetenv(&inquiry.environment);
    free(inquiry.samples.bytes);
    bool is_resumed = solve && solve->usable > 0;
    if (is_resumed && inquiry.noisy && nagrec_may_say())
        nagrec_say("OBJFUN is noisy. Solve %" PRId64 " is resumed, since its values lie within the "
                   "noise, but a small change in the data would too", solve->id);
    if (!is_resumed && inquiry.refused && nagrec_may_say())
        nagrec_say("OBJFUN %s of the recorded solve %" PRId64 ". This solve runs afresh, but if "
                   "OBJFUN saves its best point, that may be one of the check's",
                   inquiry.first_point ? "does not give the values" : "asks to stop in the check",
                   inquiry.refused->id);
    return solve;
}
