/*
 * The user's suppressions. A line of TSan's format, `TYPE:PATTERN`, is applied here. Valgrind's
 * blocks in braces are checked here, since it would only die of a bad one, and applied by helgrind.
 */
#include "base/memory.h"
#include "harness/rules/target.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/requests.h"
#include "harness/worker/symbols.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct suppression {
    stop_kind kind;
    bool top_only;
    char *glob;
} suppression;

typedef struct line_reader {
    char *rest;
    unsigned number; /* of the line that was read last */
} line_reader;

static suppression *suppressions;
static size_t suppression_count;

/* The next line that is neither blank nor a comment, trimmed, or NULL. */
static char *next_line(line_reader *reader) {
    while (reader->rest != NULL && reader->rest[0] != '\0') {
        char *line = strsep(&reader->rest, "\n");
        reader->number++;
        line += strspn(line, " \t");
        for (size_t end = strlen(line); end > 0 && strchr(" \t", line[end - 1]) != NULL;) {
            line[--end] = '\0';
        }
        if (line[0] != '\0' && line[0] != '#') {
            return line;
        }
    }
    return NULL;
}

static bool begins(const char *line, const char *prefix) {
    return strncmp(line, prefix, strlen(prefix)) == 0;
}

static bool is_one_of(const char *word, const char *const *choices, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(word, choices[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* Reads up to the closing brace. `kept` is NULL for a block that helgrind is not to get. */
static const char *read_frames(line_reader *reader, FILE *kept, bool checked) {
    bool names_a_frame = false;
    for (const char *line = next_line(reader); line != NULL && strcmp(line, "{") != 0;
         line = next_line(reader)) {
        const bool is_frame = begins(line, "fun:") || begins(line, "obj:") || begins(line, "src:");
        if (kept != NULL) {
            fprintf(kept, "%s\n", line);
        }
        if (strcmp(line, "}") == 0) {
            return names_a_frame || !checked ? NULL
                                             : "the block names no frame. Add fun:NAME or obj:FILE";
        }
        if (checked && !is_frame && strcmp(line, "...") != 0) {
            return "not a frame. Write fun:NAME, obj:FILE, src:FILE or ...";
        }
        names_a_frame |= is_frame;
    }
    return "a block lacks its closing brace";
}

/* Reads what follows an opening brace. */
static const char *read_block(line_reader *reader, FILE *blocks) {
    static const char *const reported[] = {"Race", "LockOrder", "UnlockUnlocked", "UnlockForeign",
                                           "Misc"};
    /* lastcall drops these reports anyway, and not every valgrind knows the names. */
    static const char *const others[] = {"FreeMemLock", "UnlockBogus", "PthAPIerror", "Dubious"};
    const char *const name = next_line(reader);
    char *kind = name != NULL ? next_line(reader) : NULL;
    const char *const tools = strsep(&kind, ":");
    if (tools == NULL || kind == NULL || begins(tools, "fun") || begins(tools, "obj") ||
        begins(tools, "src")) {
        return "a block begins with a name, and then a line such as Helgrind:Race";
    }
    const bool for_helgrind = strcasestr(tools, "Helgrind") != NULL;
    const bool is_kept = for_helgrind && is_one_of(kind, reported, COUNT_OF(reported));
    if (for_helgrind && !is_kept && !is_one_of(kind, others, COUNT_OF(others))) {
        return "helgrind has no such kind of report. Write Helgrind:Race or Helgrind:LockOrder";
    }
    if (is_kept && blocks != NULL) {
        fprintf(blocks, "{\nuser\nHelgrind:%s\n", kind);
    }
    return read_frames(reader, is_kept ? blocks : NULL, is_kept);
}

/* A pattern matches anywhere in a name, unless ^ or $ anchors it, and only * is special. */
static char *glob_of(const char *pattern) {
    char *const glob = xcalloc(2 * strlen(pattern) + 3, 1);
    char *end = glob;
    if (*pattern == '^') {
        pattern++;
    } else {
        *end++ = '*';
    }
    for (; *pattern != '\0' && *pattern != '$'; pattern++) {
        if (strchr("?[\\", *pattern) != NULL) {
            *end++ = '\\';
        }
        *end++ = *pattern;
    }
    *end = (char)(*pattern == '$' ? '\0' : '*');
    return glob;
}

static const char *add_line(const char *line) {
    static const struct {
        const char *prefix;
        stop_kind kind;
        bool top_only;
    } types[] = {{"race:", STOP_RACE, false},           {"race_top:", STOP_RACE, true},
                 {"called_from_lib:", STOP_RACE, true}, {"deadlock:", STOP_LOCK_ORDER, false},
                 {"mutex:", STOP_MISUSE, false},        {"thread:", STOP_NONE, false},
                 {"signal:", STOP_NONE, false}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        const char *pattern = begins(line, types[i].prefix) ? line + strlen(types[i].prefix) : "";
        pattern += strspn(pattern, " \t");
        if (pattern[0] != '\0') {
            suppressions = xreallocarray(suppressions, suppression_count + 1, sizeof *suppressions);
            suppressions[suppression_count++] =
                (suppression){types[i].kind, types[i].top_only, glob_of(pattern)};
            return NULL;
        }
    }
    return "not a suppression. Write TYPE:PATTERN, such as race:my_function, or one of valgrind's "
           "blocks in braces";
}

static const char *add_file(const json_t *file, FILE *blocks) {
    static char error[2 * REASON_SIZE];
    char *const text = xstrdup(text_in(file, "text"));
    line_reader reader = {.rest = text};
    const char *problem = NULL;
    for (const char *line = NULL; problem == NULL && (line = next_line(&reader)) != NULL;) {
        problem = strcmp(line, "{") == 0 ? read_block(&reader, blocks) : add_line(line);
    }
    free(text);
    if (problem == NULL) {
        return NULL;
    }
    snprintf(error, sizeof error, "%s:%u: %s", text_in(file, "path"), reader.number, problem);
    return error;
}

const char *add_suppressions(const json_t *files, FILE *blocks) {
    const char *problem = NULL;
    for (size_t i = 0; i < json_array_size(files) && problem == NULL; i++) {
        problem = add_file(json_array_get(files, i), blocks);
    }
    return problem;
}

static bool matches_stack(const suppression *entry, const backtrace_frames *stack) {
    static const char *const keys[] = {"function", "file", "module"};
    json_t *const frames = locate_stack(stack);
    bool matches = false;
    for (size_t i = 0; i < json_array_size(frames) && (i == 0 || !entry->top_only); i++) {
        for (size_t key = 0; key < COUNT_OF(keys); key++) {
            const char *const name =
                json_string_value(json_object_get(json_array_get(frames, i), keys[key]));
            matches |= name != NULL && fnmatch(entry->glob, name, 0) == 0;
        }
    }
    json_decref(frames);
    return matches;
}

bool is_suppressed(const finding *found) {
    for (size_t i = 0; i < suppression_count; i++) {
        for (unsigned side = 0; side < found->side_count && suppressions[i].kind == found->kind;
             side++) {
            if (matches_stack(&suppressions[i], &found->sides[side].stack)) {
                return true;
            }
        }
    }
    return false;
}
