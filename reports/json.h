/* The result model as JSON. On failure `*error` is a message that the caller frees. */
#ifndef REPORTS_JSON_H
#define REPORTS_JSON_H

#include "reports/model.h"

#include <jansson.h>
#include <stdio.h>

enum { REPORT_SCHEMA = 1, REPORT_MAX_MIB = 64, REPORT_MAX_DEPTH = 32 };

/* Reads a result file; `-` is standard input. */
bool report_read(const char *path, report *out, char **error);
/* `name` stands for the text in messages. */
bool report_parse(const char *name, const char *text, size_t size, report *out, char **error);
void report_write_json(FILE *out, const report *source);

/* These read a part of a worker's answer. Keys may be absent, and unknown keys are dropped. */
bool result_from_json(const json_t *value, result *out, char **error);
bool target_from_json(const json_t *value, target_info *out, char **error);
bool rule_from_json(const json_t *value, rule_info *out, char **error);

json_t *result_to_json(const result *source);

#endif
