/* The part of the record that tells how a run failed. */
#ifndef HARNESS_SCHED_STOP_RECORD_H
#define HARNESS_SCHED_STOP_RECORD_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_SNAPSHOTS = 64,
    MAX_FRAMES = 32,
    MAX_EVENTS = 2048,
    MAX_TEXT = 512,
    LABEL_SIZE = 40, /* for a process, as in "process 2, sh" */
    MAX_KNOWN_MISUSES = 32
};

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

typedef enum thread_stance {
    STANCE_RUNS,
    STANCE_SPINS,
    STANCE_WAITS, /* for nobody in particular, as on a condition */
    STANCE_JOINS,
    STANCE_LOCKS
} thread_stance;

typedef struct thread_snapshot {
    unsigned id;
    bool of_target;
    bool is_in_scenario; /* its last step was the scenario's, as in a task */
    thread_stance stance;
    unsigned awaits;      /* the thread that it joins, or that holds its lock */
    const void *taken_at; /* where that lock was taken */
    char name[32];
    char process[LABEL_SIZE];
    char state[160];
    backtrace_frames stack;
} thread_snapshot;

typedef enum event_kind { EVENT_STEP, EVENT_NOTE, EVENT_FAULT, EVENT_PREEMPTION } event_kind;

typedef struct trace_event {
    event_kind kind;
    unsigned thread;
    int64_t time_ns;
    char what[128];
    char process[LABEL_SIZE];
    char during[32]; /* what the thread was expected to do, such as "create returns" */
    backtrace_frames stack;
} trace_event;

/* Which of the misuses that glibc bears a run goes past. */
typedef struct misuse_tolerance {
    uint32_t first; /* so many, wherever they are */
    unsigned known_count;
    uint64_t known[MAX_KNOWN_MISUSES]; /* and any at these places */
    uint32_t passed;                   /* in the latest run */
} misuse_tolerance;

/* What the end of something took from under the thread that failed. */
typedef enum loss_kind { LOST_NOTHING, LOST_TO_EXIT, LOST_TO_DLCLOSE, LOST_FRAME } loss_kind;

typedef struct run_stop {
    stop_kind kind;
    unsigned thread;
    char rule[64]; /* with STOP_RULE, if it is not the rule being checked */
    char expected[MAX_TEXT];
    char happened[MAX_TEXT];
    char process[LABEL_SIZE];  /* the thread's, where there are several */
    char sequel[MAX_TEXT / 2]; /* for a child's failure, why it counts */
    loss_kind lost;
    unsigned lost_by;         /* the thread that exited, unloaded or returned */
    const void *used_at;      /* in code that was unloaded */
    const void *freed_at;     /* for a use after free */
    const void *allocated_at; /* for a leak */
    uint64_t misuse_place;    /* for a misuse that the run could have gone past */
    char exception[128];      /* for a crash, the mangled type of one that was not caught */
    backtrace_frames thrown_at;
    unsigned target_threads; /* that had not ended */
    unsigned thread_count;
    /* What follows is not cleared between runs. */
    thread_snapshot threads[MAX_SNAPSHOTS];
    misuse_tolerance misuses;
} run_stop;

#endif
