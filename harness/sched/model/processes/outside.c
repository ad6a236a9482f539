#include "harness/sched/model/processes/outside.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/model/processes/escapes.h"
#include "harness/sched/model/time/signal_timers.h"
#include "harness/sched/turns/doors.h"

#include <stdlib.h>
#include <sys/wait.h>

/* In real time, for a descriptor that leads elsewhere and for a child. */
#define DESCRIPTOR_PATIENCE (2 * SECOND)
#define CHILD_PATIENCE (15 * SECOND)
#define SHORTEST_NAP (MILLISECOND / 10)

enum { EFFORT_PER_MILLISECOND = 30000 };

static bool lists_a_live_process(pid_t process, pid_t tid) {
    char list[512];
    read_proc(list, sizeof list, "/proc/%d/task/%d/children", process, tid);
    char *rest = list;
    for (long id = strtol(rest, &rest, 10); id > 0; id = strtol(rest, &rest, 10)) {
        const char state = state_of_task((pid_t)id);
        if (id != KERNEL(getpid) && member_with_pid((pid_t)id) == NULL && state != 0 &&
            state != 'Z') {
            return true;
        }
    }
    return false;
}

static bool has_live_child(pid_t tid) { return lists_a_live_process((pid_t)KERNEL(getpid), tid); }

/* Outside the scheduler. Those whose parents have ended come to the supervisor. */
static bool has_descendant(void) {
    siginfo_t ended = {0};
    if (sched.traps_calls && !has_company()) {
        return false;
    }
    if (own_member != NULL) {
        const pid_t supervisor = sched.record->tree.supervisor;
        return any_escapee_lives() || lists_a_live_process(supervisor, supervisor);
    }
    const bool has_child = KERNEL(waitid, P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) == 0;
    const pid_t supervisor = (pid_t)KERNEL(getppid);
    return (has_child && (ended.si_pid == 0 || any_task(has_live_child))) ||
           (has_company() && lists_a_live_process(supervisor, supervisor));
}

static bool is_unknown(pid_t tid) { return tid != KERNEL(getpid) && thread_with_tid(tid) == NULL; }

/* Where calls are trapped, libc's own threads are known. The sanitizer has one too. */
static bool has_unknown_thread(void) {
    return !sched.traps_calls && !sanitizer_is_present() && any_task(is_unknown);
}

static bool someone_waits(bool (*in_this_way)(const thread *waiter)) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (sched.live[i]->waiting != NULL && in_this_way(sched.live[i])) {
            return true;
        }
    }
    return false;
}

static bool on_outside(const thread *waiter) { return waiter->waiting->on_outside; }

static bool on_kernel(const thread *waiter) { return waiter->waiting->on_kernel; }

static bool anyone_waits(bool on_outside_only) {
    EACH_MEMBER(each) {
        if (each != own_member &&
            (on_outside_only ? each->stands.on_outside : each->stands.on_kernel)) {
            return true;
        }
    }
    return someone_waits(on_outside_only ? on_outside : on_kernel);
}

/* Nobody is expected to come to a daemon that has outlived its program. */
static bool may_hear_from_descriptor(void) {
    return anyone_waits(true) && (!sched.record->tree.lingers || has_company());
}

static bool polls(const thread *waiter) {
    return waiter->waiting->until.at != FOREVER && is_target_code(waiter->next.site);
}

/* Of the real time that a scenario's run has spent on children that nobody awaited. */
static int64_t *time_given_to_pollers(void) {
    static int64_t given;
    static unsigned in_run;
    given = in_run == sched.run ? given : 0;
    in_run = sched.run;
    return &given;
}

/* A child may send a signal or write to shared memory, which can end any wait. */
static bool may_hear_from_child(void) {
    return (sched.options.whole_program || someone_waits(on_kernel) ||
            (has_company() && someone_waits(polls) &&
             *time_given_to_pollers() < DESCRIPTOR_PATIENCE)) &&
           has_descendant();
}

/* What outside the scheduler could still end a wait, or NULL. */
static const char *outside_influence(void) {
    if (has_unknown_thread()) {
        return "the process has a thread that pthread_create did not start";
    }
    if (anyone_waits(true)) {
        return "a thread waits on a descriptor that leads out of the process";
    }
    if (any_can_run() && processor_timer_is_set()) {
        return "a timer on processor time is running";
    }
    return (any_can_run() || anyone_waits(false)) && has_descendant()
               ? "a thread may be waiting for a child process"
               : NULL;
}

static uint64_t settled_at;

static void look_again(void) {
    const bool was_settled = !kernel_changed_since(&settled_at);
    kernel_changed();
    if (was_settled) {
        kernel_changed_since(&settled_at);
    } else {
        settled_at = 0;
    }
}

/* The kernel may just have sent a signal that its thread has yet to note. */
static bool is_anyone_woken(void) {
    if (has_company() && kernel_changed_since(&settled_at)) {
        let_signals_land();
    }
    look_again();
    return any_can_run();
}

static int64_t nap(int64_t waited, int64_t most, bool burns) {
    const int64_t wanted = waited < MILLISECOND ? SHORTEST_NAP : MILLISECOND;
    const int64_t length = wanted < most ? wanted : most;
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    if (!burns) {
        raw_sleep(length);
    }
    int64_t took = raw_clock(CLOCK_MONOTONIC) - began;
    while (took < length) {
        took = raw_clock(CLOCK_MONOTONIC) - began;
    }
    atomic_fetch_add(&sched.record->heartbeat, 1);
    if (has_company()) {
        tree_stir();
    }
    sched.record->figures.effort += (uint64_t)(length * EFFORT_PER_MILLISECOND / MILLISECOND);
    kernel_changed();
    return took;
}

/* A target sees the real time that it spends waiting for others, but no rule holds it to that. */
static void note_time_spent(int64_t duration_ns, bool on_child) {
    if (sched.options.whole_program || on_child) {
        clock_advance(clock_read(false) + duration_ns, sched.options.whole_program);
        *time_given_to_pollers() += duration_ns;
    }
}

static bool woke_a_thread(int64_t patience_ns) {
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    for (int64_t waited = 0; waited < patience_ns;) {
        const bool has_child = may_hear_from_child();
        const int64_t most = has_child && sched.options.whole_program  ? CHILD_PATIENCE
                             : has_child || may_hear_from_descriptor() ? DESCRIPTOR_PATIENCE
                                                                       : 0;
        if (waited >= most) {
            if (has_child && patience_ns != FOREVER) {
                cast_doubt("its time ran ahead of a child process that went on for long");
            }
            return has_company() && is_anyone_woken();
        }
        nap(waited, patience_ns - waited, false);
        const int64_t took = raw_clock(CLOCK_MONOTONIC) - began - waited;
        note_time_spent(took, has_child);
        waited += took;
        if (any_can_run()) {
            return true;
        }
    }
    return false;
}

static bool keeps_real_pace(void) {
    const bool burns = processor_timer_is_set();
    if (!sched.options.whole_program || (!burns && !has_descendant())) {
        return false;
    }
    note_time_spent(nap(MILLISECOND, MILLISECOND, burns), true);
    return true;
}

static void stop_hung(const char *how) {
    const char *const influence = outside_influence();
    if (influence != NULL) {
        sched_stop(STOP_LOST_CONTROL, NULL,
                   "the run stalled, but %s, which the scheduler does not model. Try --lane native",
                   influence);
    }
    sched_stop(STOP_HANG, NULL, "%s", how);
}

static void stop_endless(unsigned million_steps) {
    sched_stop(STOP_LOST_CONTROL, "the run ends within the step limit",
               "it was still at work after %u million steps. Give it less to do, or try "
               "--lane native",
               million_steps);
}

const surroundings outside_world = {.look_again = look_again,
                                    .woke_a_thread = woke_a_thread,
                                    .keeps_real_pace = keeps_real_pace,
                                    .stop_hung = stop_hung,
                                    .stop_endless = stop_endless};
