#include "reports/text/ranking.h"

#include "reports/text/text.h"

bool ranking_find(const ranking *names, const char *name, size_t *place) {
    const json_t *rank = json_object_get(names->ranks, or_empty(name));
    *place = (size_t)json_integer_value(rank);
    return rank != NULL;
}

size_t ranking_place(ranking *names, const char *name) {
    if (names->ranks == NULL) {
        names->ranks = json_object();
    }
    size_t place = 0;
    if (ranking_find(names, name, &place)) {
        return place;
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
