#define _GNU_SOURCE
#include "past.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "numbers.h"

static const char DAMAGED[] = "is damaged (nag-compat show says where)";
static const char NO_MEMORY[] = "does not fit in memory";
static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

/* The integer after `name` in a line, or 0. */
static int64_t field(const char *line, const char *name) {
    const char *found = strstr(line, name);
    return found ? strtoll(found + strlen(name), NULL, 10) : 0;
}

static bool begins(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

uint32_t nagrec_library_of(const char *fields) {
    const char *start = strstr(fields, " library=");
    if (!start) return 0;
    size_t size = 1 + strcspn(start + 1, " ");
    if (begins(start + size, " version=")) size += 1 + strcspn(start + size + 1, " ");
    return nagrec_crc(start, size);
}

static struct nagrec_past_solve *solve_of(const struct nagrec_past *past, int64_t id) {
    return id > 0 && id <= past->last_id ? past->solves[id] : NULL;
}

static bool make_room_for(struct nagrec_past *past, int64_t id) {
    while (past->table.size / sizeof *past->solves <= (size_t)id && !past->table.failed)
        nagrec_add_bytes(&past->table, &(struct nagrec_past_solve *){NULL}, sizeof *past->solves);
    past->solves = (void *)past->table.bytes;
    if (id > past->last_id && !past->table.failed) past->last_id = id;
    return !past->table.failed;
}

static const char *read_begin(struct nagrec_past *past, int64_t id, const char *fields) {
    const char *key = strstr(fields, " routine=");
    if (!key || id < 1 || id > INT32_MAX || solve_of(past, id)) return DAMAGED;
    struct nagrec_past_solve *solve = make_room_for(past, id) ? calloc(1, sizeof *solve) : NULL;
    if (!solve) return NO_MEMORY;
    past->solves[id] = solve;
    int64_t n = field(key, " n=");
    *solve = (struct nagrec_past_solve){.record = past, .id = id, .n = n > 0 ? (size_t)n : 0,
                                        .outer_id = field(key, " outer_solve="),
                                        .outer_call = field(key, " outer_call="),
                                        .key = strdup(key), .library = nagrec_library_of(fields),
                                        .unclaimed = solve, .due = solve};
    struct nagrec_past_solve *outer = solve_of(past, solve->outer_id);
    if (outer) {
        solve->previous_inner = outer->last_inner;
        outer->last_inner = solve;
    }
    past->threaded |= field(fields, " thread=") > 1;
    return solve->key ? NULL : NO_MEMORY;
}

static const char *read_call(struct nagrec_past_solve *solve, char *fields) {
    if (strtoull(fields, &fields, 10) != solve->count + 1) return DAMAGED;
    /* A request to stop, as at a time limit, belongs to the run that made it. */
    if (solve->unstopped == solve->count && field(fields, " inform=") >= 0) solve->unstopped++;
    for (size_t i = 0; i <= solve->n; i++) {
        double value;
        if (!nagrec_read_real(&fields, &value)) return DAMAGED;
        nagrec_add_bytes(&solve->calls, &value, sizeof value);
    }
    solve->count++;
    return solve->calls.failed ? NO_MEMORY : NULL;
}

static const char *read_rewind(struct nagrec_past_solve *solve, const char *fields) {
    int64_t kept = field(fields, " calls="), within = field(fields, " within=");
    if (kept < 0 || (uint64_t)kept > solve->count) return DAMAGED;
    solve->count = (size_t)kept;
    if (solve->unstopped > solve->count) solve->unstopped = solve->count;
    solve->calls.size = solve->count * (solve->n + 1) * sizeof(double);
    solve->monitored = 0;
    free(solve->outputs);
    solve->outputs = NULL;
    for (struct nagrec_past_solve *inner = solve->last_inner; inner; inner = inner->previous_inner)
        inner->dropped |= inner->outer_call > kept && inner->outer_call > within;
    return NULL;
}

static void read_run(struct nagrec_past *past, const char *fields) {
    past->launch = (struct nagrec_launch){field(fields, " launch="), field(fields, " time=")};
    if (field(fields, " rival=") > 0) past->rival = (long)field(fields, " rival=");
    if (field(fields, " copy=") > 0) {
        past->copy_of = (long)field(fields, " copy=");
        past->copier = nagrec_library_of(fields);
    }
}

static const char *read_line(struct nagrec_past *past, char *line) {
    past->exited = strcmp(line, "exit") == 0;
    if (begins(line, "run ")) read_run(past, line);
    if (past->exited || begins(line, "run ")) return NULL;

    int64_t id = strtoll(line, &line, 10);
    if (begins(line, " begin ")) return read_begin(past, id, line);
    struct nagrec_past_solve *solve = solve_of(past, id);
    if (!solve) return DAMAGED;
    if (begins(line, " rewind ")) return read_rewind(solve, line);
    if (begins(line, " monitor ")) {
        solve->monitored = field(line, " number=");
    } else if (begins(line, " drop")) {
        solve->dropped = true;
    } else if (begins(line, " end ")) {
        free(solve->outputs);
        solve->outputs = strdup(line + strlen(" end"));
        if (!solve->outputs) return NO_MEMORY;
    } else {
        return read_call(solve, line);
    }
    return NULL;
}

/* A crash may leave one bad line, and then blanks or zeros. Two checksums make two lines. */
static bool is_torn_end(const char *line, size_t length, FILE *stream) {
    size_t checksums = 0;
    for (size_t i = 0; i < length; i++) checksums += line[i] == '#';
    if (checksums > 1) return false;
    for (int c; (c = getc(stream)) != EOF;)
        if (!strchr(" \t\r\n", c)) return false;
    return true;
}

static const char *read_signature(FILE *stream, struct nagrec_past *past) {
    char line[2 * sizeof NAGREC_SIGNATURE] = "";
    size_t length = sizeof NAGREC_SIGNATURE - 2;
    if (!fgets(line, sizeof line, stream)) return NULL;
    off_t size = ftello(stream);
    if ((size_t)size <= length && memcmp(line, NAGREC_SIGNATURE, (size_t)size) == 0) return NULL;
    const char *text = begins(line, BYTE_ORDER_MARK) ? line + strlen(BYTE_ORDER_MARK) : line;
    if (strncmp(text, NAGREC_SIGNATURE, length) != 0 ||
        strcmp(text + length + strspn(text + length, " \t\r"), "\n") != 0)
        return "is not a record that can be resumed (nag-compat show says why)";
    past->size = size;
    return NULL;
}

bool nagrec_ends_in(const struct nagrec_past *past, struct nagrec_launch launch) {
    if (launch.id) return past->launch.id == launch.id;
    return launch.time && past->launch.time >= launch.time;
}

static const char *read_lines(FILE *stream, struct nagrec_launch until, struct nagrec_past *past) {
    const char *fault = read_signature(stream, past);
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; !fault && (length = getline(&line, &capacity, stream)) > 0;) {
        if (strlen(line) != (size_t)length || !nagrec_unseal(line)) {
            if (!is_torn_end(line, (size_t)length, stream)) fault = DAMAGED;
            break;
        }
        fault = read_line(past, line);
        if (nagrec_ends_in(past, until)) break;
        past->size += length;
    }
    free(line);
    bool is_whole = feof(stream) || nagrec_ends_in(past, until);
    return fault || (is_whole && !ferror(stream)) ? fault : "cannot be read";
}

static int by_key(const void *first, const void *second) {
    const struct nagrec_past_solve *a = first, *b = second;
    return strcmp(a->key, b->key);
}

static bool group_twins(struct nagrec_past *past) {
    for (int64_t id = 1; id <= past->last_id; id++) {
        struct nagrec_past_solve *solve = past->solves[id], **first;
        const struct nagrec_past_solve *outer = solve ? solve_of(past, solve->outer_id) : NULL;
        if (outer && outer->dropped) solve->dropped = true;
        if (!solve || solve->dropped) continue;
        if (!(first = tsearch(solve, &past->keys, by_key))) return false;
        if (*first != solve) (*first)->last_twin->twin = solve;
        (*first)->last_twin = solve;
        past->solve_count++;
        solve->usable = solve->unstopped;
        past->call_count += solve->usable;
    }
    return true;
}

const char *nagrec_read_past(const char *name, struct nagrec_launch until,
                             struct nagrec_past *past) {
    *past = (struct nagrec_past){0};
    FILE *stream = fopen(name, "re");
    if (!stream) return "cannot be read";
    const char *fault = read_lines(stream, until, past);
    fclose(stream);
    return fault == NO_MEMORY || !group_twins(past) ? NO_MEMORY : fault;
}

static void keep(void *solve) { (void)solve; }

void nagrec_free_past(struct nagrec_past *past) {
    tdestroy(past->keys, keep);
    for (int64_t id = 1; id <= past->last_id; id++) {
        struct nagrec_past_solve *solve = past->solves[id];
        if (!solve) continue;
        free(solve->key);
        free(solve->outputs);
        free(solve->calls.bytes);
        free(solve);
    }
    free(past->solves);
    free(past->sorted);
    *past = (struct nagrec_past){0};
}

struct nagrec_past_solve *nagrec_twins(const struct nagrec_past *past, const char *key) {
    struct nagrec_past_solve wanted = {.key = (char *)key};
    struct nagrec_past_solve **first = tfind(&wanted, &past->keys, by_key);
    return first && !past->closed ? *first : NULL;
}

bool nagrec_was_at(const struct nagrec_past_solve *solve, size_t k, const double *x) {
    return k < solve->count && memcmp(nagrec_call(solve, k)->x, x, solve->n * sizeof *x) == 0;
}

bool nagrec_has_point(const struct nagrec_past_solve *solve, size_t k, const double *x) {
    return k < solve->usable && nagrec_was_at(solve, k, x);
}

size_t nagrec_common_calls(const struct nagrec_past_solve *a, const struct nagrec_past_solve *b) {
    size_t k = 0, size = (a->n + 1) * sizeof(double);
    while (k < a->usable && k < b->usable && !memcmp(nagrec_call(a, k), nagrec_call(b, k), size))
        k++;
    return k;
}
