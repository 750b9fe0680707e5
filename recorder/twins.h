/* Twins are the recorded solves that have one key, of which a bootstrap makes thousands. They are
 * sorted by their calls, so that those which begin alike stand together. */
#ifndef NAGREC_TWINS_H
#define NAGREC_TWINS_H

#include "past.h"

/* Sort them, once it is settled which calls are usable. It fails only for want of memory. */
bool nagrec_sort_twins(struct nagrec_past *past);

/* The twins with this key, in that order. */
struct nagrec_span nagrec_sorted_twins(const struct nagrec_past *past, const char *key);

/* Of twins that agree in their first k calls, those that have a next one at x, and with the value
 * *f there. If f is NULL any value will do, and if x is too then any point. */
struct nagrec_span nagrec_narrow(struct nagrec_span twins, size_t k, const double *x,
                                 const double *f);

/* The twins from the first that is unclaimed. */
struct nagrec_span nagrec_skip_claimed(struct nagrec_span twins);

/* The twins from the first that fails a test. None after that may pass it. */
typedef bool nagrec_test(const struct nagrec_past_solve *solve, const void *context);
struct nagrec_span nagrec_skip_while(struct nagrec_span twins, nagrec_test *test,
                                     const void *context);

/* The order of two values: negative, 0 or positive. NaN comes last. */
int nagrec_compare_values(double a, double b);

static inline size_t nagrec_size(struct nagrec_span twins) {
    return twins.first < twins.end ? (size_t)(twins.end - twins.first) : 0;
}

#endif
