#include "counted_memory.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

void *__real_malloc(size_t bytes);
void __real_free(void *block);

/* Each block begins with its size. */
typedef union {
    size_t bytes;
    max_align_t alignment;
} header;

long allocations, live_bytes, peak_bytes;
static long failing;

void start_counting(long doomed) {
    allocations = live_bytes = peak_bytes = 0;
    failing = doomed;
}

void *__wrap_malloc(size_t bytes) {
    if (++allocations == failing) return NULL;
    header *block = __real_malloc(sizeof(header) + bytes);
    if (!block) return NULL;
    block->bytes = bytes;
    live_bytes += bytes;
    if (live_bytes > peak_bytes) peak_bytes = live_bytes;
    return block + 1;
}

void __wrap_free(void *memory) {
    if (!memory) return;
    header *block = (header *)memory - 1;
    live_bytes -= block->bytes;
    __real_free(block);
}

void require(int condition, const char *what) {
    if (condition) return;
    printf("allocation %ld: %s\n", failing, what);
    exit(EXIT_FAILURE);
}
