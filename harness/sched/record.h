/*
 * What a process under the scheduler leaves in shared memory for its supervisor. It is complete at
 * every instant, because the process may die at any of them.
 */
#ifndef HARNESS_SCHED_RECORD_H
#define HARNESS_SCHED_RECORD_H

#include "harness/sched/stop_record.h"
#include "harness/sched/sweep_record.h"
#include "harness/sched/tree_record.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

enum { MAX_DECISIONS = 16384, MAX_MODULES = 128, MAX_FILES_WITH_CODE = 256 };

/* An address from sched_place has the number of its file, from 1, above so many bits. */
enum { PLACE_SHIFT = 48 };

/*
 * The supervisor's way into a process that makes no calls. glibc keeps this signal for changes of
 * the user id, so no target can send, block or handle it.
 */
#define PROBE_SIGNAL (__SIGRTMIN + 1)

/*
 * A departure from the default choice, which is to let the running thread go on. It is placed by
 * the deciding thread's own count, so it keeps its meaning when other decisions are taken away.
 */
typedef struct decision {
    uint32_t thread;
    uint32_t count;
    uint32_t value;
} decision;

typedef enum probe_order {
    PROBE_PREEMPT, /* take the processor from a thread that spins without making calls */
    PROBE_BLOCKED, /* the rest give up, for this cause */
    PROBE_BUSY,
    PROBE_DEADLOCK,
    PROBE_NO_PROGRESS,
    PROBE_TOO_SLOW
} probe_order;

typedef struct address_range {
    uintptr_t start;
    uintptr_t end;
} address_range;

typedef struct loaded_module {
    uintptr_t bias;
    uintptr_t start;
    uintptr_t end;
    bool of_target;
    bool is_harness;
    bool is_instrumented;
    char path[1024];
} loaded_module;

typedef struct run_figures {
    uint64_t steps;
    uint64_t effort;      /* in steps, with switches and thread starts weighed in */
    uint64_t fingerprint; /* of the order of switches */
    uint32_t choices;     /* steps at which a strategy was asked */
    uint32_t preemptions;
} run_figures;

/* What a program that replaces itself leaves for the next. */
typedef struct handover {
    bool is_under_way; /* the next has not come under the scheduler yet */
    int64_t now;
    struct itimerspec alarm;
    /* Where children are followed. The turn waits for the new program, so there is only one. */
    atomic_int awaited; /* its process, until it comes or is given up */
    unsigned member;
    int64_t began; /* on the real clock, and on that of the process */
    int64_t used;
} handover;

/* The instrumented modules, packed for quick look-ups. */
typedef struct hooked_modules {
    unsigned count;
    address_range ranges[MAX_MODULES];
} hooked_modules;

typedef struct sched_record {
    /* For the watchdog. */
    atomic_uint heartbeat;
    atomic_uint runs_begun;
    atomic_int running_pid; /* 0 for the executor itself */
    atomic_int running_tid;
    atomic_int timed_waits; /* on the OS scheduler: threads in a call with a timeout */
    atomic_int long_waits;  /* those of them that the watchdog would not outlast */
    atomic_int probe;
    atomic_bool probe_is_on_its_way; /* more would queue, and pile their frames on one stack */
    atomic_bool spins_without_calls;

    run_figures figures;
    uint32_t followed; /* decisions of a replay that were met */
    uint32_t decision_count;
    decision decisions[MAX_DECISIONS];

    run_stop stop;
    sweep_record sweep;
    char doubt[160]; /* why a failure of this run might be the model's doing, if it might */
    handover handover;
    char heap_unwatched[128]; /* why no check sees the target's heap, if none does */

    unsigned long long module_loads;
    hooked_modules hooked;
    unsigned module_count;
    loaded_module modules[MAX_MODULES]; /* of the executor itself */
    unsigned file_count;
    loaded_module files[MAX_FILES_WITH_CODE]; /* of any process and any run */
    atomic_uint event_count;
    trace_event events[MAX_EVENTS];

    tree_record tree;
} sched_record;

#endif
