/* Everything that determines a run. */
#ifndef HARNESS_WORKER_SPEC_H
#define HARNESS_WORKER_SPEC_H

#include "faults/engine/engine.h"
#include "harness/rules/scenario_run.h"
#include "harness/sched/scheduler.h"

/* Runs in one process. More would gain little speed and make a failure's history long. */
enum { MAX_BATCH = 256, NAME_SIZE = 64 };

typedef struct run_spec {
    char scenario[NAME_SIZE];
    shape shape;
    fault_plan faults;
    strategy_id strategy;
    uint32_t seed;
    uint32_t expected_choices;
    bool checks_leaks;
} run_spec;

/* What tells one failure from another. */
typedef struct failure_mark {
    stop_kind kind;
    char rule[NAME_SIZE]; /* if a check blamed a rule other than the scenario's own */
    bool aside;
    uint32_t symptom; /* a hash of its diagnosis; 0 where there is none */
} failure_mark;

/* A run to repeat in a fresh process, after the runs whose leftovers it depends on, if any. */
typedef struct script {
    char lane[NAME_SIZE];
    char rule[NAME_SIZE]; /* whose scenarios these are */
    unsigned version;     /* of the token that it was read from */
    failure_mark failure;
    uint32_t misuses_passed; /* before the failure */
    int64_t wall_epoch_s;
    unsigned history_count;
    run_spec history[MAX_BATCH];
    run_spec last;
    uint32_t preemptions;
    uint32_t decision_count;
    decision decisions[MAX_DECISIONS]; /* ordered by thread, and then by count */
} script;

/* The caller frees it. */
char *token_encode(const script *played);
/* Returns what is wrong with the token, or NULL. */
const char *token_decode(const char *token, script *played);

#endif
