/* Building, searching and freeing the result model. A zeroed object is a valid empty one. */
#ifndef REPORTS_MODEL_REPORT_H
#define REPORTS_MODEL_REPORT_H

#include "reports/model/model.h"

enum { VERDICT_COUNT = VERDICT_FAIL + 1 };

const char *verdict_name(verdict value);
/* Takes any letter case. */
bool verdict_parse(const char *name, verdict *value);
/* True for `fail` and `deviates`, which come with a witness. */
bool verdict_is_finding(verdict value);

/* True for the rules that are watched in the runs of every other rule. */
bool is_process_rule(const char *id);

/* True for a rule that judges only what an adapter offers. Its finding is no defect of the code. */
bool is_remark_rule(const char *id);

/* These take a witness of the finding. */
verdict witness_verdict(const result *finding, const witness *run);
/* The baseline's reason, or NULL. */
const char *witness_known(const result *finding, const witness *run);

/* These free what the object owns and zero it. */
void report_free(report *doomed);
void result_free(result *doomed);
void name_list_free(name_list *doomed);

/* These return a new zeroed element, valid until the next one is added. */
target_info *report_add_target(report *owner);
rule_info *report_add_rule(report *owner);
result *report_add_result(report *owner);

void name_list_add(name_list *list, const char *name);
/* Leaves out an empty name too. */
void name_list_add_once(name_list *list, const char *name);
result result_copy(const result *original);

/* These return NULL if the report does not describe it. */
const target_info *report_find_target(const report *owner, const char *name);
const rule_info *report_find_rule(const report *owner, const char *id);

/* Orders results as `targets` and `rules` are ordered, then by lane. */
void report_sort(report *owner);

#endif
