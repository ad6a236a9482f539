#include "reports/text/ranking.h"

#include "reports/text/text.h"

size_t ranking_place(ranking *names, const char *name) {
    if (names->ranks == NULL) {
        names->ranks = json_object();
    }
    const json_t *rank = json_object_get(names->ranks, or_empty(name));
    if (rank != NULL) {
        return (size_t)json_integer_value(rank);
    }
    json_object_set_new_nocheck(names->ranks, or_empty(name),
                                json_integer((json_int_t)names->count));
    return names->count++;
}

bool ranking_add(ranking *names, const char *name) {
    const size_t next = names->count;
    return ranking_place(names, name) == next;
}

void ranking_free(ranking *names) {
    json_decref(names->ranks);
    *names = (ranking){0};
}
