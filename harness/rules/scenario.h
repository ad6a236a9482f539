/*
 * What a scenario can do. One scenario serves every lane, so on the OS scheduler its threads run
 * in parallel: keep shared state in counters or atomics.
 *
 * A scenario calls the adapter's functions directly and may call libc. Faults reach only the calls
 * that the target's own code makes. A failure ends the process, so nothing needs cleaning up then.
 */
#ifndef HARNESS_RULES_SCENARIO_H
#define HARNESS_RULES_SCENARIO_H

#include "base/random.h"
#include "harness/rules/rule.h"

#include <stdatomic.h>

/* ---- The target ---- */

/* The kind's adapter struct. Fields that an older adapter lacks are zero. */
const void *lc_adapter(void);
bool lc_promises(lc_flags all);
bool lc_limited(lc_flags any);
/* Makes the call. False if a C++ exception came out of it, which is one way to report an error. */
bool lc_try(void (*call)(void *), void *argument);

/* ---- Shapes: the sizes and variants that a scenario runs over. Ask on the scenario's thread. ----
 */

/* A value from least to most. Shrinking moves it towards `least`. At most 16 in a run. */
unsigned lc_shape(const char *name, unsigned least, unsigned most);
/* The index of one of the labels, which are apart by '|'. Put the simplest first. */
unsigned lc_variant(const char *name, const char *labels);

enum { LC_MOST_ITEMS = 32 };
/*
 * The last shape of a run: a list that `draw` makes, unless the run is given one. Both return its
 * length. Shrinking drops items, and zeroes any byte of one but the lowest. The shapes before it
 * must be as many in every run.
 */
size_t lc_sequence(uint32_t items[LC_MOST_ITEMS],
                   size_t (*draw)(uint32_t *items, rng *random, const void *state),
                   const void *state);
/* Says that so many have been used. A failure leaves the others out. */
void lc_sequence_reaches(size_t count);

/* Zeroed memory that outlives the run, so a target's stray thread can still call back into it. */
void *lc_new(size_t size) __attribute__((returns_nonnull));
/* An empty folder for this run. */
const char *lc_scratch_folder(void);

/* Runs harness code that uses files, with no switch and no fault in it. */
void lc_unseen(void (*call)(void *), void *argument);

/* ---- Verdicts ---- */

/* Both texts are plain clauses: "destroy runs every accepted task", "task 2 never ran". */
_Noreturn void lc_fail(const char *expected, const char *happened, ...) PRINTF_LIKE(2, 3);
#define LC_CHECK(holds, expected, ...) ((holds) ? (void)0 : lc_fail(expected, __VA_ARGS__))
/* For shared helpers that see the breach of a rule other than the one being checked. */
_Noreturn void lc_fail_rule(const char *rule, const char *expected, const char *happened, ...)
    PRINTF_LIKE(3, 4);
/*
 * Before an lc_fail: the rule to charge instead, if the scenario's fault proves to play no part. In
 * a generated scenario it counts for a hang too, and also where there is no such fault.
 */
void lc_stated_by(const char *rule);
/* A declaration, such as "LC_OWN_SIZE in .limits", that would excuse a failure now. NULL ends it.
 */
void lc_excused_by(const char *declaration);

/* The run reached the situation that the rule is about. A rule passes only if some run did. */
void lc_exercised(void);
/* Why this run could not. If no run is exercised, the rule is skipped with this reason. */
void lc_not_applicable(const char *reason);
/* The same for a run that cannot be wound up. It ends the process, which is costly. */
_Noreturn void lc_give_up(const char *reason);

/*
 * Names what the calling thread is about to wait for ("destroy returns"), for the report of a hang.
 * NULL takes it back. The text must outlive the run.
 */
void lc_expect(const char *expected);
/*
 * While `aside` is set, a hang, crash or misuse counts against the process rule alone. Set it
 * around set-up and tear-down that the rule is not about. Otherwise both rules fail.
 */
void lc_aside(bool aside);
/* Adds a line to the timeline of a failure. */
void lc_note(const char *format, ...) PRINTF_LIKE(1, 2);
/* Where to write the calls of this run as a program, or NULL if no report will be made of it. */
char *lc_program_text(void);
enum { LC_PROGRAM_SIZE = 4096 };
/* Like lc_expect, for any thread and above what all others expect. It takes a literal. */
void lc_expect_of(unsigned thread, const char *expected);

/* ---- Threads ---- */

typedef struct lc_actor lc_actor;

/* Starts a thread of the scenario. Start and join order memory, also for the race detectors. */
lc_actor *lc_spawn(const char *name, void (*body)(void *), void *argument);
void lc_join(lc_actor *actor);
/* Numbers threads by order of appearance. The scenario's own is 0. */
unsigned lc_thread_number(void);
/* Whether the target started the calling thread. */
bool lc_on_target_thread(void);
/* Threads that the target started during this run and that have not ended. */
unsigned lc_target_threads(void);
/* Steps that threads started by the target have taken. Needs `control`. */
uint64_t lc_target_steps(void);
/* Lets any other thread run here. */
void lc_step(void);
/* Looks for writes to freed memory now, as the end of every run does. */
void lc_check_freed_memory(void);

/*
 * A counter starts at zero. It is invisible to the race detectors, so it hides no race in the
 * target. Where a real caller would have to synchronise, say so with lc_release and lc_acquire.
 */
typedef struct lc_counter {
    atomic_int value;
} lc_counter;

/* Returns the new value. It is no switch point, but it counts as progress against a hang. */
int lc_add(lc_counter *counter, int amount);
int lc_count(const lc_counter *counter);
/* Waits, deaf to interrupts, until the counter reaches a value. `expected` is as for lc_expect. */
void lc_await(lc_counter *counter, int at_least, const char *expected);
bool lc_await_for(lc_counter *counter, int at_least, int64_t timeout_ns);
/* Waits until any counter changes. False if the time ran out first. Needs `control`. */
bool lc_await_change(int64_t timeout_ns);
void lc_release(const void *token);
void lc_acquire(const void *token);

/* Plain data of the scenario's that the detectors do watch. A race on it breaks the rule. */
typedef struct lc_data lc_data;
lc_data *lc_data_new(void);
void lc_data_write(lc_data *data);

/*
 * Gives the other threads time to block. That is a chance and no promise: some may sleep between
 * polls or spin. Use it before checking that something did not happen, and lc_await for what must.
 */
void lc_settle(void);
/* Meanwhile the target's threads run only if no other can, and lc_settle does not wait for them. */
void lc_hold_target_back(bool holds);
/* The same, but it waits out a long spin, and returns just as a thread of the target leaves one. */
void lc_await_spin_end(void);

/* ---- Time ---- */

#define LC_MS INT64_C(1000000)
#define LC_SECONDS INT64_C(1000000000)
#define LC_FOREVER INT64_MAX

/* Whether the controlled scheduler runs this lane, which makes time virtual and free. */
bool lc_controlled(void);
int64_t lc_now(void);
/* For a bound that the adapter declares: on this clock a sleep takes exactly as long as was asked.
 */
int64_t lc_nominal_now(void);
/* Deaf to interrupts. */
void lc_sleep(int64_t duration_ns);
/* A timeout that is meant to run out: 100 ms of virtual time, or 2 ms of real time. */
int64_t lc_short_time(void);
/* A timeout that is not: 10 minutes. Without progress for an hour of virtual time, a run hangs. */
int64_t lc_long_time(void);
/*
 * Whether time has moved only while every thread was blocked. Ask after the wait, and only if so
 * hold lateness or a timeout against the target. It is false on the OS scheduler, after an early
 * timeout or a clock jump, and once time was sped up to outlast a spinning thread.
 */
bool lc_time_is_exact(void);
/* Whether the wall clock jumped, which lets a wait that is timed by it end early. */
bool lc_clock_jumped(void);

/* ---- Faults ---- */

/* Faults reach the target from the start of a run until this turns them off and ends stalls. */
void lc_faults_enabled(bool enabled);
/* For the rest of the run they strike only writes, as on a disk that still has room for names. */
void lc_faults_only_at_writes(void);
/* How often the fault has fired in this run. NULL counts all swept faults. */
unsigned lc_fault_count(const char *fault);
/* Whether this run may fire the fault, or counts its points. */
bool lc_fault_armed(const char *fault);
/*
 * A fault point in guest code, such as lc_fault("hook-throws", "before hook"). True if the fault
 * strikes here; the caller then acts it out. Both texts must outlive the run.
 */
bool lc_fault(const char *fault, const char *where);
/* Picks one of the LC_THROW_ forms in `forms`, as a shape. */
unsigned lc_throw_form(unsigned forms);
/* Throws in that form. It returns, with LC_THROWN, only for LC_THROW_ERROR. */
int lc_throw(unsigned form);
#define LC_THROWN 4242

/* See `sweeps_moments`. */
bool lc_moment(void);
/*
 * Has `watcher` called on this thread before each step that it takes in the target: each
 * interposed call, and each memory access of a source target. It may block. NULL ends it.
 */
void lc_watch_steps(void (*watcher)(void *state), void *state);
/* For such a watcher: whether the coming step reads this variable. */
bool lc_step_reads(const void *address);
/* And whether it only allocates, frees, or uses memory that is not atomic or volatile. */
bool lc_step_is_plain(void);
/* Whether a signal handler has taken a step on this thread. Needs `control`. */
bool lc_handler_acted(void);
/* How many of this thread's calls a signal has ended with EINTR. Needs `control`. */
unsigned lc_interrupted_calls(void);
/* Has `on_stale_call` told of each call of the target on this descriptor once it is closed. */
void lc_watch_descriptor(int descriptor, void (*on_stale_call)(const char *name));

/* ---- The end of the process ---- */

/*
 * Forks, and returns true in the child, where the run goes on with this thread alone and must end
 * the process. False, with no fork made, if the lane cannot follow a child.
 */
bool lc_follow_child(void);
/*
 * Says that the target will end the process, and who judges that. `judge` runs afterwards in
 * another process, with the status from waitpid. It may read lc_new memory and the adapter's
 * declarations, and call the functions under Verdicts. A fatal error is still a crash.
 */
void lc_at_process_end(void (*judge)(void *state, int wait_status), void *state);

#endif
