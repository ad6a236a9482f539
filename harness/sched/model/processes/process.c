#include "harness/sched/model/processes/process.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/waiting.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/time/signal_timers.h"
#include "harness/sched/watch/heap.h"

#include <string.h>
#include <sys/wait.h>

static bool exit_allowed;
static pid_t own_process;

void sched_allow_exit(void) { exit_allowed = true; }

static void show_whole_mask(const thread *self, signal_set added) {
    if (self != NULL && sched.options.controlled) {
        added |= signal_state_of(self)->mask;
    }
    KERNEL(rt_sigprocmask, SIG_BLOCK, &added, NULL, sizeof added);
}

/* It must not write to the record that it inherits. */
void leave_scheduler(void) {
    if (sched.record != NULL) {
        if (sched.options.controlled) {
            clock_leave();
        }
        actions_give_back();
        show_whole_mask(this_thread, 0);
        sched.record = NULL;
        sched.options = (sched_options){0};
        sched.tracing = sched.traps_calls = false;
        this_thread = NULL;
    }
}

static void before_fork(void) {
    if (this_thread != NULL) {
        note_company();
    }
    heap_lock();
}

static void after_fork_in_child(void) {
    heap_unlock();
    leave_scheduler();
}

void process_prepare(void) { pthread_atfork(before_fork, heap_unlock, after_fork_in_child); }

void process_begin(void) {
    own_process = (pid_t)KERNEL(getpid);
    handover *const left = &sched.record->handover;
    if (left->is_under_way && sched.options.controlled) {
        clock_advance(left->now, true);
        alarm_take_over(&left->alarm);
        note_company();
    }
    left->is_under_way = false;
}

/* A child of vfork shares the memory, and so seems to be the thread that made it. */
static thread *caller_in_own_process(void) {
    return managed_thread() != NULL && KERNEL(getpid) == own_process ? this_thread : NULL;
}

/* The next program has no handler for the watchdog's signal until it has been loaded. */
void sched_before_exec(void) {
    const thread *const self = caller_in_own_process();
    if (self != NULL) {
        sched.record->handover =
            (handover){.is_under_way = true, .now = clock_read(false), .alarm = alarm_setting()};
        traps_calls = false;
        show_whole_mask(self, bit_of(PROBE_SIGNAL));
    }
}

void sched_after_failed_exec(void) {
    if (caller_in_own_process() != NULL) {
        const signal_set own = ~for_the_kernel(~bit_of(PROBE_SIGNAL));
        KERNEL(rt_sigprocmask, SIG_UNBLOCK, &own, NULL, sizeof own);
        traps_calls = true;
        sched.record->handover.is_under_way = false;
    }
}

void before_exit(const char *name, int status, const void *site) {
    thread *const self = caller_in_own_process();
    if (self == NULL) {
        return;
    }
    take_step(self, STEP_RESUME, NULL, site);
    if (!exit_allowed && !sched.options.whole_program) {
        sched_stop(STOP_CRASH, "the process lives on", "thread %u called %s(%d)", self->id, name,
                   status);
    }
    if (sched.options.whole_program && (status & 0xff) != 0 &&
        !excuses_error_exit(&sched.record->sweep)) {
        sched_stop(STOP_CRASH, "the program exits with status 0", "thread %u called %s(%d)",
                   self->id, name, status);
    }
    sched_trace(EVENT_STEP, "calls %s(%d)", name, status);
}

enum { REMEMBERED_CHILDREN = 64 };

/* The scheduler's own slowness must not set off a watchdog. */
#define MOST_CATCHING_UP SECOND

static struct {
    pid_t id;
    int64_t lead; /* of the virtual clock over the real one, at its birth */
} children[REMEMBERED_CHILDREN];

int64_t lead_over_real_time(void) { return clock_read(false) - raw_clock(CLOCK_MONOTONIC); }

void note_child(pid_t child, int64_t lead) {
    children[child % REMEMBERED_CHILDREN].id = child;
    children[child % REMEMBERED_CHILDREN].lead = lead;
}

/* A child that was reaped has lived no longer than its parent's clock shows. */
static void catch_up_with(pid_t child) {
    const int64_t lag = children[child % REMEMBERED_CHILDREN].lead - lead_over_real_time();
    if (children[child % REMEMBERED_CHILDREN].id == child && child > 0 && lag > 0) {
        clock_advance(clock_read(false) + (lag < MOST_CATCHING_UP ? lag : MOST_CATCHING_UP),
                      sched.options.whole_program);
    }
}

enum { WAIT4_OPTIONS = 2, WAITID_DETAILS = 2, WAITID_OPTIONS = 3 };

static long look_for_child(const retried_call *call) {
    const long result = attempt_as_given(call);
    const bool found_none =
        result == 0 && (call->number == SYS_wait4 ||
                        ((const siginfo_t *)call->arguments[WAITID_DETAILS])->si_pid == 0);
    return found_none ? -EINPROGRESS : result;
}

long await_child(thread *self, long number, const long *with, const void *site) {
    const size_t options = number == SYS_wait4 ? WAIT4_OPTIONS : WAITID_OPTIONS;
    retried_call call = {.attempt = look_for_child,
                         .number = number,
                         .busy = EINPROGRESS,
                         .until = NO_DEADLINE,
                         .on_signal = SIGNAL_INTERRUPTS_UNLESS_RESTART};
    memcpy(call.arguments, with, sizeof call.arguments);
    call.arguments[options] |= WNOHANG;
    siginfo_t unwanted;
    if (number == SYS_waitid && with[WAITID_DETAILS] == 0) {
        call.arguments[WAITID_DETAILS] = (long)&unwanted;
    }
    take_step(self, STEP_CHILD_WAIT, NULL, site);
    cancel_before_call(self);
    const long result =
        (with[options] & WNOHANG) != 0 ? attempt_as_given(&call) : retry_until_done(self, &call);
    if (result > 0 || (result == 0 && number == SYS_waitid)) {
        let_signals_land(); /* SIGCHLD comes first */
        catch_up_with(number == SYS_wait4
                          ? (pid_t)result
                          : ((const siginfo_t *)call.arguments[WAITID_DETAILS])->si_pid);
    }
    deliver_signals(self);
    cancel_after_call(self);
    return with_errno(result);
}
