/* The worker's side of scenario.h: sets a run up, and reads what the scenario left. */
#ifndef HARNESS_RULES_SCENARIO_RUN_H
#define HARNESS_RULES_SCENARIO_RUN_H

#include "harness/rules/contract.h"
#include "harness/rules/scenario.h"
#include "harness/sched/record.h"

enum { MAX_SIZES = 16, MAX_SHAPES = MAX_SIZES + LC_MOST_ITEMS };

/* How to pick the values that are not given. */
typedef enum shape_rest { SHAPE_LEAST, SHAPE_MOST, SHAPE_RANDOM } shape_rest;

typedef struct shape {
    unsigned count;
    uint32_t values[MAX_SHAPES]; /* each counted from its least */
    shape_rest rest;
} shape;

/* In memory shared with the supervisor. */
typedef struct scenario_record {
    shape taken;
    unsigned sequence_start; /* among the values; see lc_sequence */
    char shape_text[MAX_TEXT];
    char program_text[LC_PROGRAM_SIZE];
    atomic_bool exercised;
    atomic_bool aside;
    char not_applicable[MAX_TEXT];
    void (*judge)(void *state, int wait_status);
    void *judge_state;
    void *_Atomic subject;
    char stated_by[64]; /* see lc_stated_by */
    char excuse[96];
    call_relations calls_made;
    unsigned awaited_thread;
    const char *awaited; /* see lc_expect_of */
    bool gave_up;
} scenario_record;

/* Call it before any fork, since a judge reads the scenario's memory from another process. */
void scenario_prepare(scenario_record *record, run_stop *stop);
/* With `recycles`, no thread of an earlier run is left that could reach its memory. */
void scenario_begin(const shape *wanted, uint32_t seed, bool recycles);
/* Where the calls of this run are noted. */
call_relations *scenario_calls_made(void);
bool is_scenario_data(uintptr_t address);
/* Whether the process should make way for a fresh one. */
bool scenario_memory_is_low(void);
/* Runs the judge of a process's end. A failure is left in the stop record. */
void scenario_judge(int wait_status);

#endif
