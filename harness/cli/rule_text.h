/* Rules told in full, from the worker's catalogue. */
#ifndef HARNESS_CLI_RULE_TEXT_H
#define HARNESS_CLI_RULE_TEXT_H

#include <jansson.h>

/* `lastcall explain` */
void print_rule(const json_t *rule);
/* The manual page docs/rules.md, for a list of rules in which each kind's are together. */
void print_rules_page(const json_t *rules);

#endif
