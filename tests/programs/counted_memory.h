/* Counts the library's allocations, and makes one fail. Link with -Wl,--wrap=malloc,--wrap=free. */
#include <stdbool.h>

extern long allocations, live_bytes, peak_bytes;

/* Clear the counts. The allocation with this number will fail, unless it is 0. */
void start_counting(long doomed);
bool has_failed(void);
void require(int condition, const char *what);
