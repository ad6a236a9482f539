#include "harness/sched/model/processes/children.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/waiting.h"
#include "harness/sched/model/processes/escapes.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/watch/endings.h"

#include <string.h>
#include <sys/wait.h>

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

enum { WAIT4_STATUS = 1, WAIT4_OPTIONS = 2, WAITID_DETAILS = 2, WAITID_OPTIONS = 3 };

/* Without taking it. A call that is going to fail has its answer too. */
static bool has_answer(const retried_call *call) {
    const long *const with = call->arguments;
    const pid_t wanted = (pid_t)with[0];
    siginfo_t found = {0};
    const long result =
        call->number == SYS_waitid
            ? KERNEL(waitid, with[0], with[1], &found, with[WAITID_OPTIONS] | WNOWAIT)
            : KERNEL(waitid,
                     wanted > 0     ? P_PID
                     : wanted == -1 ? P_ALL
                                    : P_PGID,
                     wanted < -1 ? -wanted : wanted, &found,
                     with[WAIT4_OPTIONS] | WEXITED | WNOWAIT);
    return result != 0 || found.si_pid != 0;
}

/* Once it is reaped, nothing tells whether a child that escaped has had threads. */
static long take_child(const retried_call *call) {
    if (any_escape_is_open() && !has_answer(call)) {
        if (call->number == SYS_waitid) {
            memset((void *)call->arguments[WAITID_DETAILS], 0, sizeof(siginfo_t));
        }
        return 0;
    }
    if (any_escape_is_open()) {
        sched_examine_escapes(&sched.record->tree);
    }
    return attempt_as_given(call);
}

static long look_for_child(const retried_call *call) {
    const long result = take_child(call);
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
        (with[options] & WNOHANG) != 0 ? take_child(&call) : retry_until_done(self, &call);
    if (result > 0 || (result == 0 && number == SYS_waitid)) {
        const pid_t child = number == SYS_wait4
                                ? (pid_t)result
                                : ((const siginfo_t *)call.arguments[WAITID_DETAILS])->si_pid;
        if (with[number == SYS_wait4 ? WAIT4_STATUS : WAITID_DETAILS] != 0) {
            note_status_taken(child);
        }
        if (has_company()) {
            let_signals_land(); /* SIGCHLD comes first */
        }
        catch_up_with(child);
    }
    deliver_signals(self);
    cancel_after_call(self);
    return with_errno(result);
}
