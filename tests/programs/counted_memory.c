#include "counted_memory.h"

#include <stdio.h>
#include <stdlib.h>

void *__real_malloc(size_t bytes);
void __real_free(void *block);

enum { MAX_BLOCKS = 4096 };

static struct {
    void *address;
    size_t bytes;
} blocks[MAX_BLOCKS];
static int live_blocks;

long allocations, live_bytes, peak_bytes;
static long failing;

void start_counting(long doomed) {
    allocations = live_bytes = peak_bytes = 0;
    failing = doomed;
}

bool has_failed(void) { return failing > 0 && allocations >= failing; }

void *__wrap_malloc(size_t bytes) {
    if (++allocations == failing) return NULL;
    require(live_blocks < MAX_BLOCKS, "too many blocks are in use");
    void *address = __real_malloc(bytes);
    blocks[live_blocks].address = address;
    blocks[live_blocks++].bytes = bytes;
    live_bytes += bytes;
    if (live_bytes > peak_bytes) peak_bytes = live_bytes;
    return address;
}

void __wrap_free(void *address) {
    for (int k = live_blocks - 1; k >= 0; k--) {
        if (blocks[k].address != address) continue;
        live_bytes -= blocks[k].bytes;
        blocks[k] = blocks[--live_blocks];
        break;
    }
    __real_free(address);
}

void require(int condition, const char *what) {
    if (condition) return;
    printf("allocation %ld: %s\n", failing, what);
    exit(EXIT_FAILURE);
}
