/* A recorded solve passes if OBJFUN gives its values again, at its best point and then at its last.
 * Those calls also restore what OBJFUN saves. A journal's check.py has the same rule, and
 * tests/recorder/test_recorder_rule.py holds both to it. */
#include "check.h"

#include <fenv.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numbers.h"
#include "run.h"
#include "twins.h"

/* The relative change that another processor or order of summation may make. */
static const double ROUNDING = 1e-13;
/* The relative distances at which a point shows the curvature of F: closer ones show only noise.
 * A rise above the share JUMP of the greatest may be a jump to a penalty. */
static const double NEAREST = 1e-10, FURTHEST = 0.1, JUMP = 1e-4;
/* The least of many noisy values lies 3 or 4 standard deviations low. The range of eight values is
 * rarely under a fifth of that. */
enum { MOST_VALUES = 8, RANGES = 5 };
/* No search takes more twins than this one by one, so that the time is linear in their number. */
enum { MOST_TWINS = 256 };

/* What OBJFUN has given at x, which was the point of call k. */
struct sample {
    const double *x;
    size_t k, count;
    double error, values[MOST_VALUES];
};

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

/* In a close fit F = r^2, and an error e in the residual r changes F by 2 r e + e^2. */
static bool agree(double a, double b, double error) {
    if (!isfinite(a) || !isfinite(b)) return a == b || (isnan(a) && isnan(b));
    double slack = error * (2 * sqrt(fmin(fabs(a), fabs(b))) + error);
    return fabs(a - b) <= fmax(slack, ROUNDING * fmax(fabs(a), fabs(b)));
}

/* Whether a solve's value at the point, if it has one, is among OBJFUN's or within their noise. */
static bool fits(const struct nagrec_past_solve *solve, const struct sample *sample) {
    if (!nagrec_has_point(solve, sample->k, sample->x)) return true;
    double stored = nagrec_call(solve, sample->k)->f, low = INFINITY, high = -INFINITY;
    for (const double *value = sample->values; value < sample->values + sample->count; value++) {
        if (agree(stored, *value, sample->error)) return true;
        if (isfinite(*value)) low = fmin(low, *value), high = fmax(high, *value);
    }
    double reach = RANGES * (high - low);
    return isfinite(stored) && isfinite(reach) && fmax(low - stored, stored - high) <= reach;
}

/* The earliest call at which a sample rules a solve out, or NULL. */
static const struct sample *objection(const struct inquiry *inquiry,
                                      const struct nagrec_past_solve *solve) {
    const struct sample *samples = (const void *)inquiry->samples.bytes, *earliest = NULL;
    for (size_t i = 0; i < inquiry->samples.size / sizeof *samples; i++)
        if ((!earliest || samples[i].k < earliest->k) && !fits(solve, &samples[i]))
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
    const struct sample *samples = (const void *)inquiry->samples.bytes;
    for (size_t i = 0; i < inquiry->samples.size / sizeof *samples; i++)
        if (samples[i].k == k && nagrec_has_point(solve, k, samples[i].x)) return true;
    return false;
}

/* Whether the value is one that a later twin has, and so is no sign of noise. */
static bool is_known(const struct nagrec_past_solve *solve, const struct sample *sample) {
    for (int i = 0; solve && i < MOST_TWINS; i++, solve = solve->twin)
        if (nagrec_has_point(solve, sample->k, sample->x) && fits(solve, sample)) return true;
    return false;
}

/* Make call k of a solve again, until its value fits or the difference is seen to be no noise. */
static bool confirms(struct inquiry *inquiry, const struct nagrec_past_solve *solve, size_t k,
                     double error) {
    struct sample sample = {.x = nagrec_call(solve, k)->x, .k = k, .error = error};
    do {
        fesetenv(&inquiry->environment);
        if (!inquiry->evaluate(sample.x, &sample.values[sample.count++]))
            inquiry->first_point = NULL;
        feholdexcept(&inquiry->environment);
        if (!inquiry->first_point) return false;
        if (sample.count == 2) {
            inquiry->noisy |= !agree(sample.values[0], sample.values[1], error);
            inquiry->repeatable = !inquiry->noisy;
        }
    } while (!fits(solve, &sample) && sample.count < MOST_VALUES && !inquiry->repeatable &&
             (inquiry->noisy || !is_known(solve, &sample)));
    nagrec_add_bytes(&inquiry->samples, &sample, sizeof sample);
    inquiry->noisy |= sample.count > 1 && fits(solve, &sample);
    return fits(solve, &sample);
}

/* Some libraries will not say whether they maximise, but a finished solve's result does. */
static size_t best_call(const struct nagrec_past_solve *solve) {
    size_t least = 0, greatest = 0;
    for (size_t k = 1; k < solve->usable; k++) {
        double f = nagrec_call(solve, k)->f, low = nagrec_call(solve, least)->f;
        if (isfinite(f) && (!isfinite(low) || f < low)) least = k;
        if (isfinite(f) && (!isfinite(low) || f > nagrec_call(solve, greatest)->f)) greatest = k;
    }
    char *result = solve->outputs ? strstr(solve->outputs, " f=") : NULL;
    double f = NAN;
    if (result) nagrec_read_real(&(char *){result + strlen(" f=")}, &f);
    bool said = strstr(solve->key, " maximize=") && !strstr(solve->key, " minimize=");
    return said || f == nagrec_call(solve, greatest)->f ? greatest : least;
}

/* The error that rounding in x makes in a residual. A neighbour of the best point that differs by h
 * at a relative distance d gives sqrt(h) ROUNDING / d, and the least of these is taken. */
static double residual_error(const struct nagrec_past_solve *solve,
                             const struct nagrec_call *best) {
    double slope = INFINITY, greatest = 0;
    for (size_t k = 0; k < solve->usable; k++) {
        double rise = fabs(nagrec_call(solve, k)->f - best->f);
        if (isfinite(rise)) greatest = fmax(greatest, rise);
    }
    for (size_t k = 0; k < solve->usable; k++) {
        const struct nagrec_call *call = nagrec_call(solve, k);
        double rise = fabs(call->f - best->f), distance = 0;
        for (size_t i = 0; i < solve->n; i++)
            distance = fmax(distance, fabs((call->x[i] - best->x[i]) / best->x[i]));
        if (distance >= NEAREST && distance <= FURTHEST && rise > 0 && rise <= JUMP * greatest)
            slope = fmin(slope, sqrt(rise) / distance);
    }
    return isfinite(slope) ? ROUNDING * slope : 0;
}

static bool passes(struct inquiry *inquiry, const struct nagrec_past_solve *solve) {
    if (solve->usable == 0 || !nagrec_is_checking()) return true;
    size_t best = best_call(solve), last = solve->usable - 1;
    double error = residual_error(solve, nagrec_call(solve, best));
    return confirms(inquiry, solve, best, error) &&
           (last == best || confirms(inquiry, solve, last, error));
}

/* A value that a sample rules out. */
struct misfit {
    const struct sample *sample;
    double f;
};

/* Whether a solve is ruled out too, with no value of the sample between its own and that one. */
static bool is_like_misfit(const struct nagrec_past_solve *solve, const void *context) {
    const struct misfit *misfit = context;
    const struct sample *sample = misfit->sample;
    if (fits(solve, sample)) return false;
    for (const double *value = sample->values; value < sample->values + sample->count; value++)
        if (nagrec_compare_values(nagrec_call(solve, sample->k)->f, *value) !=
            nagrec_compare_values(misfit->f, *value))
            return false;
    return true;
}

/* Pass the first of some sorted twins, and all that the sample rules out for the same reason. */
static struct nagrec_span skip_misfits(struct nagrec_span twins, const struct sample *sample) {
    const struct nagrec_past_solve *solve = *twins.first;
    struct nagrec_span alike = twins;
    for (size_t k = 0; k < sample->k && nagrec_size(alike) > 1; k++)
        alike = nagrec_narrow(alike, k, nagrec_call(solve, k)->x, &nagrec_call(solve, k)->f);
    alike = nagrec_narrow(alike, sample->k, sample->x, NULL);
    struct misfit misfit = {sample, nagrec_call(solve, sample->k)->f};
    twins.first = nagrec_skip_while(alike, is_like_misfit, &misfit).first;
    return twins;
}

/* The first of some sorted twins that is unclaimed and fits every sample, or NULL. If the samples
 * only rule them out one by one, it is the one that the search has come to. */
static struct nagrec_past_solve *search(const struct inquiry *inquiry, struct nagrec_span twins) {
    for (int i = 0; nagrec_size(twins = nagrec_skip_claimed(twins)) > 0; i++) {
        const struct sample *sample = objection(inquiry, *twins.first);
        if (!sample || i == MOST_TWINS) return *twins.first;
        twins = skip_misfits(twins, sample);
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
