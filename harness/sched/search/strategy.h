/* A strategy makes the choices of one run. */
#ifndef HARNESS_SCHED_SEARCH_STRATEGY_H
#define HARNESS_SCHED_SEARCH_STRATEGY_H

#include "base/random.h"
#include "harness/sched/turns/thread.h"

typedef struct thread_choice {
    thread *self;     /* who reached a step, blocked or ended */
    thread *fallback; /* `self` if it can go on, and otherwise the next candidate in turn */
    thread *const *candidates;
    unsigned count;
} thread_choice;

typedef struct strategy {
    const char *name;
    void (*begin)(const sched_plan *plan, rng *random);
    void (*add_thread)(thread *added, rng *random); /* optional */
    thread *(*pick_thread)(const thread_choice *choice, rng *random);
    unsigned (*pick_value)(thread *self, unsigned count); /* optional; the default is at random */
} strategy;

extern const strategy replay_strategy, random_strategy, pct_strategy, pos_strategy, delay_strategy;

/* For the strategies that go by priority. */
void priorities_begin(void);
void give_random_priority(thread *subject, rng *random);
void give_lowest_priority(thread *subject);
thread *highest_priority(const thread_choice *choice);

#endif
