/* What the thread rules share. */
#ifndef HARNESS_RULES_THREAD_FIXTURE_H
#define HARNESS_RULES_THREAD_FIXTURE_H

#include "harness/rules/thread/caller.h"

#include <lastcall/thread.h>

static inline const lc_thread_adapter *thread_adapter(void) { return lc_adapter(); }

static inline caller *thread_hold(caller_call call, void *argument) {
    return caller_hold(CALLER_THREADS(thread_adapter()), call, argument);
}

/* The calling thread's status, through whichever operation there is. It may clear it. */
bool thread_status_is_set(void);
#define THREAD_STATUS_OPERATIONS "interrupted|clear_interrupt"

/* A thread of the target that lives until `may_end` is raised, for others to join. */
typedef struct thread_joinee {
    void *thread;
    lc_counter may_end, ended;
} thread_joinee;

thread_joinee *thread_start_joinee(void);
void thread_finish_joinee(thread_joinee *joinee);

typedef enum thread_blocker { THREAD_SLEEP, THREAD_WAIT, THREAD_JOIN } thread_blocker;

/* Interrupts a call that nothing else would end, and checks how it returns. */
void thread_interrupt_call(thread_blocker blocker, caller_moment moment);

/* For `unless`. */
const char *thread_unless_it_throws(void);

#endif
