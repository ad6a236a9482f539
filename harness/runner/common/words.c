#include "harness/runner/common/words.h"

#include "base/memory.h"
#include "reports/text/ci_log.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void words_take(words *list, char *word) {
    list->items = xreallocarray(list->items, list->count + 2, sizeof *list->items);
    list->items[list->count++] = word;
    list->items[list->count] = NULL;
}

void words_add(words *list, const char *word) { words_take(list, xstrdup(word)); }

void words_add_once(words *list, const char *word) {
    if (!words_contain(list, word)) {
        words_add(list, word);
    }
}

void words_extend(words *list, const words *more) {
    for (size_t i = 0; i < more->count; i++) {
        words_add(list, more->items[i]);
    }
}

/* Copies the word that starts at `at`, and returns where it ends. */
static const char *read_word(const char *at, char *word) {
    char quote = '\0';
    for (; *at != '\0' && (quote != '\0' || !isspace((unsigned char)*at)); at++) {
        const bool escapes = *at == '\\' && at[1] != '\0' &&
                             (quote == '\0' || (quote == '"' && strchr("\"\\$`", at[1]) != NULL));
        if (escapes) {
            *word++ = *++at;
        } else if (*at == quote) {
            quote = '\0';
        } else if (quote == '\0' && (*at == '\'' || *at == '"')) {
            quote = *at;
        } else {
            *word++ = *at;
        }
    }
    *word = '\0';
    return at;
}

void words_split(words *list, const char *text) {
    char *word = xcalloc(strlen(text) + 1, 1);
    while (*text != '\0') {
        if (isspace((unsigned char)*text)) {
            text++;
        } else {
            text = read_word(text, word);
            words_add(list, word);
        }
    }
    free(word);
}

bool words_contain(const words *list, const char *word) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], word) == 0) {
            return true;
        }
    }
    return false;
}

void words_free(words *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free(list->items);
    *list = (words){0};
}

char *words_join(const words *list, const char *separator) {
    size_t size = 1;
    for (size_t i = 0; i < list->count; i++) {
        size += strlen(list->items[i]) + strlen(separator);
    }
    char *text = xcalloc(size, 1);
    char *end = text;
    for (size_t i = 0; i < list->count; i++) {
        end = stpcpy(stpcpy(end, i > 0 ? separator : ""), list->items[i]);
    }
    return text;
}

/* Writes one character within single quotes, and returns its length. */
static size_t quote_character(FILE *out, const char *at) {
    uint32_t code = 0;
    const size_t decoded = utf8_decode(at, &code);
    const size_t length = decoded > 0 ? decoded : 1;
    char *character = xasprintf("%.*s", (int)length, at);
    char *shown = text_visible(character, false);
    if (*at == '\'') {
        fputs("'\\''", out);
    } else if (*at == '\n' || strcmp(shown, character) == 0) {
        fputs(character, out);
    } else { /* a report would spell it out, and so change the command */
        fputs("'\"$(printf '", out);
        for (size_t i = 0; i < length; i++) {
            fprintf(out, "\\%03o", (unsigned char)at[i]);
        }
        fputs("')\"'", out);
    }
    free(shown);
    free(character);
    return length;
}

static char *quote_for_shell(const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=/.,:@%";
    if (word[0] != '\0' && word[0] != '=' && word[strspn(word, plain)] == '\0') {
        return xstrdup(word);
    }
    text_buffer quoted;
    FILE *out = text_open(&quoted);
    fputc('\'', out);
    for (const char *at = word; *at != '\0'; at += quote_character(out, at)) {
        if (opens_ci_command(word, at)) {
            fputs("''", out); /* or a report would spell it out */
        }
    }
    fputc('\'', out);
    return text_close(&quoted);
}

char *words_for_shell(const words *list) {
    words quoted = {0};
    for (size_t i = 0; i < list->count; i++) {
        words_take(&quoted, quote_for_shell(list->items[i]));
    }
    char *line = words_join(&quoted, " ");
    words_free(&quoted);
    return line;
}

bool ends_with(const char *text, const char *end) {
    const size_t length = strlen(text);
    return length >= strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}
