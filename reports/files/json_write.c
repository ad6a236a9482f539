/* The whole model as JSON, from which every other format can be written later. */
#include "reports/files/json.h"
#include "reports/model/defects.h"
#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

static json_t *text_value(const char *text) {
    char *valid = text_as_utf8(text, strlen(text));
    json_t *value = json_string_nocheck(valid);
    free(valid);
    return value;
}

static json_t *count_value(uint64_t count) {
    return json_integer(count > INT64_MAX ? INT64_MAX : (json_int_t)count);
}

static json_t *record_value(const record_type *type, const void *record);

static json_t *names_value(const name_list *names) {
    json_t *array = json_array();
    for (size_t i = 0; i < names->count; i++) {
        json_array_append_new(array, text_value(names->items[i]));
    }
    return array;
}

static json_t *list_value(const record_type *type, record_list list) {
    json_t *array = json_array();
    for (size_t i = 0; i < list.count; i++) {
        json_array_append_new(array, record_value(type, list.items + i * type->size));
    }
    return array;
}

static json_t *field_value(const field *which, const void *record) {
    const void *place = member(record, which->offset);
    switch (which->type) {
    case FIELD_TEXT:
        return text_value(or_empty(*(char *const *)place));
    case FIELD_NAMES:
        return names_value(place);
    case FIELD_UNSIGNED:
        return count_value(*(const unsigned *)place);
    case FIELD_COUNT:
        return count_value(*(const uint64_t *)place);
    case FIELD_SECONDS:
        return json_real(*(const double *)place);
    case FIELD_FLAG:
        return json_boolean(*(const bool *)place);
    case FIELD_VERDICT:
        return json_string(verdict_name(*(const verdict *)place));
    case FIELD_RECORD:
        return record_value(which->of, place);
    case FIELD_LIST:
        return list_value(which->of, field_get_list(which, record));
    }
    return NULL;
}

static bool says_something(const field *which, const void *record, const json_t *value) {
    if (which->type == FIELD_TEXT) {
        return *(char *const *)member(record, which->offset) != NULL;
    }
    return json_is_true(value) || json_number_value(value) > 0 || json_array_size(value) > 0 ||
           json_object_size(value) > 0;
}

static json_t *record_value(const record_type *type, const void *record) {
    json_t *object = json_object();
    for (const field *each = type->fields; each->key != NULL; each++) {
        json_t *value = field_value(each, record);
        if ((each->traits & ALWAYS_WRITTEN) != 0 || says_something(each, record, value)) {
            json_object_set_nocheck(object, each->key, value);
        }
        json_decref(value);
    }
    const char *extra = *(char *const *)member(record, type->extra_offset);
    if (extra != NULL) {
        json_object_update_missing_new(object, json_loads(extra, JSON_ALLOW_NUL, NULL));
    }
    return object;
}

void json_write_document(FILE *out, json_t *document) {
    /* Fifteen digits give back any decimal that went in, without binary noise. */
    json_dumpf(document, out, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', out);
    json_decref(document);
}

/* An empty list would deny findings that have no id, so a file with only those gets no list. */
static json_t *defects_value(const report *source) {
    defect_list found = defects_of(source);
    json_t *digests = json_array();
    for (size_t i = 0; i < found.count; i++) {
        if (has_text(found.items[i].id) && !found.items[i].is_remark) {
            defect_info digest = defect_digest(&found.items[i]);
            json_array_append_new(digests, record_value(&defect_type, &digest));
            record_free(&defect_type, &digest);
        }
    }
    defects_free(&found);
    for (size_t i = 0; i < source->results_count && json_array_size(digests) == 0; i++) {
        const result *each = &source->results[i];
        if (verdict_is_finding(each->verdict) && !is_remark_rule(each->rule)) {
            json_decref(digests);
            return NULL;
        }
    }
    return digests;
}

void report_write_json(FILE *out, const report *source) {
    json_t *document = json_pack("{si}", "schema", REPORT_SCHEMA);
    json_object_update_new(document, record_value(&report_type, source));
    json_t *defects = defects_value(source);
    if (defects != NULL) {
        json_object_set_new(document, "defects", defects);
    } else {
        json_object_del(document, "defects");
    }
    json_write_document(out, document);
}
