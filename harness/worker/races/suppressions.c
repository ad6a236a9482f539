/* The user's suppressions in TSan's format: one `TYPE:PATTERN` a line. Valgrind reads its own. */
#include "base/memory.h"
#include "harness/rules/target.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/symbols.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct suppression {
    stop_kind kind;
    bool top_only;
    char *glob;
} suppression;

static suppression *suppressions;
static size_t suppression_count;

static char *trimmed(char *line) {
    line += strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    line += strspn(line, " \t");
    size_t length = strlen(line);
    while (length > 0 && strchr(" \t\r\n", line[length - 1]) != NULL) {
        line[--length] = '\0';
    }
    return line;
}

bool is_valgrind_suppression_file(const char *path) {
    FILE *const file = fopen(path, "re");
    char line[1024];
    bool has_braces = false;
    while (file != NULL && !has_braces && fgets(line, sizeof line, file) != NULL) {
        has_braces = strcmp(trimmed(line), "{") == 0;
    }
    if (file != NULL) {
        fclose(file);
    }
    return has_braces;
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

static bool add_line(const char *line) {
    static const struct {
        const char *prefix;
        stop_kind kind;
        bool top_only;
    } types[] = {{"race:", STOP_RACE, false},           {"race_top:", STOP_RACE, true},
                 {"called_from_lib:", STOP_RACE, true}, {"deadlock:", STOP_LOCK_ORDER, false},
                 {"mutex:", STOP_MISUSE, false},        {"thread:", STOP_NONE, false},
                 {"signal:", STOP_NONE, false}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        const size_t length = strlen(types[i].prefix);
        if (strncmp(line, types[i].prefix, length) == 0 && line[length] != '\0') {
            suppressions = xreallocarray(suppressions, suppression_count + 1, sizeof *suppressions);
            suppressions[suppression_count++] =
                (suppression){types[i].kind, types[i].top_only, glob_of(line + length)};
            return true;
        }
    }
    return line[0] == '\0' || line[0] == '#';
}

const char *add_suppressions(const char *path) {
    static char error[2 * REASON_SIZE];
    FILE *const file = fopen(path, "re");
    if (file == NULL) {
        snprintf(error, sizeof error, "cannot read %s: %s", path, strerror(errno));
        return error;
    }
    error[0] = '\0';
    char line[1024];
    for (unsigned number = 1; error[0] == '\0' && fgets(line, sizeof line, file) != NULL;
         number++) {
        if (!add_line(trimmed(line))) {
            snprintf(error, sizeof error,
                     "%s:%u: not a suppression. Write TYPE:PATTERN, such as race:my_function, or "
                     "one of valgrind's blocks in braces",
                     path, number);
        }
    }
    fclose(file);
    return error[0] != '\0' ? error : NULL;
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
