/* The faults that the user selected, and which of them, and which scenarios, apply to the target.
 */
#ifndef HARNESS_WORKER_SELECTION_H
#define HARNESS_WORKER_SELECTION_H

#include "faults/fault.h"
#include "harness/rules/rule.h"

enum { MAX_SELECTED = 64 };

/* One bit for each selected fault. */
typedef uint64_t fault_set;

/* False if there is no such fault, or no room for it. */
bool select_fault(const char *name);
unsigned selected_count(void);
const char *selected_name(unsigned index);
/* MAX_SELECTED if it is not selected. */
unsigned selected_index(const char *name);

/* Globs for a scenario's name, or for RULE/NAME. With none to select, all are selected. */
void select_scenarios(const char *glob);
void skip_scenarios(const char *glob);

fault_set ambient_faults(void);
fault_set swept_faults(const lc_scenario *scenario);

/* Both say why it cannot run, or return NULL. The text lasts until the next call. */
const char *reason_to_skip_scenario(const lc_rule *rule, const lc_scenario *scenario);
const char *reason_to_skip_rule(const lc_rule *rule);

#endif
