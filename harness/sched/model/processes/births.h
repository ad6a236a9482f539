/* New processes that go on under the scheduler. All of this needs trapped calls. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_BIRTHS_H
#define HARNESS_SCHED_MODEL_PROCESSES_BIRTHS_H

#include "harness/sched/turns/members.h"

typedef enum birth_kind {
    BIRTH_FORK,
    BIRTH_VFORK, /* a fork whose caller waits until the child has a new program, or has ended */
    BIRTH_SPAWN  /* the child runs libc's code in its parent's memory, until it has */
} birth_kind;

/* Whether a child of the calling thread stays under the scheduler. */
bool child_is_followed(void);
void open_tree_once(void);

/* Before the clone, in its child, and after it in the parent. The caller is inside throughout. */
void birth_begin(birth_kind kind);
void birth_in_child(thread *self);
void birth_in_parent(long result);
/* After any clone, and outside. Only a child of vfork is waited for. */
void await_vforked(thread *self, pid_t child, const void *site);

/* As libc's. */
pid_t fork_process(const void *site);

#endif
