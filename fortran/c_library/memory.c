/* NAG_ALLOC, NAG_REALLOC and NAG_FREE. */
#include <nag.h>

void *nag_compat_allocate(void *old, int64_t count, size_t size) {
    if (count < 0 || (uint64_t)count > PTRDIFF_MAX / size) return NULL;
    /* Callers take null for a failure, so even no elements get a byte. */
    size_t bytes = count > 0 ? (size_t)count * size : 1;
    return old ? realloc(old, bytes) : calloc(bytes, 1);
}

/* The pointer may be to any type, so it is read and written as bytes. */
void nag_compat_free(void *address_of_pointer) {
    void *pointer;
    memcpy(&pointer, address_of_pointer, sizeof pointer);
    free(pointer);
    pointer = NULL;
    memcpy(address_of_pointer, &pointer, sizeof pointer);
}
