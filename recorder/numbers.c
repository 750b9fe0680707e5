/* printf is too slow for a cheap objective, and obeys the program's locale and rounding mode. So
 * numbers are written in integer arithmetic, which also raises no floating-point flag. */
#define _XOPEN_SOURCE 700
#include "numbers.h"

#include <fenv.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HIDDEN_BIT (UINT64_C(1) << 52)
#define SIGN_BIT (UINT64_C(1) << 63)
#define INFINITY_BITS UINT64_C(0x7ff0000000000000)
#define PLAIN_NAN_BITS UINT64_C(0x7ff8000000000000)
#define LOW_HALF UINT64_C(0xffffffff)

/* The powers of ten that bring any double to 17 digits. */
enum { LEAST_POWER = -292, GREATEST_POWER = 340 };

/* digits * base^exponent */
struct scaled {
    uint64_t digits;
    int exponent;
};

/* In base 2, with the top bit set, and rounded down. */
static struct scaled powers_of_ten[GREATEST_POWER - LEAST_POWER + 1];
static locale_t c_locale;

/* Multiply by a fraction a number in four limbs of 32 bits, of which the first is the highest. */
static void scale_limbs(uint64_t limbs[4], unsigned numerator, unsigned denominator) {
    for (int i = 0; i < 4; i++) limbs[i] *= numerator;
    for (int i = 3; i > 0; i--) {
        limbs[i - 1] += limbs[i] >> 32;
        limbs[i] &= LOW_HALF;
    }
    for (int i = 0; i < 3; i++) limbs[i + 1] += limbs[i] % denominator << 32;
    for (int i = 0; i < 4; i++) limbs[i] /= denominator;
}

/* Go from 10^0 to 10^last, by a factor of numerator / denominator * 2^shift at each step. */
static void tabulate(int last, unsigned numerator, unsigned denominator, int shift) {
    uint64_t limbs[4] = {UINT64_C(1) << 31, 0, 0, 0};
    int exponent = -63;
    for (int i = 0; i <= abs(last); i++) {
        powers_of_ten[(last < 0 ? -i : i) - LEAST_POWER] =
            (struct scaled){limbs[0] << 32 | limbs[1], exponent};
        scale_limbs(limbs, numerator, denominator);
        exponent += shift;
        if (limbs[0] >> 31 == 0) {
            scale_limbs(limbs, 2, 1);
            exponent--;
        }
    }
}

bool nagrec_prepare_numbers(void) {
    tabulate(GREATEST_POWER, 5, 8, 4);
    tabulate(LEAST_POWER, 4, 5, -3);
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c_locale != (locale_t)0;
}

static uint64_t high_product(uint64_t a, uint64_t b) {
    uint64_t first = (a >> 32) * (b & LOW_HALF) + ((a & LOW_HALF) * (b & LOW_HALF) >> 32);
    uint64_t second = (a & LOW_HALF) * (b >> 32) + (first & LOW_HALF);
    return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

/* Round value / 2^point to a multiple of `unit`, and say whether that moved value under `slack`. */
static inline bool round_to(uint64_t unit, uint64_t value, int point, uint64_t slack,
                            uint64_t *rounded) {
    uint64_t below = (value >> point) / unit * unit;
    uint64_t down = value - (below << point), up = (unit << point) - down;
    *rounded = down < up ? below : below + unit;
    return (down < up ? down : up) < slack;
}

/* A decimal nearer to this positive, finite double than to any other, and short if one is. */
static struct scaled to_decimal(uint64_t bits) {
    int biased = (int)(bits >> 52), shift = 11;
    uint64_t significand = biased ? bits % HIDDEN_BIT + HIDDEN_BIT : bits;
    while (significand << shift < SIGN_BIT) shift++;
    int exponent = (biased ? biased : 1) - 1075 - shift;

    /* 78913 / 2^18 is log10(2). The offset keeps the dividend positive, so that it rounds down. */
    int power = 16 - (((exponent + 63) * 78913 + (400 << 18)) / (1 << 18) - 400);
    struct scaled ten = powers_of_ten[power - LEAST_POWER];

    /* The double times 10^power, which is from 1e16 to 2e17, is value / 2^point. Two truncations
     * have each cost under 1. The gap to the next double halves below a power of two. */
    uint64_t value = high_product(significand << shift, ten.digits), digits;
    int point = -(exponent + ten.exponent + 64);
    uint64_t slack = (ten.digits >> (65 - shift + (significand == HIDDEN_BIT))) - 3;
    if (!round_to(1000, value, point, slack, &digits) &&
        !round_to(100, value, point, slack, &digits) && !round_to(10, value, point, slack, &digits))
        round_to(1, value, point, slack, &digits);
    for (; digits % 10 == 0; digits /= 10) power--;
    return (struct scaled){digits, -power};
}

/* Write the digits so that they stop at `end`, and return their start. */
static char *write_backwards(char *end, uint64_t value) {
    for (; value >= 100; value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    if (value >= 10) *--end = (char)('0' + value % 10);
    *--end = (char)('0' + (value >= 10 ? value / 10 : value));
    return end;
}

static char *copy(char *out, const char *text, int length) {
    memcpy(out, text, (size_t)length);
    return out + length;
}

char *nagrec_write_integer(char *out, int64_t value) {
    char buffer[20], *end = buffer + sizeof buffer;
    if (value < 0) *out++ = '-';
    char *digits = write_backwards(end, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
    return copy(out, digits, (int)(end - digits));
}

/* The layout is that of Python's repr, as in a journal. */
static char *write_decimal(char *out, struct scaled decimal) {
    static const char zeros[] = "0000000000000000";
    char buffer[20], *end = buffer + sizeof buffer;
    char *digits = write_backwards(end, decimal.digits);
    int length = (int)(end - digits), whole = length + decimal.exponent;

    if (whole < -3 || whole > 16) {
        *out++ = *digits;
        if (length > 1) out = copy(copy(out, ".", 1), digits + 1, length - 1);
        out = copy(out, whole > 0 ? "e+0" : "e-0", abs(whole - 1) < 10 ? 3 : 2);
        return nagrec_write_integer(out, abs(whole - 1));
    }
    if (whole <= 0) return copy(copy(out, "0.000", 2 - whole), digits, length);
    if (whole >= length)
        return copy(copy(copy(out, digits, length), zeros, whole - length), ".0", 2);
    return copy(copy(copy(out, digits, whole), ".", 1), digits + whole, length - whole);
}

char *nagrec_write_real(char *out, const double *value) {
    uint64_t bits;
    memcpy(&bits, value, sizeof bits);
    uint64_t size = bits & ~SIGN_BIT;
    if (size > INFINITY_BITS && size != PLAIN_NAN_BITS)
        return out + snprintf(out, NAGREC_NUMBER_SIZE, "nan(%016" PRIx64 ")", bits);
    if (bits & SIGN_BIT) *out++ = '-';
    if (size >= INFINITY_BITS) return copy(out, size == INFINITY_BITS ? "inf" : "nan", 3);
    return size ? write_decimal(out, to_decimal(size)) : copy(out, "0.0", 3);
}

bool nagrec_read_real(char **text, double *value) {
    char *start = *text + strspn(*text, " ");
    if (strncmp(start, "nan(", 4) == 0) {
        uint64_t bits = strtoull(start + 4, text, 16);
        memcpy(value, &bits, sizeof bits);
        return **text == ')' && ++*text;
    }
    fenv_t environment;
    feholdexcept(&environment);
    fesetround(FE_TONEAREST);
    locale_t locale = uselocale(c_locale);
    *value = strtod(start, text);
    uselocale(locale);
    fesetenv(&environment);
    return *text != start;
}
