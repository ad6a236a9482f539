/* Decides which runs a check makes. Its state is shared, since any process may plan the next run.
 */
#ifndef HARNESS_WORKER_PLANNER_H
#define HARNESS_WORKER_PLANNER_H

#include "base/random.h"
#include "harness/worker/selection.h"
#include "harness/worker/spec.h"

/* A scenario has a sweep for each fault, a plain phase and one for pairs. */
enum { MAX_PHASES = LC_MAX_SCENARIOS * (MAX_SELECTED + 2), SEEN_BITS = 1 << 22 };

typedef enum phase_kind { PHASE_PLAIN, PHASE_SWEEP, PHASE_PAIRS, PHASE_LASTING } phase_kind;

typedef struct sweep_cursor {
    unsigned finished; /* sweeps in this phase */
    bool has_counted;
    shape shape;
    uint32_t points;
    uint32_t nth;
    uint32_t stride;
    uint32_t thinning; /* for a program: all parts together take one place in so many */
    unsigned form;     /* a variant, and once or persistent */
} sweep_cursor;

/* One way of running one scenario. Phases take turns, so an early bug in any is met early. */
typedef struct phase {
    phase_kind kind;
    const lc_scenario *scenario;
    fault_set faults; /* for pairs those to draw from, and else just one */
    uint64_t budget;

    rng random;
    uint64_t runs;
    uint64_t effort;
    int64_t time_ns;
    uint32_t runs_without_news;
    uint32_t expected_choices;
    uint64_t finished_runs;
    uint32_t failures;
    uint32_t runs_given_up;
    uint64_t failed_effort;
    sweep_cursor sweep;
    uint8_t barren_runs[MAX_SELECTED]; /* in a row, in which the fault found no call */
} phase;

typedef struct fault_total {
    uint64_t armed;
    uint64_t fired;
    uint32_t calls; /* in the latest run that armed it */
    uint32_t most_calls;
} fault_total;

typedef struct search_limits {
    uint64_t seed;
    uint64_t schedules;   /* for each scenario; 0 is the lane's default */
    int64_t time_ns;      /* 0 is none */
    strategy_id strategy; /* STRATEGY_COUNT mixes them */
    bool is_program;
    uint32_t part; /* of a program's search */
    uint32_t parts;
    bool is_default; /* `schedules` is not the user's wish, so a slow program may get fewer */
} search_limits;

typedef struct planner {
    search_limits limits;
    fault_set ambient;
    unsigned phase_count;
    phase phases[MAX_PHASES];
    bool checks_leaks;
    bool target_keeps_threads; /* some run ended with threads left */

    unsigned current;
    bool turn_is_taken; /* the current phase has made its one run */
    int64_t search_began;
    int64_t run_began;

    uint64_t runs;
    uint64_t finished_runs;
    uint64_t failed_runs;
    uint64_t exercised_runs;
    uint64_t distinct_runs;
    uint64_t overlong_runs; /* whose later steps went unvaried, for want of room to record them */
    char not_applicable[MAX_TEXT];
    fault_total faults[MAX_SELECTED];
    uint8_t seen[SEEN_BITS / 8];
} planner;

/* What a run came to. */
typedef struct run_outcome {
    const run_spec *spec;
    const run_figures *figures;
    const fault_record *faults;
    const scenario_record *scenario;
    bool finished;
    bool is_overlong;
} run_outcome;

void planner_begin(planner *plan, const lc_rule *rule, const search_limits *limits);
bool planner_has_more(planner *plan);
bool planner_sweeps_next(planner *plan);
bool planner_next(planner *plan, run_spec *spec);
void planner_note(planner *plan, const run_outcome *outcome);
/* The run was stopped by what later runs will go past, so its place in the plan is still open. */
void planner_note_false_start(planner *plan);
/* Counts work outside the runs against the budget. */
void planner_charge(planner *plan, uint64_t effort);
/* Whether the runs are so slow that a default budget has been given up. */
bool planner_finds_it_slow(const planner *plan);
/* Gives a run a new schedule. */
void draw_schedule(run_spec *spec, strategy_id only, rng *random);

#endif
