/* Arms faults for a run, decides at libfiu's points which calls they strike, and keeps the tally.
 */
#ifndef FAULTS_ENGINE_ENGINE_H
#define FAULTS_ENGINE_ENGINE_H

#include "faults/fault.h"

#include <stdatomic.h>

enum { MAX_ARMS = 3, MAX_FAULT_SITES = 256, FAULT_NAME_SIZE = 96 };

/* Selects a target's own libfiu points, by a glob that follows it. */
#define OWN_POINTS_PREFIX "fiu:"
/* Swept like a fault, for scenarios that act at each of their target's steps in turn. */
#define MOMENT "moment"

typedef struct fault_arm {
    char name[FAULT_NAME_SIZE];
    uint32_t nth; /* the first call to strike, from 1; 0 only counts the calls */
    uint8_t variant;
    bool persistent;
} fault_arm;

typedef struct fault_plan {
    unsigned count;
    fault_arm arms[MAX_ARMS];
} fault_plan;

typedef struct site_tally {
    char fault[FAULT_NAME_SIZE];
    char call[64];
    const void *site;
    uint64_t reached;
    uint64_t failed;
} site_tally;

typedef struct arm_tally {
    uint32_t calls;
    uint32_t strikes;
    char first_strike[192];
    const void *first_site;
    bool struck_unnumbered; /* by its aim */
} arm_tally;

/* In memory shared with the supervisor. */
typedef struct fault_record {
    arm_tally arms[MAX_ARMS]; /* of the latest run */
    bool covers;              /* whether runs add to `sites` */
    unsigned site_count;
    site_tally sites[MAX_FAULT_SITES];
} fault_record;

/* The catalogue, by name. */
size_t fault_count(void);
const fault *fault_at(size_t index);
/* Also knows MOMENT and the names that start with OWN_POINTS_PREFIX. NULL if there is none. */
const fault *fault_named(const char *name);

/* A target's own points cause errors, so they are swept wherever one of these faults is. */
bool own_points_stand_in_for(const char *name);

/* Registers the points. No other thread may exist yet. */
void faults_prepare(void);
void faults_begin_run(fault_record *record, const fault_plan *plan);
/* In a later program of the same run, whose tallies go on. */
void faults_join_run(fault_record *record, const fault_plan *plan);
void faults_enable(bool enabled);
bool faults_offer(offered_call *call);
bool fault_is_armed(const char *name);
/* NULL counts the strikes of all swept faults. */
unsigned fault_strikes(const char *name);

#endif
