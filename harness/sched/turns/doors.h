/*
 * Passing the turn between processes. While a process lacks it, one of its threads waits at its
 * door. That thread runs the errands of visitors, who cannot see its memory or descriptors, and
 * takes the turn over from a holder that has died with it.
 *
 * All of this is for a thread that is inside the scheduler.
 */
#ifndef HARNESS_SCHED_TURNS_DOORS_H
#define HARNESS_SCHED_TURNS_DOORS_H

#include "harness/sched/turns/members.h"

/* What the doors need to know of the kernel's processes. */
typedef struct process_hooks {
    bool (*kernel_changed_since)(uint64_t *seen);
    /* Returns once this process has noted the signals that were sent to it. */
    void (*take_signals)(void);
    /* Whether it has ended or escaped, or does within that time, or has stopped as it said. */
    bool (*has_left)(member *other, int64_t patience_ns);
    bool (*is_stopped)(const member *other);
    /* Just before one that has ended or escaped is taken off the table. */
    void (*bury)(member *gone);
} process_hooks;

extern process_hooks processes;

/* Runs `errand` in that process on a copy of the parcel, which comes back. False if it has died. */
bool tree_visit(member *host, void (*errand)(void *parcel), void *parcel, size_t size);
/* Whether the calling thread only runs an errand, and so has not the turn. */
bool is_on_errand(void);
/* Has every process that may stand differently now say how it does. */
void tree_refresh(void);
/* A signal was sent, or a process has ended. */
void tree_stir(void);
/* Whether a thread of another process can run. */
bool any_ready_elsewhere(void);

/* Returns the thread of this process whose turn it is next. `successor` may be NULL. */
thread *mind_door(const thread *successor);
/* The caller is about to end or stop its process, with the turn. This spares others a timeout. */
void announce_leaving(thread *self);

/* A spawned program runs on its parent's turn until it answers. False if it never does. */
bool await_answer(member *host);
void answer(member *visitor);

/* Kills every other process. From here on no turn is passed. */
void tree_end(void);

#endif
