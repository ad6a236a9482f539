/* Under control a target sees the same machine everywhere, so that a replay travels. */
#ifndef HARNESS_SCHED_MODEL_MACHINE_H
#define HARNESS_SCHED_MODEL_MACHINE_H

#include "harness/sched/turns/thread.h"

#include <sched.h>

enum { CORES = 8 };

bool machine_is_pretended(void);
void machine_begin(void);
ssize_t fill_with_entropy(void *buffer, size_t size);

void machine_add_thread(const thread *added, const thread *parent);
/*
 * A thread is shown the cores that it asked for, and nothing else comes of it. A NULL thread is one
 * that the scheduler does not know, and a tid of 0 the caller. These return an error number.
 */
int thread_affinity_get(const thread *subject, size_t size, cpu_set_t *cores);
int thread_affinity_set(const thread *subject, size_t size, const cpu_set_t *cores);
int affinity_get(pid_t tid, size_t size, cpu_set_t *cores);
int affinity_set(pid_t tid, size_t size, const cpu_set_t *cores);
int current_core(void);

/* Hides the scheduling policy that lastcall itself has chosen. Returns the one to show. */
int policy_shown(int real_policy);
void policy_note_change(int policy);

#endif
