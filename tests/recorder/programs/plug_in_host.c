/* Runs the main of a shared object that is loaded privately, as Python and R load theirs. */
#include <dlfcn.h>

int main(int argc, char **argv) {
    union {
        void *address;
        int (*function)(void);
    } entry = {argc > 1 ? dlsym(dlopen(argv[1], RTLD_NOW | RTLD_LOCAL), "main") : 0};
    return entry.address ? entry.function() : 1;
}
