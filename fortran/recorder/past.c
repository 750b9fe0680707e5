#define _XOPEN_SOURCE 700
#include "past.h"

#include <stdlib.h>
#include <string.h>

#include "numbers.h"

static const char DAMAGED[] = "is damaged (nag-compat show says where)";
static const char NO_MEMORY[] = "does not fit in memory";

/* The integer after `name` in a line, or 0. */
static int64_t field(const char *line, const char *name) {
    const char *found = strstr(line, name);
    return found ? strtoll(found + strlen(name), NULL, 10) : 0;
}

static bool begins(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static struct nagrec_past_solve *solve_of(const struct nagrec_past *past, int64_t id) {
    return id > 0 && id <= past->last_id ? past->solves[id] : NULL;
}

/* The table's length is the power of two above last_id. */
static bool make_room_for(struct nagrec_past *past, int64_t id) {
    for (; past->last_id < id; past->last_id++) {
        size_t next = (size_t)past->last_id + 1;
        if ((next & (next - 1)) == 0) {
            struct nagrec_past_solve **solves = realloc(past->solves, 2 * next * sizeof *solves);
            if (!solves) return false;
            past->solves = solves;
        }
        past->solves[next] = NULL;
    }
    return true;
}

static const char *read_begin(struct nagrec_past *past, int64_t id, const char *fields) {
    const char *key = strstr(fields, " routine=");
    if (!key || id < 1 || id > INT32_MAX || solve_of(past, id)) return DAMAGED;
    struct nagrec_past_solve *solve = make_room_for(past, id) ? calloc(1, sizeof *solve) : NULL;
    if (!solve) return NO_MEMORY;
    past->solves[id] = solve;
    int64_t n = field(key, " n=");
    solve->id = id;
    solve->n = n > 0 ? (size_t)n : 0;
    solve->outer_id = field(key, " outer_solve=");
    solve->outer_call = field(key, " outer_call=");
    solve->key = strdup(key);
    int64_t thread = field(fields, " thread=");
    if (past->least_thread == 0 || thread < past->least_thread) past->least_thread = thread;
    if (thread > past->greatest_thread) past->greatest_thread = thread;
    return solve->key ? NULL : NO_MEMORY;
}

static const char *read_call(struct nagrec_past_solve *solve, char *fields) {
    if (strtoull(fields, &fields, 10) != solve->count + 1) return DAMAGED;
    int64_t inform = field(fields, " inform=");
    nagrec_add_bytes(&solve->calls, &inform, sizeof inform);
    for (size_t i = 0; i <= solve->n; i++) {
        double value;
        if (!nagrec_read_real(&fields, &value)) return DAMAGED;
        nagrec_add_bytes(&solve->calls, &value, sizeof value);
    }
    solve->count++;
    return solve->calls.failed ? NO_MEMORY : NULL;
}

/* Drop the solves within this one's calls after the first `kept`. */
static void drop_inner(struct nagrec_past *past, const struct nagrec_past_solve *outer,
                       int64_t kept) {
    for (int64_t id = outer->id + 1; id <= past->last_id; id++) {
        struct nagrec_past_solve *solve = past->solves[id];
        if (solve && solve->outer_id == outer->id && solve->outer_call > kept)
            solve->dropped = true;
    }
}

static const char *read_rewind(struct nagrec_past *past, struct nagrec_past_solve *solve,
                               int64_t kept) {
    if (kept < 0 || (uint64_t)kept > solve->count) return DAMAGED;
    solve->count = (size_t)kept;
    solve->calls.size = solve->count * nagrec_call_size(solve->n);
    solve->monitored = 0;
    free(solve->outputs);
    solve->outputs = NULL;
    drop_inner(past, solve, kept);
    return NULL;
}

static const char *read_line(struct nagrec_past *past, char *line) {
    past->exited = strcmp(line, "exit") == 0;
    if (begins(line, "run ") && past->last_id == 0) past->command = field(line, " command=");
    if (past->exited || begins(line, "run ")) return NULL;

    int64_t id = strtoll(line, &line, 10);
    if (begins(line, " begin ")) return read_begin(past, id, line);
    struct nagrec_past_solve *solve = solve_of(past, id);
    if (!solve) return DAMAGED;
    if (begins(line, " rewind ")) return read_rewind(past, solve, field(line, " calls="));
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
    if (strncmp(line, NAGREC_SIGNATURE, length) != 0 || !strchr("\r\n", line[length]))
        return "is not a record in format 1";
    past->size = size;
    return NULL;
}

static const char *read_lines(FILE *stream, struct nagrec_past *past) {
    const char *fault = read_signature(stream, past);
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; !fault && (length = getline(&line, &capacity, stream)) > 0;) {
        bool unterminated = line[length - 1] != '\n';
        if (strlen(line) != (size_t)length || !nagrec_unseal(line)) {
            if (!is_torn_end(line, (size_t)length, stream)) fault = DAMAGED;
            break;
        }
        fault = read_line(past, line);
        past->size += length;
        past->unterminated = unterminated;
    }
    free(line);
    return fault || (feof(stream) && !ferror(stream)) ? fault : "cannot be read";
}

static int by_key(const void *first, const void *second) {
    const struct nagrec_twins *a = first, *b = second;
    return strcmp(a->key, b->key);
}

static int by_key_and_id(const void *first, const void *second) {
    const struct nagrec_twins *a = first, *b = second;
    int order = by_key(a, b);
    return order ? order : (a->first->id > b->first->id) - (a->first->id < b->first->id);
}

/* Make a group of each solve, sort them, and join those that have one key. */
static const char *group_twins(struct nagrec_past *past) {
    struct nagrec_twins *groups = past->groups = calloc((size_t)past->last_id + 1, sizeof *groups);
    if (!groups) return NO_MEMORY;
    for (int64_t id = 1; id <= past->last_id; id++) {
        struct nagrec_past_solve *solve = past->solves[id];
        if (!solve) continue;
        const struct nagrec_past_solve *outer = solve_of(past, solve->outer_id);
        if (outer && outer->dropped) solve->dropped = true;
        if (solve->dropped) continue;
        groups[past->solve_count++] = (struct nagrec_twins){solve->key, solve};
        past->call_count += solve->count;
    }
    qsort(groups, past->solve_count, sizeof *groups, by_key_and_id);
    struct nagrec_past_solve *previous = NULL;
    for (size_t i = 0; i < past->solve_count; i++) {
        struct nagrec_past_solve *solve = groups[i].first;
        if (previous && strcmp(previous->key, solve->key) == 0)
            previous->twin = solve;
        else
            groups[past->group_count++] = groups[i];
        previous = solve;
    }
    return NULL;
}

const char *nagrec_read_past(FILE *stream, struct nagrec_past *past) {
    *past = (struct nagrec_past){0};
    const char *fault = read_lines(stream, past);
    return fault ? fault : group_twins(past);
}

void nagrec_free_past(struct nagrec_past *past) {
    for (int64_t id = 1; id <= past->last_id; id++) {
        struct nagrec_past_solve *solve = past->solves[id];
        if (!solve) continue;
        free(solve->key);
        free(solve->outputs);
        free(solve->calls.bytes);
        free(solve);
    }
    free(past->solves);
    free(past->groups);
    *past = (struct nagrec_past){0};
}

struct nagrec_twins *nagrec_find_twins(const struct nagrec_past *past, const char *key) {
    struct nagrec_twins wanted = {.key = key};
    if (past->group_count == 0) return NULL;
    return bsearch(&wanted, past->groups, past->group_count, sizeof wanted, by_key);
}
