/* Whether the values that OBJFUN now gives at a point are those of a recorded solve. */
#ifndef NAGREC_SAMPLE_H
#define NAGREC_SAMPLE_H

#include "past.h"

enum { NAGREC_MOST_VALUES = 8 };

/* What OBJFUN has given at x, which was the point of call k, and the error of a residual there. */
struct nagrec_sample {
    const double *x;
    size_t k, count;
    double error, values[NAGREC_MOST_VALUES];
};

/* A solve's best call, and the error that rounding in x makes in a residual near it. */
size_t nagrec_best_call(const struct nagrec_past_solve *solve);
double nagrec_residual_error(const struct nagrec_past_solve *solve, const struct nagrec_call *best);

/* Whether two values differ only by rounding. */
bool nagrec_agree(double a, double b, double error);

/* Whether a solve's value at the point, if it has one, is among OBJFUN's or within their noise. */
bool nagrec_fits(const struct nagrec_past_solve *solve, const struct nagrec_sample *sample);

/* Pass the first of some sorted twins, and all that the sample rules out for the same reason. */
struct nagrec_span nagrec_skip_misfits(struct nagrec_span twins,
                                       const struct nagrec_sample *sample);

#endif
