/* The part of the record that tells how a run failed. */
#ifndef HARNESS_SCHED_STOP_RECORD_H
#define HARNESS_SCHED_STOP_RECORD_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_SNAPSHOTS = 64, MAX_FRAMES = 24, MAX_EVENTS = 2048, MAX_TEXT = 512 };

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

#endif
