/* The lines of a record, whose format docs/records.md gives, and messages to the user. */
#ifndef NAGREC_TEXT_H
#define NAGREC_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NAGREC_SIGNATURE "# nag_compat record, format 1\n"

/* Bytes that grow, and end in a zero. If memory runs out, `failed` is set and stays set. */
struct nagrec_text {
    char *bytes;
    size_t size, capacity;
    bool failed;
};

/* Call this once, before the others. It fails only for want of memory. */
bool nagrec_prepare_text(void);

void nagrec_add_bytes(struct nagrec_text *text, const void *bytes, size_t size);
void nagrec_add(struct nagrec_text *text, const char *words);
void nagrec_add_integer(struct nagrec_text *text, int64_t value);

/* Add `count` values that lie `stride` apart, with a separator between them. */
void nagrec_add_reals(struct nagrec_text *text, const double *values, size_t count, size_t stride,
                      char separator);

/* Add " name=", and then the value or the values. */
void nagrec_add_name(struct nagrec_text *text, const char *name);
void nagrec_integer_field(struct nagrec_text *text, const char *name, int64_t value);
void nagrec_reals_field(struct nagrec_text *text, const char *name, const double *values,
                        size_t count);

uint32_t nagrec_crc(const char *bytes, size_t size);

/* Finish the line that begins at `start`, with its checksum. */
void nagrec_seal(struct nagrec_text *text, size_t start);

/* If a line's checksum is right, cut it off and return true. */
bool nagrec_unseal(char *line);

/* Print a line on standard error. */
#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
void nagrec_say(const char *format, ...);

#endif
