/* The race lanes for a whole program. The worker stays plain, and each run gets the detector. */
#ifndef HARNESS_WORKER_RACES_PROGRAMS_H
#define HARNESS_WORKER_RACES_PROGRAMS_H

#include "harness/rules/rule.h"

#include <jansson.h>

/* The files beside the worker that a run of this lane preloads, in order. It ends with NULL. */
const char *const *libraries_of_lane(void);
/* The command that starts the program in this lane. */
char *const *command_of_lane(void);
/* After a start: whether the detector gave up before the program began, and may do better. */
bool lacked_usable_addresses(unsigned starts);
/* After a run: asks for a review of the detector's reports, if the run can have one. */
void conclude_race_run(void);
/* Adds to a rule's pass what the detector could not see. Returns the result. */
json_t *with_blind_spot(json_t *result, const lc_rule *rule);

#endif
