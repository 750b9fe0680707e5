#define _GNU_SOURCE
#include "library.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* X02BBF gives the largest integer, whose low half is all ones if it has 64 bits. */
typedef int32_t x02bbf_type(void);

static bool wide;

NAGREC_EXPORTED bool nagrec_has_seen_a_solve;

/* ISO C has no cast between these. */
union address {
    nagrec_routine *routine;
    void *object;
};

#ifdef NAGREC_PRELOAD

/* A recorder that is linked into the program sets this, so that no solve is recorded twice. */
NAGREC_EXPORTED bool nagrec_preload_is_idle;

/* RTLD_NEXT does not see a library that came with a plug-in, such as a module of Python or R. */
static void *find_in_plug_ins(const char *name, const void *wrapper) {
    void *found = NULL;
    for (struct link_map *map = _r_debug.r_map; map && !found; map = map->l_next) {
        void *object = *map->l_name ? dlopen(map->l_name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
        if (!object) continue;
        found = dlsym(object, name);
        if (found == wrapper) found = NULL;
        dlclose(object);
    }
    return found;
}

nagrec_routine *nagrec_find(const char *name, nagrec_routine *wrapper) {
    union address ours = {.routine = wrapper}, found = {.object = dlsym(RTLD_NEXT, name)};
    if (!found.object) found.object = find_in_plug_ins(name, ours.object);
    if (!found.object && wrapper) {
        nagrec_say("The program calls %s, but has loaded no library that defines it", name);
        exit(127);
    }
    return found.routine;
}

static bool told_to_be_wide(void) { return getenv("NAG_COMPAT_RECORD_ILP64") != NULL; }

static bool take_charge(void) { return !nagrec_preload_is_idle; }

#else

extern x02bbf_type x02bbf_ __attribute__((weak));
extern const char nagrec_ilp64 __attribute__((weak));

static bool told_to_be_wide(void) { return &nagrec_ilp64 != NULL; }

static bool take_charge(void) {
    bool *preload_is_idle = dlsym(RTLD_DEFAULT, "nagrec_preload_is_idle");
    if (preload_is_idle) *preload_is_idle = true;
    return true;
}

#endif

/* A program and its libraries may each hold a recorder. They share a flag that the loader can see,
 * since the program's own is hidden from a library that gained its recorder later. */
static bool *shared_flag(void) {
    bool *flag = dlsym(RTLD_DEFAULT, "nagrec_has_seen_a_solve");
    return flag ? flag : &nagrec_has_seen_a_solve;
}

bool nagrec_any_solve_was_seen(void) { return nagrec_has_seen_a_solve || *shared_flag(); }

bool nagrec_prepare_library(void) {
    x02bbf_type *largest_integer = NAGREC_ROUTINE(x02bbf_);
    wide = largest_integer ? largest_integer() == -1 : told_to_be_wide();
    nagrec_has_seen_a_solve = *shared_flag() = true;
    return take_charge();
}

/* The file that holds a routine. All its members are NULL in a static program. */
static Dl_info file_of(nagrec_routine *routine) {
    Dl_info file = {0};
    dladdr((union address){.routine = routine}.object, &file);
    return file;
}

/* What a linked recorder takes for the solver may be the idle wrapper of a preloaded one. */
static nagrec_routine *past_preload(const char *name, nagrec_routine *solver) {
    typedef nagrec_routine *finder(const char *name, nagrec_routine *wrapper);
    union address find = {.object = dlsym(RTLD_DEFAULT, "nagrec_find")};
    if (!find.object || file_of(find.routine).dli_fbase != file_of(solver).dli_fbase) return solver;
    return ((finder *)find.routine)(name, solver);
}

/* Both libraries may be loaded, so ours has answered only if its version is in the solver's file.
 * Another is known by the name of its shared library, which holds its version if anything does. */
static void describe(char *out, size_t size, nagrec_routine *solver, nagrec_release *release) {
    Dl_info file = file_of(solver);
    char version[NAGREC_VERSION_SIZE], path[PATH_MAX];
    if (release && file_of((nagrec_routine *)release).dli_fbase == file.dli_fbase) {
        release(version);
        snprintf(out, size, " library=nag_compat version=%s", version);
    } else if (file.dli_fname && strstr(file.dli_fname, ".so") && realpath(file.dli_fname, path)) {
        char *name = strrchr(path, '/') + 1;
        for (char *c = name; *c; c++)
            if (*c <= '#' || *c > '~' || *c == '=') *c = '_';
        snprintf(out, size, " library=%.*s", NAME_MAX, name);
    } else {
        snprintf(out, size, " library=other");
    }
}

static _Thread_local char description[2 * NAME_MAX];

const char *nagrec_last_library(void) { return description; }

/* dladdr goes through all of a library's symbols, which may take longer than a solve. */
void nagrec_name_library(struct nagrec_text *fields, const char *name, nagrec_routine *solver,
                         nagrec_release *release) {
    static _Thread_local nagrec_routine *described;
    if (solver != described)
        describe(description, sizeof description, past_preload(name, solver), release);
    described = solver;
    nagrec_add(fields, description);
}

int64_t nagrec_get(const nagrec_int *array, size_t index) {
    int64_t long_value;
    int32_t short_value;
    if (wide) {
        memcpy(&long_value, (const char *)array + index * sizeof long_value, sizeof long_value);
        return long_value;
    }
    memcpy(&short_value, (const char *)array + index * sizeof short_value, sizeof short_value);
    return short_value;
}

void nagrec_set(nagrec_int *integer, int64_t value) {
    int32_t short_value = (int32_t)value;
    if (wide)
        memcpy(integer, &value, sizeof value);
    else
        memcpy(integer, &short_value, sizeof short_value);
}

size_t nagrec_count(const nagrec_int *array, size_t index) {
    int64_t value = nagrec_get(array, index);
    return value > 0 ? (size_t)value : 0;
}

void nagrec_integers_field(struct nagrec_text *text, const char *name, const nagrec_int *values,
                           size_t count) {
    nagrec_add_name(text, name);
    for (size_t i = 0; i < count; i++) {
        if (i > 0) nagrec_add(text, ",");
        nagrec_add_integer(text, nagrec_get(values, i));
    }
}
