/*
 * What the scheduler's parts share. Under control only the thread that holds the turn runs, and
 * that guards everything here. On the OS scheduler `sched.table_lock` guards the thread table,
 * and a thread's other fields are its own.
 */
#ifndef HARNESS_SCHED_CORE_H
#define HARNESS_SCHED_CORE_H

#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"

#include <sys/types.h>
#include <time.h>

enum { MAX_THREADS = 1024, RECENT_SITES = 32, PAGE_OFFSETS = 4096 };

/* Each kind of step: the noun for its object, and how a timeline says doing it and waiting at it.
 */
#define STEP_KINDS(X)                                                                 \
    X(STEP_READ, NULL, "reads memory", NULL)                                          \
    X(STEP_WRITE, NULL, "writes memory", NULL)                                        \
    X(STEP_ATOMIC_READ, NULL, "reads an atomic", NULL)                                \
    X(STEP_ATOMIC_WRITE, NULL, "changes an atomic", NULL)                             \
    X(STEP_ALLOCATE, NULL, "allocates memory", NULL)                                  \
    X(STEP_FREE, NULL, "frees memory", NULL)                                          \
    X(STEP_CLOCK, NULL, "reads the clock", NULL)                                      \
    X(STEP_RESUME, NULL, "goes on", NULL)                                             \
    X(STEP_YIELD, NULL, "yields", NULL)                                               \
    X(STEP_START, NULL, "starts", NULL)                                               \
    X(STEP_END, NULL, "ends", NULL)                                                   \
    X(STEP_CREATE, NULL, "starts a thread", NULL)                                     \
    X(STEP_JOIN, "thread", "joins", "waits to join")                                  \
    X(STEP_DETACH, "thread", "detaches", NULL)                                        \
    X(STEP_CANCEL, "thread", "cancels", NULL)                                         \
    X(STEP_KILL, NULL, "sends a signal", NULL)                                        \
    X(STEP_SIGNAL_WAIT, NULL, "looks for a signal", "waits for a signal")             \
    X(STEP_LOCK, "mutex", "locks", "waits for")                                       \
    X(STEP_TRY_LOCK, "mutex", "tries", NULL)                                          \
    X(STEP_UNLOCK, "mutex", "unlocks", NULL)                                          \
    X(STEP_OTHER_LOCK, "lock", "takes", "waits for")                                  \
    X(STEP_OTHER_UNLOCK, "lock", "releases", NULL)                                    \
    X(STEP_DESTROY, NULL, "destroys a lock or condition", NULL)                       \
    X(STEP_COND_WAIT, "condition", "begins to wait on", "waits on")                   \
    X(STEP_SIGNAL, "condition", "signals", NULL)                                      \
    X(STEP_BROADCAST, "condition", "broadcasts", NULL)                                \
    X(STEP_SEM_WAIT, "semaphore", "asks for", "waits on")                             \
    X(STEP_SEM_POST, "semaphore", "posts", NULL)                                      \
    X(STEP_BARRIER, "barrier", "reaches", "waits at")                                 \
    X(STEP_ONCE, "initialiser", "enters", "waits for")                                \
    X(STEP_FUTEX_WAIT, "futex", "checks", "waits on")                                 \
    X(STEP_FUTEX_WAKE, "futex", "wakes", NULL)                                        \
    X(STEP_SLEEP, NULL, "goes to sleep", "sleeps")                                    \
    X(STEP_INPUT, NULL, "reads a descriptor", "waits for input")                      \
    X(STEP_OUTPUT, NULL, "writes to a descriptor", "waits for room to write")         \
    X(STEP_SYNC, NULL, "syncs a file", "waits for the disk")                          \
    X(STEP_RENAME, NULL, "renames a file", NULL)                                      \
    X(STEP_POLL, NULL, "polls", "waits for a descriptor")                             \
    X(STEP_DESCRIPTOR, NULL, "opens or closes a descriptor", "waits on a descriptor") \
    X(STEP_SCENARIO, NULL, "takes a step of the scenario", "waits in the scenario")

#define STEP_ENUMERATOR(kind, noun, does, waits) kind,
typedef enum step_kind { STEP_KINDS(STEP_ENUMERATOR) } step_kind;

/* What a thread does next. */
typedef struct step {
    step_kind kind;
    const void *object;
    const void *site;
} step;

/* Stands for a site, since it is the same wherever the code is loaded. */
static inline uint32_t page_offset(const void *site) { return (uintptr_t)site % PAGE_OFFSETS; }

typedef struct deadline {
    int64_t at; /* FOREVER if there is none */
    bool on_wall_clock;
} deadline;

#define NO_DEADLINE ((deadline){.at = FOREVER})

typedef enum signal_effect {
    SIGNAL_IS_HANDLED, /* the wait goes on after the handler */
    SIGNAL_INTERRUPTS,
    SIGNAL_INTERRUPTS_UNLESS_RESTART
} signal_effect;

/* Why a thread cannot go on. It lives on that thread's stack. */
typedef struct blocker {
    bool (*is_ready)(struct blocker *wait); /* NULL: only `woken` makes it so */
    void *state;
    deadline until;
    signal_effect on_signal;
    bool cancellable;
    bool on_kernel;     /* a child process, or a handler for a kernel timer, could end it */
    bool on_outside;    /* it is on a descriptor that leads out of the process */
    bool for_rest;      /* it is woken when no other thread can run */
    bool outwaits_spin; /* with `for_rest`: spinning is no rest, but the end of a spin wakes it */
    bool may_wake_unasked;
    bool woken;
    uint64_t ticket; /* order of arrival */
} blocker;

typedef enum wait_end { WAIT_READY, WAIT_TIMED_OUT, WAIT_INTERRUPTED, WAIT_CANCELLED } wait_end;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): grouped by use, and there are few */
typedef struct thread {
    unsigned id;
    const char *name;
    const char *expects;
    bool of_target;
    unsigned run; /* in which it started */

    bool in_use;
    bool ended;
    bool detached;
    bool claimed; /* a join has begun */
    bool joined;
    pthread_t handle;
    atomic_int tid;
    int stack_slot;
    void *(*body)(void *);
    void *argument;
    const void *started_at;
    unsigned destructor_rounds;

    atomic_int turn;
    bool inside; /* in the scheduler, whose own calls pass straight through */
    step next;
    blocker *waiting;
    unsigned locks_held;
    uint32_t lock_sum; /* of their addresses, to tell one set of locks from another */
    bool wrote_openly; /* under them, to a word that threads without them may use */
    uint32_t started_in_step;
    uint32_t decisions;
    uint32_t replay_cursor;
    uint64_t priority;
    unsigned fenced_in_run; /* one more than the run of its last release fence */

    /* Steps that repeat an earlier one while nothing has changed mark a thread as spinning. */
    uint64_t futile_steps;
    uint64_t futile_epoch;
    struct {
        const void *object;
        uint32_t stamp;
    } recent[RECENT_SITES];

    uint64_t blocked_signals;
    uint64_t pending_signals;
    bool cancel_pending;
    bool cancel_disabled;
    bool cancel_anywhere;

    void (*watcher)(void *);
    void *watcher_state;
    step watched;               /* the step that the watcher is being told of */
    bool has_slept;             /* since it was last refused memory */
    bool handler_acted;         /* a signal handler has taken a step on this thread */
    unsigned interrupted_calls; /* that a signal handler made fail with EINTR */
} thread;

typedef struct scheduler {
    sched_options options;
    sched_record *record;
    unsigned run;
    bool tracing;
    bool exit_allowed;
    uint32_t offers; /* bit set of call kinds */
    uint64_t target_steps;

    atomic_flag table_lock;
    unsigned next_id;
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

/* ---- core.c ---- */

/* Announces a step. Under control, other threads may run before it returns. */
void take_step(thread *self, step_kind kind, const void *object, const void *site);
/* After a call that lets others go on. Without hooks, no step would come before the next call. */
void step_after_call(const void *site);
/* A step that can be taken only once `wait` is over. Needs control. */
wait_end take_step_when(thread *self, step next, blocker *wait);
/* Blocks within the step just taken. Needs control. */
wait_end block_on(thread *self, blocker *wait);
/* Wakes up to `count` of the threads blocked at such a step. Returns how many. */
unsigned wake_waiters(thread *self, step_kind kind, const void *object, unsigned count);
thread *first_waiter(step_kind kind, const void *object);
bool can_run(thread *candidate);
bool any_can_run(void);
void await_turn(thread *self);
/* Gives the turn away for good. */
void pass_turn(thread *self);
/* Whether a fault makes this blocking call fail with EINTR. */
bool offer_interruption(call_kind kind, const char *name, const void *site);

/* ---- decisions.c ---- */

void decisions_begin(const sched_plan *plan);
void decisions_add_thread(thread *added);
thread *decide_thread(thread *self, thread *const *candidates, unsigned count);
/* A number below `count`. The default is 0. */
unsigned decide_value(thread *self, unsigned count);

/* ---- contention.c ---- */

void contention_begin(bool repeats);
void contention_note_step(thread *self);
/* False if no other thread is known to care whether it runs before or after the coming step. */
bool may_be_contended(const thread *self);

/* ---- fairness.c ---- */

void fairness_begin(void);
void fairness_count_step(thread *self);
/* Something happened that a spinning thread may be waiting for. */
void fairness_note_change(void);
void fairness_note_forced_switch(thread *self, bool proven_spin);
bool is_spinning(const thread *candidate);
/* Whether strategies are left out for now, and threads take even turns. */
bool fairness_rules(void);
/* Whether the run is only repeating itself, so that its steps tell a reader nothing. */
bool is_marking_time(void);
/* No thread can usefully run: makes that change, or ends the run as a hang. */
void resolve_standstill(bool some_spin);

/* ---- spin_end.c ---- */

void spin_end_note_step(const thread *self);

/* ---- clock.c ---- */

void clock_begin(void);
int64_t clock_read(bool wall);
int64_t clock_elapsed(void);
void clock_advance(int64_t to, bool exact);
void clock_shift_wall(int64_t by_ns);
bool is_wall_clock(clockid_t clock);
int64_t nanoseconds_of(const struct timespec *time);
bool is_valid_time(const struct timespec *time);
deadline deadline_after(int64_t duration_ns);
/* A NULL time is no deadline. */
deadline deadline_at(clockid_t clock, const struct timespec *time);
/* On the monotonic clock. */
int64_t expiry_of(deadline until);
int64_t next_expiry(bool of_target_only);
/* On the OS scheduler, tells the watchdog of a timeout until the end of the block. */
#define WATCHDOG_AWAITS(duration_ns)                                         \
    __attribute__((cleanup(timed_wait_ends), unused)) const int timed_wait = \
        timed_wait_begins(duration_ns)
int timed_wait_begins(int64_t duration_ns);
void timed_wait_ends(const int *weight);
int64_t real_time_until(clockid_t clock, const struct timespec *time);

/* ---- threads.c ---- */

thread *thread_add(const char *name, bool of_target);
void thread_discard(thread *unborn);
void thread_enter(thread *self);
thread *thread_with_handle(pthread_t handle);
thread *thread_with_tid(pid_t tid);
void thread_set_handle(thread *owner, pthread_t handle);
/* Fills in a stack of ours, unless the caller's attributes need their own. */
bool thread_lend_stack(thread *owner, const pthread_attr_t *wanted, pthread_attr_t *lent);
void thread_reaped(thread *ended);
void threads_prepare(bool owns_memory);
void threads_begin(void);
void threads_reap_detached(unsigned keep);
int64_t threads_held(void);

/* ---- modules.c ---- */

void modules_prepare(void);
/* Whether the code is neither the harness's nor the C library's own. */
bool is_target_code(const void *address);
/* Whether it is the target's, and was compiled without hooks on its memory accesses. */
bool is_unhooked_code(const void *address);

/* ---- trace.c ---- */

void trace_begin(void);
void trace_step(const thread *self, bool after_switch);
void trace_wait(const thread *self);
void trace_preemption(const thread *self, const thread *successor);
void describe_thread(const thread *subject, char *text, size_t size);
void capture_stack(backtrace_frames *stack);

/* ---- stop.c, probe.c, outside.c ---- */

void catch_fatal_signals(void);
_Noreturn void stop_hung(const char *how);
void probe_install(void);
void probe_snapshot(thread *subject, backtrace_frames *stack);
/* Gives the world outside the scheduler up to this long to make a thread ready. */
bool outside_woke_a_thread(int64_t patience_ns);
/* What outside the scheduler could still end a wait, or NULL. */
const char *outside_influence(void);

/* ---- heap.c ---- */

enum { FREED_BYTE = 0xdd };

void heap_prepare(void);
/* Held across a fork. */
void heap_lock(void);
void heap_unlock(void);
bool heap_owns(const void *address);
/* NULL if the block is too large for this heap. */
void *heap_allocate(size_t size, size_t alignment, int fill, const void *site);
void heap_free(void *memory, const void *site);
size_t heap_size_of(const void *memory);
bool heap_is_freed(const void *address);
/* Ends the run if the address lies in a freed block. `use` is a verb, such as "reads". */
void heap_check_use(const void *address, const char *use);
void heap_end_run(bool recycle);
void heap_count(resource_use *use);

/* ---- interpose/ ---- */

/* Runs the handlers of pending signals. True if they interrupt a wait of this kind. */
bool deliver_signals(thread *self, signal_effect effect);
bool cancel_is_due(const thread *self);
/* Leaves the thread if it has been cancelled. */
void cancellation_point(thread *self);
const thread *mutex_holder(const void *mutex);
void entropy_begin(void);
/* Readiness of descriptors is looked up again only after this. */
void descriptors_changed(void);
int64_t descriptors_held(void);
int64_t timers_next_expiry(void);
void timers_fire(void);
int64_t alarm_expiry(void);
void alarm_fire(void);
/* Sends a signal to the process, on behalf of no thread. */
void signal_from_kernel(int number);

#endif
