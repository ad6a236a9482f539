/* Runs a whole program, with the scheduler preloaded into it. Each run is a process of its own. */
#ifndef HARNESS_WORKER_PROGRAM_H
#define HARNESS_WORKER_PROGRAM_H

#include "harness/rules/rule.h"
#include "harness/sched/scheduler.h"

#include <limits.h>
#include <sys/types.h>

/*
 * Tells the preloaded library where the shared state is: the worker's process id and a descriptor
 * of the worker's. So it is found again by a program that has closed all of its own.
 */
#define SHARED_STATE_VARIABLE "LASTCALL_SHARED_STATE"

/* A program shares no memory with the worker but the shared state, of which this is a part. */
typedef struct program_state {
    sched_options options;
    pid_t id;
    bool is_traced;
    bool needs_valgrind;
    char libraries[3 * PATH_MAX]; /* ours, as the loader takes them */
    bool started_threads;         /* in any process under the scheduler */
    bool threads_escaped;         /* a process outside it has loaded the library, and started one */
    /* Where children are not followed: the programs that they started, less those with the library.
     */
    atomic_int unseen_children;
    uint32_t decision_count;
    decision decisions[MAX_DECISIONS];
} program_state;

struct orders;

extern const lc_rule program_rule;
/* Before any orders are carried out. */
void prepare_program_runs(const struct orders *given);
/* Leaves the next run where the program's process will find it. False if there is none. */
bool plan_program_run(const struct orders *given);
_Noreturn void start_program(const struct orders *given);
/* A run in which the scheduler never saw the threads checked nothing. */
void judge_program_run(void);

#endif
