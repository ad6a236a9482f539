/* Describes the model's structs, so that freeing, copying and JSON need no code for each field. */
#ifndef REPORTS_MODEL_RECORD_H
#define REPORTS_MODEL_RECORD_H

#include "reports/model/model.h"

typedef enum field_type {
    FIELD_TEXT,
    FIELD_NAMES,
    FIELD_UNSIGNED,
    FIELD_COUNT, /* uint64_t */
    FIELD_SECONDS,
    FIELD_FLAG,
    FIELD_VERDICT,
    FIELD_RECORD,
    FIELD_LIST
} field_type;

enum field_traits {
    ALWAYS_WRITTEN = 1 << 0, /* even if zero or empty */
    REQUIRED = 1 << 1,       /* a result file must give it */
    MANY_LINES = 1 << 2,
    NULL_MATTERS = 1 << 3, /* absent does not mean empty */
    TRUE_IF_ABSENT = 1 << 4
};

typedef struct record_type record_type;

typedef struct field {
    const char *key;
    field_type type;
    unsigned traits;
    size_t offset;
    size_t count_offset;   /* of a list */
    const record_type *of; /* of a record or a list */
} field;

struct record_type {
    size_t size;
    size_t extra_offset;
    const field *fields; /* ends with a zeroed entry */
};

extern const record_type report_type, run_type, target_type, rule_type, result_type, witness_type,
    fault_site_type, defect_type, location_type;

typedef struct record_list {
    char *items;
    size_t count;
} record_list;

static inline void *member(const void *record, size_t offset) { return (char *)record + offset; }
record_list field_get_list(const field *which, const void *record);
void field_set_list(const field *which, void *record, record_list list);

/* Frees what the record owns and zeroes it. */
void record_free(const record_type *type, void *record);

/* Makes the copy of one string, which may be NULL. */
typedef char *text_copier(const char *text, unsigned traits);
text_copier copy_verbatim;
void record_copy(const record_type *type, const void *from, void *to, text_copier *copy_text);

/* Grows an array by one zeroed element, and evaluates to its address. */
#define APPEND(items, count) \
    ((items) = array_grow(items, count, sizeof *(items)), &(items)[(count)++])
void *array_grow(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

#endif
