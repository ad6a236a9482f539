/* The kinds and rules that are linked in. */
#ifndef HARNESS_RULES_CATALOGUE_H
#define HARNESS_RULES_CATALOGUE_H

#include "harness/rules/rule.h"
#include "harness/sched/record.h"

size_t kind_count(void);
const lc_kind *kind_at(size_t index);
const lc_kind *kind_named(const char *name);

/* Process rules come first, and then the others by id. */
size_t rule_count(void);
const lc_rule *rule_at(size_t index);
const lc_rule *rule_named(const char *id);
bool rule_is_of(const lc_rule *rule, const char *kind);
/* The process rule that such a stop breaks, or NULL. */
const lc_rule *process_rule_for(stop_kind kind);

size_t scenario_count(const lc_rule *rule);
const lc_scenario *scenario_named(const lc_rule *rule, const char *name);

/* Copies the next word of a list that is apart by `separators`. False at the end. */
bool next_word(const char **list, const char *separators, char *word, size_t size);

#endif
