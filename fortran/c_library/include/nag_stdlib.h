/* Allocation, and the small macros. */
#include "nag.h"

#ifndef NAG_COMPAT_NAG_STDLIB_H
#define NAG_COMPAT_NAG_STDLIB_H

/* They give null if n is negative or there is not enough memory. NAG_FREE sets p to null. */
#define NAG_ALLOC(n, type) ((type *)nag_compat_allocate(NULL, (n), sizeof(type)))
#define NAG_REALLOC(p, n, type) ((type *)nag_compat_allocate((p), (n), sizeof(type)))
#define NAG_FREE(p) nag_compat_free(&(p))

void *nag_compat_allocate(void *old, int64_t count, size_t size);
void nag_compat_free(void *address_of_pointer);

#ifndef MAX
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#endif
#ifndef ABS
#define ABS(a) ((a) < 0 ? -(a) : (a))
#endif
#ifndef FABS
#define FABS(a) fabs(a)
#endif
/* The size of a, with the sign of b. */
#ifndef SIGN
#define SIGN(a, b) ((b) < 0 ? -ABS(a) : ABS(a))
#endif
/* The nearest Integer. */
#ifndef ROUND
#define ROUND(a) ((Integer)((a) < 0 ? (a) - 0.5 : (a) + 0.5))
#endif

#define Vfprintf (void)fprintf
#define Vfscanf (void)fscanf
#define Vprintf (void)printf
#define Vscanf (void)scanf
#define Vsprintf (void)sprintf
#define Vstrcpy (void)strcpy

#endif
