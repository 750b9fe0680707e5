/* What the e05jbc and e05jcc examples share: the peaks function, its data and the report. */
#ifndef PEAKS_REPORT_H
#define PEAKS_REPORT_H

#include <nag.h>

enum { N = 2 };

/* Read the problem from stdin, solve it and print the result, or exit. The two counts of calls are
 * rounded to multiples of the units. */
void solve_and_report(Nag_E05State *state, Integer call_unit, Integer local_call_unit);

#endif
