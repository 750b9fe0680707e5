/* The wrapped library: where its routines are, and how wide its integers.
 *
 * Compiled with NAGREC_PRELOAD, the recorder defines the solvers' own names and is found first by
 * the loader. Otherwise it defines the names to which the linker's --wrap sends their calls. */
#ifndef NAGREC_LIBRARY_H
#define NAGREC_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "text.h"

#define NAGREC_EXPORTED __attribute__((visibility("default")))

typedef void nagrec_routine(void);

/* nag_compat has one of these in the same object as each solver. It gives the version. */
enum { NAGREC_VERSION_SIZE = 32 };
typedef void nagrec_release(char version[NAGREC_VERSION_SIZE]);

/* A routine `name` has the type name##type, and its solvers' wrappers are NAGREC_WRAPPER(name). */
#ifdef NAGREC_PRELOAD
/* The library's routine of this name, or NULL. `wrapper` is ours, if we have one. */
NAGREC_EXPORTED nagrec_routine *nagrec_find(const char *name, nagrec_routine *wrapper);

#define NAGREC_WRAPPER(name) name
#define NAGREC_WRAPPED(name) ((name##type *)nagrec_find(#name, (nagrec_routine *)name))
#define NAGREC_ROUTINE(name) ((name##type *)nagrec_find(#name, NULL))
#define NAGREC_RELEASE(name) ((nagrec_release *)nagrec_find("nag_compat_" #name "_release", NULL))
#else
#define NAGREC_WRAPPER(name) __wrap_##name
#define NAGREC_WRAPPED(name) __real_##name
#define NAGREC_ROUTINE(name) name
#define NAGREC_RELEASE(name) nag_compat_##name##_release
#endif

/* One of the library's integers, or an array of them. Only these functions know their width. */
typedef void nagrec_int;

/* Call this once, before the others. It is false if another copy of the recorder is at work. */
bool nagrec_prepare_library(void);

/* Whether a solve has come through this copy of the recorder, or another in the process. */
bool nagrec_any_solve_was_seen(void);

/* Add the fields that say whose solver this is. `release` is NULL if nag_compat's is not there. */
void nagrec_name_library(struct nagrec_text *fields, const char *name, nagrec_routine *solver,
                         nagrec_release *release);

/* Those fields as this thread last added them, or "". */
const char *nagrec_last_library(void);

int64_t nagrec_get(const nagrec_int *array, size_t index);
void nagrec_set(nagrec_int *integer, int64_t value);

/* An integer as a number of elements, which is 0 if it is negative. */
size_t nagrec_count(const nagrec_int *array, size_t index);

/* Add " name=", and then the integers. */
void nagrec_integers_field(struct nagrec_text *text, const char *name, const nagrec_int *values,
                           size_t count);

#endif
