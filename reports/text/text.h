/* Text that may hold anything, made safe to show. The caller frees what these return. */
#ifndef REPORTS_TEXT_TEXT_H
#define REPORTS_TEXT_TEXT_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

static inline bool has_text(const char *text) { return text != NULL && text[0] != '\0'; }
static inline const char *or_empty(const char *text) { return text != NULL ? text : ""; }
bool same_text(const char *left, const char *right);
bool starts_with(const char *text, const char *start);
/* The length of the first line. */
int first_line(const char *text);
/* Frees `*place` and stores `text`, which may be NULL. */
void text_replace(char **place, char *text);

/* Returns the length of the character at `text`, or 0 if it is not UTF-8. */
size_t utf8_decode(const char *text, uint32_t *code);

/* Spells as \xNN each NUL and each byte that is not UTF-8. `text[size]` must be a NUL. */
char *text_as_utf8(const char *text, size_t size) NEVER_NULL;
/* Also spells out controls and the characters that reorder text. */
char *text_visible(const char *text, bool keep_lines) NEVER_NULL;

/* The first line, cut to about `most` bytes and then ended with "...". */
char *text_shortened(const char *text, size_t most) NEVER_NULL;

/* Collects what is written to `out`. It must not move while open. */
typedef struct text_buffer {
    FILE *out;
    char *bytes;
    size_t size;
} text_buffer;

FILE *text_open(text_buffer *buffer) __attribute__((returns_nonnull));
char *text_close(text_buffer *buffer) NEVER_NULL;

/* Writes one string so that it is only text in some markup. */
typedef void escaper(FILE *out, const char *text);
/* Like fprintf, but passes each %s through the escaper. It knows %s, %u, %zu and %%. */
void write_escaped(FILE *out, escaper *escape, const char *format, ...) PRINTF_LIKE(3, 4);

/* Sets `*error` to a message that is safe to print, and returns false. */
bool fail_with(char **error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
