/* The task's folder and its output file. What these return lasts as long as the run. */
#ifndef HARNESS_RULES_TASK_FOLDER_H
#define HARNESS_RULES_TASK_FOLDER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct contents {
    const char *bytes; /* NULL if there is no file; else followed by a zero byte */
    size_t size;
} contents;

contents output_read(void);
void output_write(const char *text);
bool contents_equal(contents one, contents other);

typedef struct listing {
    const char *name;
    const struct listing *next;
} listing;

/* The folder's entries, the output aside. */
const listing *folder_list(void);
bool listing_has(const listing *names, const char *name);
void folder_empty(void);

#endif
