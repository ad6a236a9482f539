/* The target under test and the lane that it runs in, and which rules the two allow. */
#ifndef HARNESS_RULES_TARGET_H
#define HARNESS_RULES_TARGET_H

#include "harness/rules/contract.h"
#include "harness/sched/scheduler.h"

enum { MAX_ADAPTER_SIZE = 1024, REASON_SIZE = 512 };

typedef struct lane_traits {
    const char *name;
    bool controlled;
    bool owns_memory;
    bool detects_races;
    unsigned budget;   /* runs for each scenario, by default */
    unsigned slowness; /* stretches the watchdog's limits */
} lane_traits;

/* A copy of what an adapter declares. Its pointers hold only in a process that loaded it. */
typedef struct target_copy {
    const lc_kind *kind;
    char name[256];
    lc_export exported;
    detector_sight sight;
    call_relations forbidden;
    char forbids[REASON_SIZE]; /* as the adapter words it */
    union {
        struct {
            const char *name;
            lc_flags promises;
            lc_flags limits;
        } common;
        unsigned char bytes[MAX_ADAPTER_SIZE];
    } adapter;
} target_copy;

extern target_copy current_target;
extern const lane_traits *current_lane;
extern const lc_flag_name common_limits[];

const lane_traits *lane_named(const char *name);

/* Takes the adapter for the current target. Returns what is wrong with it, or NULL. */
const char *target_adopt(const lc_export *exported);
bool target_offers(const lc_operation *operation);
/* Says why the lane's detector would report races that are none, or returns NULL. */
const char *reason_for_blindness(void);
const char *limit_name(lc_flags limits);

/* Says why the target or the lane rules it out, or returns NULL. The text lasts until the next
 * call. */
const char *unmet_need(const lc_needs *needs);

#define NEEDS_CONTROL "it needs the controlled scheduler: use --lane sim"
#define NEEDS_RACE_LANE "it needs a race detector: use --lane tsan or --lane helgrind"

#endif
