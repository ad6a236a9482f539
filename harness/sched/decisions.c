/* The one stream of decisions: asks the run's strategy, and records what departs from the default.
 */
#include "harness/sched/strategy.h"

#include <string.h>

static const strategy *const strategies[STRATEGY_COUNT] = {
    [STRATEGY_REPLAY] = &replay_strategy, [STRATEGY_RANDOM] = &random_strategy,
    [STRATEGY_PCT] = &pct_strategy,       [STRATEGY_POS] = &pos_strategy,
    [STRATEGY_DELAY] = &delay_strategy,
};

static const strategy *current = &replay_strategy;
static rng random_source;
static uint64_t lowest_priority;
/* False in some runs, since contention.c sees neither frees nor what a library does inside. */
static bool switches_only_at_contention;

strategy_id strategy_named(const char *name) {
    strategy_id id = STRATEGY_RANDOM;
    while (id < STRATEGY_COUNT && strcmp(strategies[id]->name, name) != 0) {
        id++;
    }
    return id;
}

void decisions_begin(const sched_plan *plan) {
    current = strategies[plan->strategy];
    random_source = (rng){plan->seed};
    lowest_priority = UINT32_MAX;
    switches_only_at_contention =
        plan->strategy != STRATEGY_REPLAY && rng_below(&random_source, 6) > 0;
    contention_begin(plan->repeats);
    current->begin(plan, &random_source);
}

void decisions_add_thread(thread *added) {
    added->decisions = 0;
    added->started_in_step = (uint32_t)sched.record->figures.steps;
    if (current->add_thread != NULL) {
        current->add_thread(added, &random_source);
    }
}

void give_random_priority(thread *subject, rng *random) {
    subject->priority = rng_next(random) | UINT64_C(1) << 63;
}

void give_lowest_priority(thread *subject) { subject->priority = --lowest_priority; }

thread *highest_priority(const thread_choice *choice) {
    thread *best = choice->candidates[0];
    for (unsigned i = 1; i < choice->count; i++) {
        best = choice->candidates[i]->priority > best->priority ? choice->candidates[i] : best;
    }
    return best;
}

static bool may_depart(void) { return sched.record->decision_count < MAX_DECISIONS; }

static void record_departure(const thread *self, uint32_t value) {
    sched_record *const record = sched.record;
    record->decisions[record->decision_count] =
        (decision){.thread = self->id, .count = self->decisions, .value = value};
    record->decision_count++;
}

static thread *next_in_turn(const thread *self, thread *const *candidates, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        if (candidates[i]->id >= self->id) {
            return candidates[i];
        }
    }
    return candidates[0];
}

thread *decide_thread(thread *self, thread *const *candidates, unsigned count) {
    thread *const fallback = next_in_turn(self, candidates, count);
    if (count == 1 || fairness_rules()) {
        return fallback;
    }
    /* Counted whatever the strategy, so that a replay reaches the fair phase at the same step. */
    sched.record->figures.choices++;
    if (!may_depart() ||
        (switches_only_at_contention && fallback == self && !may_be_contended(self))) {
        return fallback;
    }
    const thread_choice choice = {self, fallback, candidates, count};
    thread *const chosen = current->pick_thread(&choice, &random_source);
    if (chosen != fallback) {
        record_departure(self, chosen->id);
    }
    return chosen;
}

unsigned decide_value(thread *self, unsigned count) {
    self->decisions++;
    if (count < 2 || !may_depart() || fairness_rules()) {
        return 0;
    }
    const unsigned value = current->pick_value != NULL ? current->pick_value(self, count)
                                                       : rng_below(&random_source, count);
    if (value != 0) {
        record_departure(self, value);
    }
    return value;
}
