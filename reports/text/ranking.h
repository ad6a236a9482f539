/* Numbers names in order of first appearance. A zeroed ranking is an empty one. */
#ifndef REPORTS_TEXT_RANKING_H
#define REPORTS_TEXT_RANKING_H

#include <jansson.h>
#include <stdbool.h>

typedef struct ranking {
    json_t *ranks;
    size_t count;
} ranking;

/* Returns the name's number, from 0, giving it the next one if it is new. */
size_t ranking_place(ranking *names, const char *name);
/* Returns false if the name has no number. */
bool ranking_find(const ranking *names, const char *name, size_t *place);
/* Returns true if the name is new. */
bool ranking_add(ranking *names, const char *name);
void ranking_free(ranking *names);

#endif
