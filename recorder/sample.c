/* A journal's check.py has the same rule, and tests/recorder/test_recorder_rule.py holds both. */
#include "sample.h"

#include <math.h>
#include <string.h>

#include "numbers.h"
#include "twins.h"

/* The relative change that another processor or order of summation may make. */
static const double ROUNDING = 1e-13;
/* The relative distances at which a point shows the curvature of F: closer ones show only noise.
 * A rise above the share JUMP of the greatest may be a jump to a penalty. */
static const double NEAREST = 1e-10, FURTHEST = 0.1, JUMP = 1e-4;
/* The least of many noisy values lies 3 or 4 standard deviations low. The range of eight values is
 * rarely under a fifth of that. */
enum { RANGES = 5 };

/* In a close fit F = r^2, and an error e in the residual r changes F by 2 r e + e^2. */
bool nagrec_agree(double a, double b, double error) {
    if (!isfinite(a) || !isfinite(b)) return a == b || (isnan(a) && isnan(b));
    double slack = error * (2 * sqrt(fmin(fabs(a), fabs(b))) + error);
    return fabs(a - b) <= fmax(slack, ROUNDING * fmax(fabs(a), fabs(b)));
}

bool nagrec_fits(const struct nagrec_past_solve *solve, const struct nagrec_sample *sample) {
    if (!nagrec_has_point(solve, sample->k, sample->x)) return true;
    double stored = nagrec_call(solve, sample->k)->f, low = INFINITY, high = -INFINITY;
    for (const double *value = sample->values; value < sample->values + sample->count; value++) {
        if (nagrec_agree(stored, *value, sample->error)) return true;
        if (isfinite(*value)) low = fmin(low, *value), high = fmax(high, *value);
    }
    double reach = RANGES * (high - low);
    return isfinite(stored) && isfinite(reach) && fmax(low - stored, stored - high) <= reach;
}

/* Some libraries will not say whether they maximise, but a finished solve's result does. */
size_t nagrec_best_call(const struct nagrec_past_solve *solve) {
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

/* A neighbour of the best point that differs by h at a relative distance d gives
 * sqrt(h) ROUNDING / d, and the least of these is taken. */
double nagrec_residual_error(const struct nagrec_past_solve *solve,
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

/* A value that a sample rules out. */
struct misfit {
    const struct nagrec_sample *sample;
    double f;
};

/* Whether a solve is ruled out too, with no value of the sample between its own and that one. */
static bool is_like_misfit(const struct nagrec_past_solve *solve, const void *context) {
    const struct misfit *misfit = context;
    const struct nagrec_sample *sample = misfit->sample;
    if (nagrec_fits(solve, sample)) return false;
    for (const double *value = sample->values; value < sample->values + sample->count; value++)
        if (nagrec_compare_values(nagrec_call(solve, sample->k)->f, *value) !=
            nagrec_compare_values(misfit->f, *value))
            return false;
    return true;
}

struct nagrec_span nagrec_skip_misfits(struct nagrec_span twins,
                                       const struct nagrec_sample *sample) {
    const struct nagrec_past_solve *solve = *twins.first;
    struct nagrec_span alike = twins;
    for (size_t k = 0; k < sample->k && nagrec_size(alike) > 1; k++)
        alike = nagrec_narrow(alike, k, nagrec_call(solve, k)->x, &nagrec_call(solve, k)->f);
    alike = nagrec_narrow(alike, sample->k, sample->x, NULL);
    struct misfit misfit = {sample, nagrec_call(solve, sample->k)->f};
    twins.first = nagrec_skip_while(alike, is_like_misfit, &misfit).first;
    return twins;
}
