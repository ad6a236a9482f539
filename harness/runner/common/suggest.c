#include "harness/runner/common/suggest.h"

#include "harness/runner/common/message.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

enum { MAX_NAME = 95 };

static size_t least(size_t left, size_t right) { return left < right ? left : right; }

static bool alike(char left, char right) {
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t edits_between(const char *from, const char *to) {
    const size_t rows = strlen(from);
    const size_t columns = strlen(to);
    if (rows > MAX_NAME || columns > MAX_NAME) {
        return SIZE_MAX;
    }
    uint8_t edits[MAX_NAME + 1][MAX_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                             edits[i - 1][j - 1] + (alike(from[i - 1], to[j - 1]) ? 0U : 1U));
            }
            if (i > 1 && j > 1 && alike(from[i - 1], to[j - 2]) && alike(from[i - 2], to[j - 1])) {
                best = least(best, edits[i - 2][j - 2] + 1U);
            }
            edits[i][j] = (uint8_t)best;
        }
    }
    return edits[rows][columns];
}

/* People also leave out the front of a name, as in `no-hang` for `process.no-hang`. */
static size_t distance(const char *typed, const char *name) {
    size_t best = edits_between(typed, name);
    for (const char *cut = strpbrk(name, "./"); cut != NULL; cut = strpbrk(cut + 1, "./")) {
        best = least(best, edits_between(typed, cut + 1));
    }
    return best;
}

const char *suggest(const char *typed, const words *known) {
    const size_t most_edits = least(strlen(typed) / 3 + 1, 4);
    const char *closest = NULL;
    size_t limit = most_edits + 2;
    for (size_t i = 0; i < known->count; i++) {
        size_t edits = distance(typed, known->items[i]);
        if (edits > most_edits) { /* a name that only contains it is the last resort */
            const bool contains = strlen(typed) >= 3 && strcasestr(known->items[i], typed) != NULL;
            edits = contains ? most_edits + 1 : SIZE_MAX;
        }
        if (edits < limit) {
            closest = known->items[i];
            limit = edits;
        }
    }
    return closest;
}

void die_unknown(const char *what, const char *typed, const words *known, const char *advice) {
    const char *meant = suggest(typed, known);
    if (meant != NULL) {
        die(STATUS_BAD_INPUT, "unknown %s '%s'; did you mean '%s'? %s", what, typed, meant, advice);
    }
    die(STATUS_BAD_INPUT, "unknown %s '%s'. %s", what, typed, advice);
}
