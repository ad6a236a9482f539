/* The result model as JSON. On failure `*error` is a message that the caller frees. */
#ifndef REPORTS_FILES_JSON_H
#define REPORTS_FILES_JSON_H

#include "reports/model/model.h"

#include <jansson.h>
#include <stdio.h>

enum { REPORT_SCHEMA = 1 };

/* What a result file may hold. */
enum {
    REPORT_MAX_MIB = 256,
    REPORT_MAX_DEPTH = 32,
    REPORT_MAX_RESULTS = 100000,
    REPORT_MAX_TARGETS = 12000,
    REPORT_MAX_RULES = 1000,
    REPORT_MAX_LANES = 16
};

/* Reads a result file; `-` is standard input. */
bool report_read(const char *path, report *out, char **error);
/* `name` stands for the text in messages. */
bool report_parse(const char *name, const char *text, size_t size, report *out, char **error);
void report_write_json(FILE *out, const report *source);

/* These read a part of a worker's answer. Keys may be absent, and unknown keys are dropped. */
bool result_from_json(const json_t *value, result *out, char **error);
bool target_from_json(const json_t *value, target_info *out, char **error);
bool rule_from_json(const json_t *value, rule_info *out, char **error);

/* Writes it indented, and releases it. */
void json_write_document(FILE *out, json_t *document);

#endif
