/* For each bit pattern on standard input, prints the text that the recorder writes and the bits
 * that it reads back. It fails if they disturb the rounding mode or the flags. */
#define _XOPEN_SOURCE 700
#include <fenv.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "numbers.h"

int main(void) {
    if (!nagrec_prepare_numbers()) return 1;
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    for (uint64_t bits; scanf("%" SCNx64, &bits) == 1;) {
        char text[NAGREC_NUMBER_SIZE + 1], *next = text;
        double value;
        memcpy(&value, &bits, sizeof value);
        *nagrec_write_real(text, &value) = '\0';
        if (!nagrec_read_real(&next, &value) || *next) return 1;
        memcpy(&bits, &value, sizeof value);
        printf("%s %016" PRIx64 "\n", text, bits);
    }
    return fetestexcept(FE_ALL_EXCEPT) || fegetround() != FE_UPWARD;
}
