#define _XOPEN_SOURCE 700
#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "numbers.h"

enum { CHECK_SIZE = sizeof " # 01234567" - 1 };

/* Entry [k][b] is what byte b adds to a CRC-32 when k more bytes follow it. */
static uint32_t crc_table[8][256];

bool nagrec_prepare_text(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int k = 0; k < 8; k++) {
            for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
            crc_table[k][byte] = crc;
        }
    }
    return nagrec_prepare_numbers();
}

uint32_t nagrec_crc(const char *bytes, size_t size) {
    const unsigned char *b = (const unsigned char *)bytes;
    uint32_t crc = 0xffffffff;
    for (; size >= 8; size -= 8, b += 8) {
        crc = crc_table[7][b[0] ^ (crc & 255)] ^ crc_table[6][b[1] ^ (crc >> 8 & 255)] ^
              crc_table[5][b[2] ^ (crc >> 16 & 255)] ^ crc_table[4][b[3] ^ crc >> 24] ^
              crc_table[3][b[4]] ^ crc_table[2][b[5]] ^ crc_table[1][b[6]] ^ crc_table[0][b[7]];
    }
    for (; size > 0; size--, b++) crc = crc >> 8 ^ crc_table[0][*b ^ (crc & 255)];
    return ~crc;
}

/* Where `more` bytes may be added, or NULL. */
static char *room(struct nagrec_text *text, size_t more) {
    if (!text->failed && more >= text->capacity - text->size) {
        size_t capacity = 2 * (text->size + more) + 64;
        char *bytes = more < SIZE_MAX / 4 - text->size ? realloc(text->bytes, capacity) : NULL;
        text->failed = !bytes;
        if (bytes) {
            text->bytes = bytes;
            text->capacity = capacity;
        }
    }
    return text->failed ? NULL : text->bytes + text->size;
}

static void end_at(struct nagrec_text *text, char *end) {
    *end = '\0';
    text->size = (size_t)(end - text->bytes);
}

void nagrec_add_bytes(struct nagrec_text *text, const void *bytes, size_t size) {
    char *out = room(text, size);
    if (!out) return;
    if (size > 0) memcpy(out, bytes, size);
    end_at(text, out + size);
}

void nagrec_add(struct nagrec_text *text, const char *words) {
    nagrec_add_bytes(text, words, strlen(words));
}

void nagrec_add_integer(struct nagrec_text *text, int64_t value) {
    char *out = room(text, NAGREC_NUMBER_SIZE);
    if (out) end_at(text, nagrec_write_integer(out, value));
}

void nagrec_add_reals(struct nagrec_text *text, const double *values, size_t count, size_t stride,
                      char separator) {
    for (size_t i = 0; i < count; i++) {
        char *out = room(text, 1 + NAGREC_NUMBER_SIZE);
        if (!out) return;
        if (i > 0) *out++ = separator;
        end_at(text, nagrec_write_real(out, &values[i * stride]));
    }
}

void nagrec_add_name(struct nagrec_text *text, const char *name) {
    nagrec_add(text, " ");
    nagrec_add(text, name);
    nagrec_add(text, "=");
}

void nagrec_integer_field(struct nagrec_text *text, const char *name, int64_t value) {
    nagrec_add_name(text, name);
    nagrec_add_integer(text, value);
}

void nagrec_reals_field(struct nagrec_text *text, const char *name, const double *values,
                        size_t count) {
    nagrec_add_name(text, name);
    nagrec_add_reals(text, values, count, 1, ',');
}

static void write_check(char out[CHECK_SIZE], const char *bytes, size_t size) {
    uint32_t crc = nagrec_crc(bytes, size);
    memcpy(out, " # ", 3);
    for (int i = CHECK_SIZE - 1; i >= 3; i--, crc >>= 4) out[i] = "0123456789abcdef"[crc & 15];
}

void nagrec_seal(struct nagrec_text *text, size_t start) {
    char *out = room(text, CHECK_SIZE + 1);
    if (!out) return;
    write_check(out, text->bytes + start, text->size - start);
    out[CHECK_SIZE] = '\n';
    end_at(text, out + CHECK_SIZE + 1);
}

bool nagrec_unseal(char *line) {
    char *check = strstr(line, " # "), wanted[CHECK_SIZE];
    if (!check) return false;
    write_check(wanted, line, (size_t)(check - line));
    if (strncmp(check, wanted, CHECK_SIZE) != 0) return false;
    if (check[CHECK_SIZE + strspn(check + CHECK_SIZE, " \t\r\n")] != '\0') return false;
    *check = '\0';
    return true;
}

/* One write keeps the line whole among those of other processes, and leaves stdio alone. */
void nagrec_say(const char *format, ...) {
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    dprintf(STDERR_FILENO, "nag_compat: %s.\n", message);
}
