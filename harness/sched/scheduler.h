/* The scheduler as its users see it. It knows threads, locks and time, and nothing of pools. */
#ifndef HARNESS_SCHED_SCHEDULER_H
#define HARNESS_SCHED_SCHEDULER_H

#include "base/macros.h"
#include "harness/sched/call.h"
#include "harness/sched/record.h"

#include <pthread.h>

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define FOREVER INT64_MAX

/* The address to which the current function returns: the site of the call. */
#define CALLER __builtin_extract_return_addr(__builtin_return_address(0))

typedef struct sched_options {
    bool controlled;    /* one thread at a time, on virtual time */
    bool owns_memory;   /* the target's heap and stacks are ours; race detectors bring their own */
    bool whole_program; /* no scenario reports progress, and the program may exit */
    bool traps;         /* raise SIGTRAP at a failure, for a debugger */
    int64_t wall_epoch_s; /* where the wall clock starts; 0 is a fixed day */
    bool (*offer)(offered_call *call);
} sched_options;

/* Strategies by number. Tokens hold these numbers, so new ones go at the end. */
typedef enum strategy_id {
    STRATEGY_REPLAY,
    STRATEGY_RANDOM,
    STRATEGY_PCT,
    STRATEGY_POS,
    STRATEGY_DELAY,
    STRATEGY_COUNT
} strategy_id;

typedef struct sched_plan {
    strategy_id strategy;
    uint32_t seed;
    uint32_t expected_choices; /* how long such runs have been */
    const decision *decisions; /* for replay, ordered by thread and then count */
    uint32_t decision_count;
    bool traced;
    bool repeats; /* it is to choose as the run before did, whatever that one taught */
} sched_plan;

typedef struct resource_use {
    int64_t blocks;
    int64_t bytes;
    int64_t threads; /* running, or ended and never joined */
    int64_t descriptors;
} resource_use;

/* STRATEGY_COUNT if there is no such name. */
strategy_id strategy_named(const char *name);

/* Does the set-up that forked processes can share. */
void sched_prepare(bool owns_memory);
/* Shows targets a fixed number of cores. Call it before loading one. */
void sched_pretend_machine(void);
void sched_keep_to_core(int core);
/* Starts `body` as thread 0 of this process, which must have no other thread yet. */
_Noreturn void sched_start(sched_record *record, const sched_options *options, void (*body)(void));
/* Makes the calling thread number 0 instead. */
void sched_adopt(sched_record *record, const sched_options *options);
/* For a new program in a run that is under way: whether to call `sched_join`, and nothing else. */
bool sched_is_awaited(sched_record *record);
void sched_join(sched_record *record, const sched_options *options, const sched_plan *plan);
/* Whether the calling process is under the scheduler, and whether it is the first of its run. */
bool sched_has_process(void);
bool sched_is_root(void);
void sched_note_return_from_main(void);
/* A code address as the record is to hold it, so that the supervisor can name it. */
const void *sched_place(const void *address);
/* Looks whether the processes that escaped have started threads. None may have been reaped. */
void sched_examine_escapes(tree_record *record);
/* Call them after loading code: one for sched_sight, and one so that addresses can be named. */
void sched_survey_modules(void);
void sched_note_modules(void);
/* If the program defines it, it is called before each thread start, under the scheduler or not. */
void sched_thread_will_start(void) __attribute__((weak, visibility("hidden")));
/* Around a call of the exec family, in a process that may or may not be under the scheduler. */
void sched_before_exec(const void *site);
void sched_after_failed_exec(void);
/* How many threads this process has started, with or without the scheduler. */
unsigned sched_threads_started(void);

void sched_begin_run(const sched_plan *plan);
/* Lets the remaining threads end, if they will. Returns how many did not. */
unsigned sched_end_run(void);
resource_use sched_resources(void);
/* Where the target allocated its newest live block, or NULL. */
const void *sched_newest_block(void);
/* Ends the run if anything has written to a freed block. */
void sched_check_freed_memory(void);
void sched_want_offers(uint32_t call_kinds);
/* Ends the lasting effects of faults, such as a stall for good. */
void sched_lift_faults(void);
/* From here on, the target may end the process. */
void sched_allow_exit(void);

/* Ends the process with a finding. `expected` may be NULL, for what the thread last expected. */
_Noreturn void sched_stop(stop_kind kind, const char *expected, const char *happened, ...)
    PRINTF_LIKE(3, 4);
void sched_trace(event_kind kind, const char *format, ...) PRINTF_LIKE(2, 3);
bool sched_is_tracing(void);

/* ---- For scenarios. None of these is a cancellation point or answers a signal. ---- */

/* False before the first thread is adopted, and in a child of the target. */
bool sched_is_present(void);
bool sched_is_controlled(void);
int sched_spawn(pthread_t *handle, const char *name, void *(*body)(void *), void *argument);
/*
 * Forks, and returns true in the child, which goes on under the scheduler with this thread alone.
 * The parent only ends as the child does. False, with no fork, where a child cannot be followed.
 */
bool sched_follow_child(void);
unsigned sched_thread_id(void);
/* 0 if the scheduler has no thread that the kernel knows by this number. */
unsigned sched_id_of_tid(int tid);
bool sched_on_target_thread(void);
unsigned sched_target_threads(void);
uint64_t sched_target_steps(void);
void sched_switch_point(const void *site);
void sched_progress(void);
/* Returns what the thread expected before. */
const char *sched_expect(const char *expected);
/* Waits until the value reaches `at_least`. Whoever raises it calls sched_value_changed. */
bool sched_await_value(atomic_int *value, int at_least, int64_t timeout_ns, const void *site);
void sched_value_changed(atomic_int *value);
void sched_settle(const void *site);
/* Meanwhile the target's threads run only if no other can, and sched_settle does not wait for them.
 */
void sched_hold_target_back(bool holds);
void sched_await_spin_end(const void *site);
void sched_sleep(int64_t duration_ns, const void *site);
int64_t sched_now(void);
/* The nanoseconds that the clock has gained so as not to look exact. No target is late by them. */
int64_t sched_overrun(void);
bool sched_time_is_exact(void);
bool sched_clock_jumped(void);
void sched_watch_steps(void (*watcher)(void *), void *state);
bool sched_step_reads(const void *address);
bool sched_step_is_plain(void);
unsigned sched_interrupted_calls(void);
bool sched_handler_acted(void);
void sched_watch_descriptor(int descriptor, void (*on_stale_call)(const char *name));
/* Runs a call that must see the real libc. */
void sched_unseen(void (*call)(void *), void *argument);

/* Orderings that the race detectors cannot see by themselves. */
void detector_release(const void *token);
void detector_acquire(const void *token);
/* An access by the harness that they do see. */
void detector_touch(volatile int *word, bool writes);
/*
 * Around a call made for the target. It puts the call's site on TSan's stack, and above it the
 * address of detector_enter itself, by which the report is told from one about the harness.
 */
void detector_enter(const void *site);
void detector_leave(void);

/* What the race detectors can and cannot see of the code that has been loaded. */
typedef struct detector_sight {
    bool has_hooks;
    bool uses_fences;
    char starts_threads_unseen[64]; /* an uninstrumented library that does, if any */
    char waits_unseen[64];          /* one that brings its own locks */
} detector_sight;

const detector_sight *sched_sight(void);

typedef enum code_owner { CODE_OF_TARGET, CODE_OF_DETECTOR, CODE_OF_SYSTEM } code_owner;

/* The harness counts as part of the detector. */
code_owner sched_owner_of(const void *address);

#endif
