#include "reports/files/json.h"
#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/input.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* Where a value stands in the document, for messages. */
typedef struct trail {
    const struct trail *parent;
    const char *key; /* NULL for an element of an array */
    size_t index;
} trail;

typedef struct reader {
    const char *name;
    bool is_file; /* required keys are checked, and unknown ones kept */
    char **error;
} reader;

static void write_trail(FILE *out, const trail *where) {
    if (where->parent != NULL) {
        write_trail(out, where->parent);
    }
    if (where->key != NULL) {
        fprintf(out, "%s%s", where->parent != NULL ? "." : "", where->key);
    } else {
        fprintf(out, "[%zu]", where->index);
    }
}

static bool refuse(const reader *in, const trail *where, const char *cause) {
    text_buffer path;
    text_open(&path);
    if (where != NULL) {
        write_trail(path.out, where);
    }
    char *shown = text_close(&path);
    fail_with(in->error, "%s: %s %s", in->name, has_text(shown) ? shown : "the value", cause);
    free(shown);
    return false;
}

static bool read_text(const reader *in, const trail *where, const json_t *value, char **text) {
    if (!json_is_string(value)) {
        return refuse(in, where, "must be a string");
    }
    *text = text_as_utf8(json_string_value(value), json_string_length(value));
    return true;
}

static bool read_names(const reader *in, const trail *where, const json_t *value,
                       name_list *names) {
    if (!json_is_array(value)) {
        return refuse(in, where, "must be an array of strings");
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!read_text(in, &(trail){where, NULL, i}, json_array_get(value, i),
                       APPEND(names->items, names->count))) {
            return false;
        }
    }
    return true;
}

/* Takes 3.0 for 3, as tools that hold all numbers as doubles write it. */
static bool is_whole(const json_t *value, uint64_t most, uint64_t *number) {
    const double real = json_number_value(value);
    if (!json_is_number(value) || real < 0 || (json_is_real(value) && real >= 0x1p63)) {
        return false;
    }
    *number = json_is_integer(value) ? (uint64_t)json_integer_value(value) : (uint64_t)real;
    return (double)*number == real && *number <= most;
}

static bool read_record(const reader *in, const trail *where, const record_type *type,
                        const json_t *object, void *record);

static bool read_list(const reader *in, const trail *where, const field *which, const json_t *value,
                      void *record) {
    if (!json_is_array(value)) {
        return refuse(in, where, "must be an array");
    }
    record_list list = {0};
    while (list.count < json_array_size(value)) {
        const size_t i = list.count++;
        list.items = array_grow(list.items, i, which->of->size);
        field_set_list(which, record, list);
        if (!read_record(in, &(trail){where, NULL, i}, which->of, json_array_get(value, i),
                         list.items + i * which->of->size)) {
            return false;
        }
    }
    return true;
}

static bool read_field(const reader *in, const trail *where, const field *which,
                       const json_t *value, void *record) {
    void *place = member(record, which->offset);
    uint64_t number = 0;
    switch (which->type) {
    case FIELD_TEXT:
        return read_text(in, where, value, place);
    case FIELD_NAMES:
        return read_names(in, where, value, place);
    case FIELD_UNSIGNED:
        if (!is_whole(value, UINT_MAX, &number)) {
            return refuse(in, where, "must be a whole number from 0 to 4294967295");
        }
        *(unsigned *)place = (unsigned)number;
        return true;
    case FIELD_COUNT:
        return is_whole(value, INT64_MAX, place) ||
               refuse(in, where, "must be a whole number, 0 or more");
    case FIELD_SECONDS:
        *(double *)place = json_number_value(value);
        return (json_is_number(value) && *(double *)place >= 0 && *(double *)place <= 1e12) ||
               refuse(in, where, "must be a number of seconds from 0 to 1e12");
    case FIELD_FLAG:
        *(bool *)place = json_is_true(value);
        return json_is_boolean(value) || refuse(in, where, "must be true or false");
    case FIELD_VERDICT:
        return verdict_parse(or_empty(json_string_value(value)), place) ||
               refuse(in, where, "must be pass, fail, deviates, skip or inconclusive");
    case FIELD_RECORD:
        return read_record(in, where, which->of, value, place);
    case FIELD_LIST:
        return read_list(in, where, which, value, record);
    }
    return false;
}

static void set_default(const field *which, void *record) {
    void *place = member(record, which->offset);
    if ((which->traits & TRUE_IF_ABSENT) != 0) {
        *(bool *)place = true;
    } else if (which->type == FIELD_RECORD) {
        for (const field *inner = which->of->fields; inner->key != NULL; inner++) {
            set_default(inner, place);
        }
    }
}

static char *unknown_keys(const record_type *type, const json_t *object) {
    json_t *rest = json_copy((json_t *)object);
    for (const field *each = type->fields; each->key != NULL; each++) {
        json_object_del(rest, each->key);
    }
    char *text = json_object_size(rest) > 0 ? json_dumps(rest, JSON_COMPACT) : NULL;
    json_decref(rest);
    return text;
}

static bool read_record(const reader *in, const trail *where, const record_type *type,
                        const json_t *object, void *record) {
    if (!json_is_object(object)) {
        return refuse(in, where, "must be an object");
    }
    size_t known = 0;
    for (const field *each = type->fields; each->key != NULL; each++) {
        const trail here = {where, each->key, 0};
        const json_t *value = json_object_get(object, each->key);
        const bool required = in->is_file && (each->traits & REQUIRED) != 0;
        known += value != NULL;
        if (value == NULL || json_is_null(value)) {
            if (required) {
                return refuse(in, &here, "is missing");
            }
            set_default(each, record);
        } else if (required && json_is_string(value) && json_string_length(value) == 0) {
            return refuse(in, &here, "is empty");
        } else if (!read_field(in, &here, each, value, record)) {
            return false;
        }
    }
    if (in->is_file && known < json_object_size(object)) {
        *(char **)member(record, type->extra_offset) = unknown_keys(type, object);
    }
    return true;
}

static bool read_whole(const reader *in, const record_type *type, const json_t *value,
                       void *record) {
    memset(record, 0, type->size);
    if (!read_record(in, NULL, type, value, record)) {
        record_free(type, record);
        return false;
    }
    return true;
}

bool result_from_json(const json_t *value, result *out, char **error) {
    return read_whole(&(reader){"result", false, error}, &result_type, value, out);
}

bool target_from_json(const json_t *value, target_info *out, char **error) {
    return read_whole(&(reader){"target", false, error}, &target_type, value, out);
}

bool rule_from_json(const json_t *value, rule_info *out, char **error) {
    return read_whole(&(reader){"rule", false, error}, &rule_type, value, out);
}

/* Runs before the parser, which would spend time and stack on the way down. */
static bool check_nesting(const char *name, input text, char **error) {
    size_t line = 1;
    size_t depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < text.size; i++) {
        const char next = text.bytes[i];
        line += next == '\n';
        if (in_string) {
            i += next == '\\';
            in_string = next != '"';
        } else if (next == '"') {
            in_string = true;
        } else if ((next == ']' || next == '}') && depth > 0) {
            depth--;
        } else if ((next == '[' || next == '{') && ++depth > REPORT_MAX_DEPTH) {
            return fail_with(error, "%s:%zu: nested deeper than the limit of %d levels", name, line,
                             REPORT_MAX_DEPTH);
        }
    }
    return true;
}

static bool check_schema(const char *name, const json_t *root, char **error) {
    uint64_t schema = 0;
    if (!is_whole(json_object_get(root, "schema"), INT64_MAX, &schema) || schema == 0) {
        return fail_with(error,
                         "%s: not a result file, for it has no \"schema\" number; make one "
                         "with 'lastcall run --json FILE'",
                         name);
    }
    return schema <= REPORT_SCHEMA ||
           fail_with(error,
                     "%s: has schema %ju, but this lastcall reads up to schema %d; use a "
                     "newer lastcall",
                     name, (uintmax_t)schema, REPORT_SCHEMA);
}

static bool check_count(const char *name, const char *what, size_t count, size_t most,
                        char **error) {
    return count <= most ||
           fail_with(error, "%s: has %zu %s, more than the limit of %zu", name, count, what, most);
}

static bool check_contents(const char *name, const report *parsed, char **error) {
    const run_info *run = &parsed->run;
    if (run->shard > run->shards || (run->shard == 0 && run->shards > 0)) {
        return fail_with(error, "%s: there is no shard %u/%u", name, run->shard, run->shards);
    }
    ranking targets = {0};
    ranking rules = {0};
    ranking lanes = {0};
    for (size_t i = 0; i < parsed->results_count; i++) {
        ranking_add(&targets, parsed->results[i].target);
        ranking_add(&rules, parsed->results[i].rule);
        ranking_add(&lanes, parsed->results[i].lane);
    }
    const bool fits = check_count(name, "targets", MAX(targets.count, parsed->targets_count),
                                  REPORT_MAX_TARGETS, error) &&
                      check_count(name, "rules", MAX(rules.count, parsed->rules_count),
                                  REPORT_MAX_RULES, error) &&
                      check_count(name, "lanes", lanes.count, REPORT_MAX_LANES, error);
    ranking_free(&targets);
    ranking_free(&rules);
    ranking_free(&lanes);
    return fits;
}

static json_t *load(const char *name, input text, char **error) {
    if (text.bytes[strspn(text.bytes, " \t\r\n")] == '\0') {
        fail_with(error, "%s: holds no JSON; make a result file with 'lastcall run --json FILE'",
                  name);
        return NULL;
    }
    if (!check_nesting(name, text, error)) {
        return NULL;
    }
    json_error_t cause;
    json_t *root =
        json_loadb(text.bytes, text.size, JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, &cause);
    if (root == NULL) {
        fail_with(error, "%s:%d:%d: not valid JSON: %s", name, cause.line, cause.column,
                  cause.text);
    }
    return root;
}

bool report_parse(const char *name, const char *text, size_t size, report *out, char **error) {
    *out = (report){0};
    input decoded;
    if (!input_decode(name, text, size, &decoded, error)) {
        return false;
    }
    json_t *root = load(name, decoded, error);
    free(decoded.bytes);
    bool parsed = root != NULL && check_schema(name, root, error) &&
                  check_count(name, "results", json_array_size(json_object_get(root, "results")),
                              REPORT_MAX_RESULTS, error);
    if (parsed) {
        json_object_del(root, "schema");
        parsed = read_whole(&(reader){name, true, error}, &report_type, root, out) &&
                 check_contents(name, out, error);
    }
    json_decref(root);
    if (!parsed) {
        report_free(out);
    }
    return parsed;
}

bool report_read(const char *path, report *out, char **error) {
    *out = (report){0};
    input file;
    if (!input_read(path, "result file", REPORT_MAX_MIB, &file, error)) {
        return false;
    }
    const bool parsed = report_parse(path, file.bytes, file.size, out, error);
    free(file.bytes);
    return parsed;
}
