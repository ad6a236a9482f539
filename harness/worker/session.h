/*
 * One request's target, and the processes that run it. The worker is their supervisor: it forks an
 * executor, watches it, and reads what it left in shared memory.
 */
#ifndef HARNESS_WORKER_SESSION_H
#define HARNESS_WORKER_SESSION_H

#include "harness/rules/target.h"
#include "harness/worker/planner.h"
#include "harness/worker/program.h"
#include "harness/worker/races/findings.h"

enum {
    OUTPUT_KEPT = 2048,
    /* About what starting and ending a process costs, in steps. */
    PROCESS_EFFORT = 25000
};

typedef struct shared_state {
    sched_record sched;
    fault_record faults;
    scenario_record scenario;
    finding_record findings;
    planner plan;

    run_spec current;
    bool in_run;
    bool done;       /* the executor carried out its orders */
    uint64_t effort; /* of its finished runs */
    unsigned tries;  /* made of the script's last run */
    unsigned history_count;
    run_spec history[MAX_BATCH];

    program_state program;

    /* From a process that only loads the target. */
    target_copy loaded;
    bool load_starts_threads;
    char load_error[REASON_SIZE];
} shared_state;

typedef struct session_state {
    const char *library;
    char *const *program; /* instead, for `lastcall exec` */
    bool loads_late;      /* in each executor, because loading starts threads */
    int core;             /* that controlled runs keep to; negative for wherever the worker is */
    const lc_rule *rule;
    shared_state *shared;
    int shared_descriptor;
    pid_t executor;       /* the latest */
    bool was_killed;      /* the latest executor did not answer the watchdog */
    bool was_cut;         /* it was ended at `deadline_ns`, so its run shows nothing */
    int64_t deadline_ns;  /* on the monotonic clock; 0 is none */
    int64_t run_limit_ms; /* for one run, before a lane's slowness */
    int64_t memory_mib;   /* for an executor and its children */
    int64_t wall_epoch_s; /* where a program's wall clock starts; 0 is where a scenario's does */
    int64_t tries_end;    /* on the OS scheduler, when to stop trying a script */
    char output[OUTPUT_KEPT + 1]; /* the end of what the latest traced executor printed */
} session_state;

extern session_state session;

typedef enum variation {
    VARY_NOTHING,
    VARY_SCHEDULE,
    VARY_STRIKES /* the schedule, and which calls the faults strike */
} variation;

/* What one executor is to do. */
typedef struct orders {
    const script *played; /* NULL: the planner's next runs */
    unsigned tries;       /* of the script's last run, while it does not fail; 0 means 1 */
    uint64_t most_effort; /* after which no further try is made; 0 is no limit */
    variation varies;     /* from try to try */
    uint64_t seed;
    bool traced;
    bool keeps_output; /* as a traced one does */
    bool traps;
} orders;

/* ---- session.c ---- */

void session_open(void);
/* Loads the target, or learns of it from a child that does. Returns what is wrong, or NULL. */
const char *session_load(bool in_this_process);
const char *load_library(void);

/* ---- launch.c ---- */

/* The path of a file in the worker's own folder. */
char *beside_worker(const char *name);

/* ---- supervisor.c ---- */

void supervisor_prepare(void);
/* The runner takes a worker for hung that has long not called this. */
void show_pulse(void);
/* Runs `child` in a process of its own, under the watchdog. Returns its wait status. */
int supervise(void (*child)(const void *argument), const void *argument, bool keeps_output);

/* ---- executor.c ---- */

_Noreturn void execute_here(const orders *given);
run_spec spec_of_try(const orders *given, unsigned number);
bool has_tries_left(const orders *given);
/* Tells the planner of the latest run. */
void note_run(bool finished);

/* ---- execution.c ---- */

/* Carries the orders out in a new process. Whatever ended it early is left in the stop record. */
stop_kind execute(const orders *given);
/* Records why the run ended. An argument may be the text that this replaces. */
PRINTF_LIKE(3, 4) void put_stop(stop_kind kind, const char *expected, const char *happened, ...);
/* Sets the deadline of a search that is to take so long. 0 is none. */
void limit_time(int64_t time_ns);
bool is_past_deadline(void);
/* Whether what is left before the deadline must be kept for playing a failure once more. */
bool is_time_to_conclude(void);
/* Whether the latest run's scenario is about a fault, and that had not struck. */
bool awaits_its_fault(void);
bool latest_is_generated(void);
/* Whether its failure is no matter of the rule that is being checked, unless it says so itself. */
bool is_off_the_subject(void);
failure_mark latest_failure(void);
/* It leaves the symptom out, which a change of the target's code may alter. */
bool is_same_failure(const failure_mark *left, const failure_mark *right);
/* The latest run, with the decisions that it made and no history. */
void capture_script(script *captured);

#endif
