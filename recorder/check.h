/* Which recorded solve a new one may resume. Only OBJFUN can say, so it is asked. */
#ifndef NAGREC_CHECK_H
#define NAGREC_CHECK_H

#include "past.h"

/* Make a real call of OBJFUN. It is false if that asks to stop. */
typedef bool nagrec_evaluator(const double *x, double *f);

/* Claim a recorded solve with this key that began at x and passes the check, or else one that has
 * no values to check, or return NULL. x is NULL if the solver has made no call. */
struct nagrec_past_solve *nagrec_choose(const char *key, const double *x,
                                        nagrec_evaluator *evaluate);

#endif
