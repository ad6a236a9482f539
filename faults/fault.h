/* How a fault is defined. The engine counts the calls it applies to and picks those it strikes. */
#ifndef FAULTS_FAULT_H
#define FAULTS_FAULT_H

#include "base/macros.h"
#include "harness/sched/call.h"

typedef enum fault_style {
    FAULT_SWEPT,  /* in scenarios that name it: strikes call 1, 2, 3..., once and from then on */
    FAULT_AMBIENT /* correct code bears it anywhere, so a share of every scenario's runs has it */
} fault_style;

typedef enum fault_aim { AIM_PASS_BY, AIM_COUNT, AIM_STRIKE /* whatever its number */ } fault_aim;

typedef struct fault {
    const char *name;
    const char *summary;
    fault_style style;
    bool never_persists; /* striking for ever would stop any program */
    bool always_persists;
    bool can_be_outwaited; /* it stops persisting for code that sleeps between its tries */
    bool needs_control;    /* it needs the virtual clock */
    uint64_t ruled_out_by; /* the LC_ limit that declares it fatal */
    const char *effect;    /* what a strike does, where that is not to return an errno */
    unsigned variants;     /* forms that are each swept; 0 means 1 */

    /* Both are NULL for a fault that guest code acts out through lc_fault(). */
    bool (*applies)(const offered_call *call);
    /* Only for a fault that strikes steps. Those are no sites of error handling to be covered. */
    fault_aim (*aim)(const offered_call *call, unsigned variant);
    /* `strikes` counts the earlier strikes of this run. */
    void (*strike)(offered_call *call, unsigned variant, unsigned strikes);
} fault;

#define FAULT(...) REGISTER(lc_faults, fault, (&(const fault){__VA_ARGS__}))

#endif
