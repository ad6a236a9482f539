#include "reports/model/record.h"

#include "base/memory.h"
#include "reports/model/report.h"

#include <stdlib.h>
#include <string.h>

/* The pointers are copied as bytes because each list has its own element type. */
record_list field_get_list(const field *which, const void *record) {
    record_list list;
    memcpy(&list.items, member(record, which->offset), sizeof list.items);
    list.count = *(const size_t *)member(record, which->count_offset);
    return list;
}

void field_set_list(const field *which, void *record, record_list list) {
    memcpy(member(record, which->offset), &list.items, sizeof list.items);
    *(size_t *)member(record, which->count_offset) = list.count;
}

void *array_grow(void *items, size_t count, size_t size) {
    /* Asking for the same power of two again costs nothing, so no capacity need be stored. */
    size_t room = 1;
    while (room <= count) {
        room *= 2;
    }
    char *grown = xreallocarray(items, room, size);
    memset(grown + count * size, 0, size);
    return grown;
}

void record_free(const record_type *type, void *record) {
    for (const field *each = type->fields; each->key != NULL; each++) {
        void *value = member(record, each->offset);
        if (each->type == FIELD_TEXT) {
            free(*(char **)value);
        } else if (each->type == FIELD_NAMES) {
            name_list_free(value);
        } else if (each->type == FIELD_RECORD) {
            record_free(each->of, value);
        } else if (each->type == FIELD_LIST) {
            const record_list list = field_get_list(each, record);
            for (size_t i = 0; i < list.count; i++) {
                record_free(each->of, list.items + i * each->of->size);
            }
            free(list.items);
        }
    }
    free(*(char **)member(record, type->extra_offset));
    memset(record, 0, type->size);
}

char *copy_verbatim(const char *text, unsigned traits) {
    (void)traits;
    return text != NULL ? xstrdup(text) : NULL;
}

static name_list copy_names(const name_list *names, text_copier *copy_text) {
    name_list copy = {0};
    for (size_t i = 0; i < names->count; i++) {
        *APPEND(copy.items, copy.count) = copy_text(names->items[i], 0);
    }
    return copy;
}

static record_list copy_list(const record_type *type, record_list list, text_copier *copy_text) {
    const record_list copy = {list.count > 0 ? xcalloc(list.count, type->size) : NULL, list.count};
    for (size_t i = 0; i < list.count; i++) {
        record_copy(type, list.items + i * type->size, copy.items + i * type->size, copy_text);
    }
    return copy;
}

void record_copy(const record_type *type, const void *from, void *to, text_copier *copy_text) {
    memcpy(to, from, type->size);
    for (const field *each = type->fields; each->key != NULL; each++) {
        const void *value = member(from, each->offset);
        void *copy = member(to, each->offset);
        if (each->type == FIELD_TEXT) {
            *(char **)copy = copy_text(*(char *const *)value, each->traits);
        } else if (each->type == FIELD_NAMES) {
            *(name_list *)copy = copy_names(value, copy_text);
        } else if (each->type == FIELD_RECORD) {
            record_copy(each->of, value, copy, copy_text);
        } else if (each->type == FIELD_LIST) {
            field_set_list(each, to, copy_list(each->of, field_get_list(each, from), copy_text));
        }
    }
    char **extra = member(to, type->extra_offset);
    *extra = copy_verbatim(*extra, 0);
}
