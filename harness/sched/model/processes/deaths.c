#include "harness/sched/model/processes/deaths.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/model/processes/escapes.h"
#include "harness/sched/model/processes/overtime.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/stopping/addressee.h"
#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/watch/crash.h"
#include "harness/sched/watch/endings.h"
#include "harness/sched/watch/trace.h"

#include <poll.h>
#include <sys/wait.h>

/* What the other processes get after the first has exited. A daemon would go on for ever. */
#define LINGERING_TIME (30 * SECOND)
enum { LINGERING_STEPS = 1000000, MOST_LOOKS = 20000 };

TREE_WIDE static struct {
    int64_t until; /* 0 while the first process lives */
    uint64_t last_step;
} lingering;

static _Noreturn void end_run(void) {
    go_inside(this_thread);
    tree_end();
    KERNEL(exit_group, 0);
    __builtin_unreachable();
}

/* One that has been told to stop has a limit of its own. */
int64_t end_of_lingering(void) {
    return lingering.until != 0 && !addressee_lives() ? lingering.until : FOREVER;
}

static bool has_a_handler(void) {
    bool found = false;
    for (int number = 1; number < NSIG; number++) {
        const signal_fate fate = fate_of_signal(number);
        found |= !is_libcs_signal(number) && !is_crash_signal(number) &&
                 (fate == SIGNAL_RESTARTS_CALLS || fate == SIGNAL_ENDS_CALLS);
    }
    return found;
}

/* A daemon with nothing to do waits for input, or for what a handler or another process can post.
 */
static void stop_if_hung(void *unused) {
    (void)unused;
    publish_standing();
    bool is_hung = own_member->stands.is_stuck;
    for (unsigned i = 0; is_hung && i < sched.live_count; i++) {
        const thread *const each = sched.live[i];
        const bool takes_posts =
            each->next.kind == STEP_SEM_WAIT || each->next.kind == STEP_FUTEX_WAIT;
        is_hung =
            !(each->waiting->on_kernel && sched.shares_memory) && !(takes_posts && has_a_handler());
    }
    if (is_hung) {
        sched_stop(STOP_HANG, "each process comes to its end, or waits for work",
                   "every thread of one that outlived the program is blocked");
    }
}

static void end_lingering_if_due(void) {
    if (end_of_lingering() == FOREVER || (clock_read(false) < lingering.until &&
                                          sched.record->figures.steps < lingering.last_step)) {
        return;
    }
    go_inside(this_thread);
    lingering.until = 0;
    in_each_process(stop_if_hung, &(char){0}, 0);
    end_run();
}

static const timer_source lingering_timer = {end_of_lingering, end_lingering_if_due};

bool process_has_ended(pid_t process, int64_t patience_ns) {
    const long handle = KERNEL(pidfd_open, process, 0);
    if (handle < 0) {
        return KERNEL(kill, process, 0) == -ESRCH || state_of_task(process) == 'Z';
    }
    struct timespec timeout = timespec_of(patience_ns);
    long count = 0;
    do {
        count = KERNEL(ppoll, (&(struct pollfd){(int)handle, POLLIN, 0}), 1, &timeout);
    } while (count == -EINTR);
    KERNEL(close, handle);
    return count > 0;
}

static bool is_stopped(const member *other) {
    await_rest_of(other->pid);
    return state_of_task(other->pid) == 'T';
}

static bool has_left(member *other, int64_t patience_ns) {
    if (other->is_stopping) {
        await_rest_of(other->pid);
        return true;
    }
    return process_has_ended(other->pid, patience_ns) || (other->is_loading && has_escaped(other));
}

/* Until it is reaped, kill(pid, 0) still finds it. */
static void have_orphan_reaped(const member *gone) {
    tree_record *const record = &sched.record->tree;
    if (member_with_id(gone->parent_id) != NULL || sched.options.traps ||
        number_in_stat(gone->pid, STAT_PARENT) != record->supervisor) {
        return;
    }
    record->orphan = gone->pid;
    KERNEL(kill, record->supervisor, SIGCHLD);
    for (unsigned looks = 0; looks < MOST_LOOKS && record->orphan != 0; looks++) {
        raw_sleep(MILLISECOND / 20);
    }
}

static void note_silent_death(const member *gone) {
    const int status = (int)number_in_stat(gone->pid, STAT_EXIT_STATUS);
    if (status > 0 && WIFSIGNALED(status)) {
        trace_death(gone, WTERMSIG(status));
    }
    if (WIFSIGNALED(status) && is_crash_signal(WTERMSIG(status))) {
        record_silent_crash(gone, WTERMSIG(status));
    }
}

static void bury(member *gone) {
    if (gone->id == ROOT_ID && !sched.record->tree.lingers) {
        end_run();
    }
    /* The kernel shows a death and signals the parent under one lock, which this call takes. */
    KERNEL(waitid, P_PID, gone->pid, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT);
    kernel_changed();
    sched_progress();
    if (gone->is_loading) {
        note_escape(gone);
        return;
    }
    if (!gone->has_leaver) {
        note_silent_death(gone);
    }
    if (gone->id == sched.record->sweep.run.addressee &&
        takes_run_with_it(gone, (int)number_in_stat(gone->pid, STAT_EXIT_STATUS))) {
        end_run();
    }
    if (gone->id != ROOT_ID) {
        have_orphan_reaped(gone);
    }
}

/* A lone thread has run its handler before it gets here. */
static void take_signals(void) {
    if (own_member->is_stirred) {
        kernel_changed();
    }
    if (own_member->is_stirred && sched.live_count > 1) {
        let_signals_land();
    }
}

void deaths_prepare(void) {
    processes = (process_hooks){.kernel_changed_since = kernel_changed_since,
                                .take_signals = take_signals,
                                .has_left = has_left,
                                .is_stopped = is_stopped,
                                .bury = bury};
    clock_add_source(&lingering_timer);
}

static void begin_lingering(void) {
    lingering.until = clock_read(false) + LINGERING_TIME;
    lingering.last_step = sched.record->figures.steps + LINGERING_STEPS;
    sched.record->tree.lingers = true;
}

void process_ends(thread *self, int status, const void *site) {
    status &= 0xff;
    offer_overtime(self, site);
    if (tree_is_wide()) {
        take_step(self, STEP_EXIT, NULL, site);
    }
    go_inside(self);
    if (own_member == NULL) {
        return;
    }
    if (sched_is_root() && (status != 0 || !tree_is_wide())) {
        tree_end();
        return;
    }
    sched_trace(EVENT_STEP, "ends process %u with status %d", own_member->id, status);
    if (sched_is_root()) {
        begin_lingering();
    } else if (status != 0) {
        record_own_ending(ENDING_ERROR, STOP_CRASH, "it ran %s, which exited with status %d",
                          own_member->name, status);
    }
    announce_leaving(self);
}

void die_of_alarm(void) {
    go_inside(this_thread);
    publish_standing();
    const bool is_stuck = own_member->stands.is_stuck;
    record_own_ending(is_stuck ? ENDING_GRAVE : ENDING_ERROR, STOP_HANG,
                      "%s until the SIGALRM of its own alarm ended it",
                      own_member->stands.has_ready ? "the process ran on"
                                                   : "every thread of the process was blocked");
    die_of(SIGALRM);
}
