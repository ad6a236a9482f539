/* Lists of strings, such as argument vectors. A zeroed list is an empty one. */
#ifndef HARNESS_RUNNER_COMMON_WORDS_H
#define HARNESS_RUNNER_COMMON_WORDS_H

#include "reports/text/text.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct words {
    char **items; /* owned; ends with NULL unless the list is empty */
    size_t count;
} words;

void words_add(words *list, const char *word);
/* Adds a string from malloc, which the list then owns. */
void words_take(words *list, char *word);
void words_add_once(words *list, const char *word);
void words_extend(words *list, const words *more);
/* Adds the words of `text` as a shell reads them: blanks part them, quotes and `\` protect. */
void words_split(words *list, const char *text);
bool words_contain(const words *list, const char *word);
void words_free(words *list);

char *words_join(const words *list, const char *separator);
/* One line that a POSIX shell reads back as exactly these words. */
char *words_for_shell(const words *list);

bool ends_with(const char *text, const char *end);

#endif
