/* Names the defect behind a failure, from its diagnosis and the faults that it needs. */
#ifndef HARNESS_WORKER_DEFECTS_CAUSE_H
#define HARNESS_WORKER_DEFECTS_CAUSE_H

#include "harness/worker/defects/diagnosis.h"

typedef struct defect_id {
    char text[13];
} defect_id;

defect_id id_of_key(const char *key);

/* Whether this arm of the latest run was a fault that struck. */
bool has_struck(unsigned arm);
bool any_fault_struck(void);
/* Whether these faults only bring about orders and timings, and make no call fail. */
bool only_shift_timing(const fault_plan *faults);
/*
 * Revises the diagnosis of the latest run, which must have needed every fault that struck in it.
 * It reads the timeline where there is one.
 */
void weigh_faults(diagnosis *found);

/* A hash of how the latest run failed, and of where its faults struck. It needs no timeline. */
uint64_t latest_sighting(void);

#endif
