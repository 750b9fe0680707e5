/* Doubles as decimal text that gives back the same bits. */
#ifndef NAGREC_NUMBERS_H
#define NAGREC_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

/* The most characters that either writer makes. */
enum { NAGREC_NUMBER_SIZE = 32 };

/* Call this once, before the others. It fails only for want of memory. */
bool nagrec_prepare_numbers(void);

/* Each returns the end of what it wrote, and adds no terminating zero. */
char *nagrec_write_integer(char *out, int64_t value);
char *nagrec_write_real(char *out, const double *value);

/* Read the number at *text, and move past it. */
bool nagrec_read_real(char **text, double *value);

#endif
