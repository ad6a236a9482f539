/*
 * One unguarded variable races at every pair of lines that touch it. So a race is known by the
 * name that its two lines have in common, and by the lines themselves only if they have none.
 */
#include "harness/worker/defects/diagnosis.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef struct word {
    const char *start;
    size_t length;
    bool is_member;
} word;

static bool is_word_byte(char byte) { return isalnum((unsigned char)byte) || byte == '_'; }

static bool is_keyword(const word *subject) {
    static const char *const keywords[] = {"return", "else", "int",  "unsigned", "const", "long",
                                           "bool",   "char", "void", "struct",   "auto",  "true",
                                           "false",  "NULL", "do",   "nullptr",  "size_t"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (strlen(keywords[i]) == subject->length &&
            strncmp(keywords[i], subject->start, subject->length) == 0) {
            return true;
        }
    }
    return false;
}

/* Moves on to the next name that is not called, cast to, or only the way to a member. */
static bool next_variable(const char *line, word *found) {
    const char *at = found->start != NULL ? found->start + found->length : line;
    while (*at != '\0') {
        const char *end = at;
        while (is_word_byte(*end)) {
            end++;
        }
        *found = (word){at, (size_t)(end - at),
                        at > line &&
                            (at[-1] == '.' || (at > line + 1 && at[-2] == '-' && at[-1] == '>'))};
        const char *const next = end + strspn(end, ")");
        const bool leads_on = *end == '(' || *next == '.' || strncmp(next, "->", 2) == 0 ||
                              strncmp(end, "*)", 2) == 0;
        if (end > at && !isdigit((unsigned char)*at) && !leads_on && !is_keyword(found)) {
            return true;
        }
        at = end > at ? end : at + 1;
    }
    return false;
}

static bool has_variable(const char *line, const word *wanted) {
    for (word each = {0}; next_variable(line, &each);) {
        if (each.length == wanted->length && strncmp(each.start, wanted->start, each.length) == 0) {
            return true;
        }
    }
    return false;
}

/* Members come before plain names, which are more often locals. */
static word common_variable(const char *first, const char *second) {
    word best = {0};
    for (word each = {0}; next_variable(first, &each);) {
        if (has_variable(second, &each) &&
            (best.start == NULL || (each.is_member && !best.is_member))) {
            best = each;
        }
    }
    return best;
}

void diagnose_race(const finding *race, diagnosis *found) {
    found->at = first_frame(&race->sides[0].stack);
    found->also_at = race->side_count > 1 ? first_frame(&race->sides[1].stack) : NULL;
    found->also_what = race->kind == STOP_RACE ? "the other access" : "the other order";
    const bool is_sorted = strcmp(line_key(found->at).text, line_key(found->also_at).text) <= 0;
    const json_t *const first = is_sorted ? found->at : found->also_at;
    const json_t *const second = is_sorted ? found->also_at : found->at;
    const place_text lines[] = {source_at(first), source_at(second)};
    const word variable = common_variable(lines[0].text, lines[1].text);
    if (race->on_scenario_data) {
        PUT_TEXT(found->key, "check: %s", expectation_behind(race));
        PUT_TEXT(found->summary, "Data is handed from thread to thread with nothing to order it");
    } else if (race->kind == STOP_LOCK_ORDER) {
        PUT_TEXT(found->key, "deadlock of %s and %s", function_key(first).text,
                 function_key(second).text);
        PUT_TEXT(found->summary, "Two locks are taken in both orders, in %s and in %s",
                 function_at(first), function_at(second));
    } else if (variable.start != NULL) {
        PUT_TEXT(found->key, "race on %.*s", (int)variable.length, variable.start);
        PUT_TEXT(found->summary, "Threads race on '%.*s'", (int)variable.length, variable.start);
    } else {
        PUT_TEXT(found->key, "race of %s and %s", line_key(first).text, line_key(second).text);
        PUT_TEXT(found->summary, "An access in %s races with another", function_at(found->at));
    }
}
