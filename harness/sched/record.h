/*
 * What a process under the scheduler leaves in shared memory for its supervisor. It is complete at
 * every instant, because the process may die at any of them.
 */
#ifndef HARNESS_SCHED_RECORD_H
#define HARNESS_SCHED_RECORD_H

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_DECISIONS = 16384,
    MAX_SNAPSHOTS = 64,
    MAX_FRAMES = 24,
    MAX_EVENTS = 2048,
    MAX_MODULES = 128,
    MAX_TEXT = 512
};

/* The supervisor's way into a process that makes no calls. Valgrind keeps SIGRTMAX for itself. */
#define PROBE_SIGNAL (SIGRTMAX - 2)

/*
 * A departure from the default choice, which is to let the running thread go on. It is placed by
 * the deciding thread's own count, so it keeps its meaning when other decisions are taken away.
 */
typedef struct decision {
    uint32_t thread;
    uint32_t count;
    uint32_t value;
} decision;

/* Tokens hold these numbers, so new ones go at the end. */
typedef enum stop_kind {
    STOP_NONE,
    STOP_RULE, /* a scenario's check failed */
    STOP_CRASH,
    STOP_HANG,
    STOP_USE_AFTER_FREE,
    STOP_MISUSE,
    STOP_LEAK,
    STOP_RACE,
    STOP_LOST_CONTROL,
    STOP_LOCK_ORDER,
    STOP_KINDS
} stop_kind;

typedef enum probe_order {
    PROBE_PREEMPT, /* take the processor from a thread that spins without making calls */
    PROBE_BLOCKED, /* the rest give up, for this cause */
    PROBE_BUSY,
    PROBE_DEADLOCK,
    PROBE_NO_PROGRESS,
    PROBE_TOO_SLOW
} probe_order;

typedef struct backtrace_frames {
    unsigned count;
    const void *at[MAX_FRAMES];
} backtrace_frames;

typedef struct thread_snapshot {
    unsigned id;
    char name[32];
    char state[160];
    backtrace_frames stack;
} thread_snapshot;

typedef enum event_kind { EVENT_STEP, EVENT_NOTE, EVENT_FAULT, EVENT_PREEMPTION } event_kind;

typedef struct trace_event {
    event_kind kind;
    unsigned thread;
    int64_t time_ns;
    char what[128];
    backtrace_frames stack;
} trace_event;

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

typedef struct run_stop {
    stop_kind kind;
    unsigned thread;
    char rule[64]; /* with STOP_RULE, if it is not the rule being checked */
    char expected[MAX_TEXT];
    char happened[MAX_TEXT];
    const void *freed_at;     /* for a use after free */
    const void *allocated_at; /* for a leak */
    unsigned thread_count;
    thread_snapshot threads[MAX_SNAPSHOTS];
} run_stop;

typedef struct run_figures {
    uint64_t steps;
    uint64_t effort;      /* in steps, with switches and thread starts weighed in */
    uint64_t fingerprint; /* of the order of switches */
    uint32_t choices;     /* steps at which a strategy was asked */
    uint32_t preemptions;
} run_figures;

typedef struct sched_record {
    /* For the watchdog. */
    atomic_uint heartbeat;
    atomic_int running_tid;
    atomic_int timed_waits; /* on the OS scheduler: threads in a call with a timeout */
    atomic_int long_waits;  /* those of them that the watchdog would not outlast */
    atomic_int probe;
    atomic_bool spins_without_calls;

    run_figures figures;
    uint32_t followed; /* decisions of a replay that were met */
    uint32_t decision_count;
    decision decisions[MAX_DECISIONS];

    run_stop stop;

    unsigned long long module_loads;
    unsigned hooked_count;
    address_range hooked[MAX_MODULES]; /* the instrumented modules, packed for quick look-ups */
    unsigned module_count;
    loaded_module modules[MAX_MODULES];
    atomic_uint event_count;
    trace_event events[MAX_EVENTS];
} sched_record;

#endif
