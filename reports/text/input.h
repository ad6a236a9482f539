/* Reads the text files that users hand in. On failure the caller frees `*error`. */
#ifndef REPORTS_TEXT_INPUT_H
#define REPORTS_TEXT_INPUT_H

#include <stdbool.h>
#include <stddef.h>

/* The bytes are followed by a NUL, and the caller frees them. */
typedef struct input {
    char *bytes;
    size_t size;
} input;

/* `-` is standard input. `what` names the sort of file in messages. */
bool input_read(const char *path, const char *what, unsigned max_mib, input *out, char **error);

/* Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. */
bool input_decode(const char *name, const char *bytes, size_t size, input *out, char **error);

#endif
