/* nag_compat's version of NAG's C interface, for C and C++.
 *
 * Programs include its sibling headers in any order, and lean on one for what is in another. So
 * each of them starts by including this one, which declares everything. */
#ifndef NAG_COMPAT_NAG_H
#define NAG_COMPAT_NAG_H

#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The Fortran routines, such as e04jcf_. */
#include "nag_compat.h"

#ifdef __cplusplus
extern "C" {
#endif

#include "nag_types.h"

#include "nag_errlist.h"
#include "nag_names.h"
#include "nag_stdlib.h"
#include "nage04.h"
#include "nage05.h"
#include "nagx02.h"
#include "nagx04.h"

#ifdef __cplusplus
}
#endif

#endif
