/*
 * Passing the turn from thread to thread. Who gets it, who is told, and what can interrupt a wait
 * are for the layers above to say, so they register here.
 */
#ifndef HARNESS_SCHED_TURNS_TURN_H
#define HARNESS_SCHED_TURNS_TURN_H

#include "harness/sched/turns/clock.h"
#include "harness/sched/turns/thread.h"

typedef enum signal_effect {
    SIGNAL_IS_HANDLED, /* the wait goes on after the handler */
    SIGNAL_INTERRUPTS,
    SIGNAL_INTERRUPTS_UNLESS_RESTART
} signal_effect;

typedef enum cancel_effect {
    CANCEL_WAITS,    /* it is no cancellation point */
    CANCEL_ACTS,     /* the thread leaves from within the wait */
    CANCEL_ENDS_WAIT /* the caller has something to do first */
} cancel_effect;

/* Why a thread cannot go on. It lives on that thread's stack. */
typedef struct blocker {
    bool (*is_ready)(struct blocker *wait); /* NULL: only `woken` makes it so */
    void *state;
    const thread *(*holder)(const void *object); /* optional: who is in the way */
    deadline until;
    signal_effect on_signal;
    cancel_effect cancel;
    bool sees_blocked_signals;
    bool on_kernel;     /* another process could end it */
    bool on_outside;    /* it is on a descriptor that leads out of the process */
    bool for_rest;      /* it is woken when no other thread can run */
    bool outwaits_spin; /* with `for_rest`: spinning is no rest, but the end of a spin wakes it */
    bool may_wake_unasked;
    bool woken;
    bool handler_ran; /* no wakeup could reach it meanwhile, so `is_ready` must make up for that */
    struct held_file *file; /* the one that it waits on, if any */
    uint64_t ticket;        /* order of arrival */
} blocker;

typedef enum wait_end { WAIT_READY, WAIT_TIMED_OUT, WAIT_INTERRUPTED, WAIT_CANCELLED } wait_end;

typedef struct turn_policy {
    /* Counts the step. True if the thread goes on with no choice to make. */
    bool (*keeps_turn)(thread *self);
    /* Returns only once some thread can run. `could_run` is whether the caller could go on. */
    thread *(*choose)(thread *self, bool could_run);
    void (*step_is_taken)(thread *self);
    /* Something happened that a spinning thread may be waiting for. */
    void (*note_change)(void);
} turn_policy;

/* Told only while a run is traced. */
typedef struct turn_observer {
    void (*steps)(const thread *self, bool after_switch);
    void (*waits)(const thread *self);
    void (*wakes)(const thread *self, wait_end end);
    void (*is_preempted)(const thread *self, const thread *successor);
} turn_observer;

typedef enum interrupter_kind { BY_CANCEL, BY_SIGNAL, INTERRUPTERS } interrupter_kind;

/* Asked only about threads that have its bit in `interruptions`. */
typedef struct interrupter {
    bool (*wakes)(const thread *waiter, const blocker *wait);
    /* On the turn of a thread that it woke. WAIT_READY lets the wait go on. */
    wait_end (*act_in_wait)(thread *self, blocker *wait, bool is_over);
    void (*act_at_step)(thread *self);
} interrupter;

typedef struct turn_hooks {
    const turn_policy *policy;
    const turn_observer *observer;
    const interrupter *interrupters[INTERRUPTERS];
    void (*before_choice)(const thread *self); /* while the thread could go on */
    void (*before_step)(thread *self);         /* may be NULL */
} turn_hooks;

extern turn_hooks turns;

static inline void set_interruption(thread *subject, interrupter_kind kind, bool is_set) {
    if (is_set) {
        subject->interruptions |= 1U << kind;
    } else {
        subject->interruptions &= ~(1U << kind);
    }
}

static inline bool has_interruption(const thread *subject, interrupter_kind kind) {
    return (subject->interruptions >> kind & 1) != 0;
}

/* Announces a step. Under control, other threads may run before it returns. */
void take_step(thread *self, step_kind kind, const void *object, const void *site);
/* After a call that lets others go on. Without hooks, no step would come before the next call. */
void step_after_call(const void *site);
/* A step that can be taken only once `wait` is over. Needs control. */
wait_end take_step_when(thread *self, step next, blocker *wait);
/* Blocks within the step just taken. Needs control. */
wait_end block_on(thread *self, blocker *wait);
bool is_waiter(const thread *candidate, step_kind kind, const void *object);
thread *first_waiter(step_kind kind, const void *object);
/* Lets the interrupters act on what came while the thread lacked the turn. */
void act_on_interruptions(thread *self);
bool can_run(thread *candidate);
bool any_can_run(void);
void await_turn(thread *self);
/* For a thread whose whole process lacks the turn. */
void await_turn_at_door(thread *self);
/* Who goes on after a thread that has ended or left with the turn. */
thread *choose_after(thread *gone);
/* Has a thread of this process that lacks the turn make a call, and waits for that. */
void run_on_parked(thread *parked, void (*call)(void *), void *argument);
/* Gives the turn away for good. */
void pass_turn(thread *self);

#endif
