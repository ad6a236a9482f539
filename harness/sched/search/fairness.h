/*
 * Keeps every run fair in the end, moves time when nothing else can move, and tells a hang from a
 * slow run.
 *
 * A thread that repeats itself while nothing changes is spinning, and waits for the others. When
 * only spinners are left, a new round gives each a larger allowance and time speeds up. A run hangs
 * when no thread and no timer is left, or when an hour passes without progress and the threads have
 * had millions of steps, or thousands of timeouts, in which to make some.
 */
#ifndef HARNESS_SCHED_SEARCH_FAIRNESS_H
#define HARNESS_SCHED_SEARCH_FAIRNESS_H

#include "harness/sched/turns/thread.h"

/* What a standstill needs of the layers above. */
typedef struct surroundings {
    /* Has waiting threads ask the kernel again. */
    void (*look_again)(void);
    /* Gives the world outside the scheduler up to this long to make a thread ready. */
    bool (*woke_a_thread)(int64_t patience_ns);
    /* While threads spin. True if something outside runs on real time, and some of it has passed.
     */
    bool (*keeps_real_pace)(void);
    /* These two end the run. */
    void (*stop_hung)(const char *how);
    void (*stop_endless)(unsigned million_steps);
} surroundings;

void fairness_prepare(const surroundings *given);
void fairness_add_thread(const thread *added);
void fairness_begin(void);
void fairness_count_step(thread *self);
void fairness_note_change(void);
void fairness_note_forced_switch(thread *self, bool proven_spin, int64_t computed_ns);
bool is_spinning(const thread *candidate);
/* Whether strategies are left out for now, and threads take even turns. */
bool fairness_rules(void);
/* Whether the run is only repeating itself, so that its steps tell a reader nothing. */
bool is_marking_time(void);
/* Wakes a thread that waits for the others to rest. False if there is none. */
bool wake_settler(bool some_spin);
/* No thread can usefully run: makes that change, or ends the run as a hang. */
void resolve_standstill(bool some_spin);

#endif
