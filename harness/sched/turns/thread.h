/*
 * The table of threads. Under control only the thread that holds the turn runs, and that guards
 * all of the scheduler's state. On the OS scheduler `sched.table_lock` guards the table, and what
 * belongs to a thread is its own.
 */
#ifndef HARNESS_SCHED_TURNS_THREAD_H
#define HARNESS_SCHED_TURNS_THREAD_H

#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"
#include "harness/sched/turns/step.h"

#include <sys/types.h>

enum { MAX_THREADS = 1024 };

/* How the call that a thread is making reached the scheduler. All false is by a name of libc's. */
typedef struct call_route {
    bool by_number;      /* through `syscall`, or trapped */
    bool from_libc;      /* trapped in the C library or the loader */
    bool is_quiet;       /* it is a step only if it blocks */
    bool ignores_cancel; /* made this way, it is no cancellation point */
} call_route;

/* The layers above keep what they know of a thread in tables of their own, by its `slot`. */
typedef struct thread {
    unsigned slot;
    unsigned seat; /* the same, for tables that are TREE_WIDE */
    unsigned id;
    const char *name;
    const char *expects;
    pthread_t handle;
    atomic_int tid;
    unsigned run; /* in which it started */
    bool of_target;
    bool in_use;
    bool ended;
    bool joined;
    bool is_left_behind; /* in the process that this one is a fork of */
    bool is_elsewhere;   /* only the likeness of another process's thread, with no slot */

    bool inside;          /* in the scheduler, whose own calls pass straight through */
    bool has_real_cancel; /* libc knows of a request, and acts on it at its own points */
    call_route route;
    atomic_int turn;
    atomic_uint interruptions; /* a bit for each interrupter that has something for it */
    uint32_t decisions;
    uint32_t sleeps;
    uint32_t parkings;   /* how often it has given the turn away */
    uintptr_t parked_at; /* on its stack, the last time */
    step next;
    struct blocker *waiting;

    void (*watcher)(void *); /* told of each step in the target's code, before it is taken */
    void *watcher_state;
    step watched;
} thread;

typedef struct scheduler {
    sched_options options;
    sched_record *record;
    unsigned run;
    bool tracing;
    bool traps_calls; /* the kernel hands over the system calls of all code but the harness's */

    bool target_lags; /* see sched_hold_target_back */
    bool follows_children;
    bool shares_memory; /* it has mapped some that another process may see */
    unsigned forks;     /* between the start of its program and this process */
    atomic_flag table_lock;
    unsigned live_count;
    thread *live[MAX_THREADS]; /* by id */
} scheduler;

extern scheduler sched;
extern _Thread_local thread *this_thread;

/* The calling thread, or NULL if its call must pass straight through. */
static inline thread *managed_thread(void) {
    thread *const self = this_thread;
    return self != NULL && !self->inside ? self : NULL;
}

static inline thread *controlled_thread(void) {
    return sched.options.controlled ? managed_thread() : NULL;
}

/* The kernel reads this at each system call of a thread whose calls are trapped. */
extern _Thread_local volatile bool traps_calls;

typedef struct inside_mark {
    thread *entered; /* NULL if there is nothing to undo */
    bool holds_cancel;
    int cancel_state;
} inside_mark;

/* From here on the thread's calls are the scheduler's own: not modelled, trapped or cancelled. */
static inline inside_mark go_inside(thread *self) {
    inside_mark mark = {0};
    if (self != NULL && !self->inside) {
        self->inside = true;
        traps_calls = false;
        mark = (inside_mark){.entered = self, .holds_cancel = self->has_real_cancel};
        if (mark.holds_cancel) {
            RAW(pthread_setcancelstate)(PTHREAD_CANCEL_DISABLE, &mark.cancel_state);
        }
    }
    return mark;
}

static inline void come_out(const inside_mark *mark) {
    if (mark->entered != NULL) {
        traps_calls = true;
        mark->entered->inside = false;
        if (mark->holds_cancel) {
            RAW(pthread_setcancelstate)(mark->cancel_state, NULL);
        }
    }
}

/* Until the end of the block. The thread may be NULL. */
#define STAY_INSIDE(self) \
    __attribute__((cleanup(come_out), unused)) const inside_mark inside_ = go_inside(self)

/* A call of libc's by which the model carries out what it has allowed. */
#define OWN_CALL(call)                    \
    __extension__({                       \
        STAY_INSIDE(controlled_thread()); \
        call;                             \
    })

/* NULL if the table is full. */
thread *thread_add(const char *name, bool of_target);
/* Whether the kernel can trap the calling thread's system calls. It then does while they are armed.
 */
bool trap_system_calls(void);
/* Makes it the calling thread. */
void thread_enter(thread *self);
/* Takes it off the list of live threads. The caller holds the table's lock. */
void thread_retire(const thread *leaver);
unsigned next_thread_id(void);
/* The next thread to be added gets this id, which it had before an exec. */
void thread_reuse_id(unsigned id);
/* In a child of fork. */
void threads_leave_behind(thread *self);
void thread_set_handle(thread *owner, pthread_t handle);
thread *thread_with_handle(pthread_t handle);
thread *thread_with_tid(pid_t tid);
/* Walks the entries that have ever been used, and ends with NULL. */
thread *thread_in_slot(unsigned slot);
/* Threads that outlive a run get the first numbers of the next. */
void threads_renumber(void);

#endif
