#include "harness/sched/watch/probe.h"

#include "base/random.h"
#include "harness/sched/search/fairness.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/trace.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>

enum { REMEMBERED_STATES = 8 };

#define LEAST_SPIN (MILLISECOND / 10)
#define LONGEST_TURN (250 * MILLISECOND)

static backtrace_frames *_Atomic wanted_stack;
static atomic_int snapshot_tid;
static kernel_action libcs_action;
static atomic_bool is_taken_back;

void probe_snapshot(thread *subject, backtrace_frames *stack) {
    const pid_t tid = subject->tid;
    wanted_stack = stack;
    snapshot_tid = tid;
    siginfo_t details = {.si_signo = PROBE_SIGNAL, .si_code = SI_QUEUE};
    details.si_pid = (pid_t)KERNEL(getpid);
    if (tid != 0 && KERNEL(rt_tgsigqueueinfo, details.si_pid, tid, PROBE_SIGNAL, &details) == 0) {
        for (int tries = 0; tries < 20 && snapshot_tid != 0; tries++) {
            raw_futex_wait(&snapshot_tid, tid, 100 * MILLISECOND);
        }
    }
}

/*
 * A thread that is found twice in the same state is spinning, and it makes no difference at which
 * turn of the loop it is stopped, so the run still replays. Any other is left alone for long.
 */
static void preempt_if_spinning(thread *self, const ucontext_t *context) {
    static uint64_t states[REMEMBERED_STATES];
    static unsigned state_count;
    static unsigned heartbeat;
    static int64_t first_seen;

    const int64_t used = raw_clock(CLOCK_THREAD_CPUTIME_ID);
    if (heartbeat != sched.record->heartbeat) {
        heartbeat = sched.record->heartbeat;
        first_seen = used;
        state_count = 0;
    }
    const void *const counter = program_counter_of(context);
    const uint64_t state = hash_of_registers(context);
    if (!is_target_code(counter)) {
        return;
    }
    bool repeats = false;
    for (unsigned i = 0; i < state_count && i < REMEMBERED_STATES; i++) {
        repeats |= states[i] == state && used - first_seen >= LEAST_SPIN;
    }
    states[state_count++ % REMEMBERED_STATES] = state;
    if (repeats || used - first_seen > LONGEST_TURN) {
        sched.record->spins_without_calls |= repeats;
        fairness_note_forced_switch(self, repeats, repeats ? 0 : LONGEST_TURN);
        take_step(self, STEP_RESUME, NULL, (const void *)((uintptr_t)counter & ~(uintptr_t)0xfff));
    }
}

static void name_blocked_call(char *text, size_t size, const ucontext_t *context) {
    const thread *const self = this_thread;
    const bool is_noted = self != NULL && self->next.kind == STEP_SYSTEM_CALL;
    const void *const site = is_noted ? self->next.site : program_counter_of(context);
    Dl_info found = {0};
    if (is_libc_code(site) && dladdr(site, &found) != 0 && found.dli_sname != NULL) {
        snprintf(text, size, "%s", found.dli_sname);
    } else if (is_noted) {
        snprintf(text, size, "system call %ld", (long)self->next.object);
    } else {
        snprintf(text, size, "a call");
    }
}

static void obey(probe_order order, const ucontext_t *context) {
    thread *const self = controlled_thread();
    char call[96];
    switch (order) {
    case PROBE_PREEMPT:
        if (self != NULL && !sanitizer_is_present()) {
            preempt_if_spinning(self, context);
        }
        break;
    case PROBE_BLOCKED:
        name_blocked_call(call, sizeof call, context);
        sched_stop(STOP_LOST_CONTROL, "every wait is one that the scheduler models",
                   "thread %u blocked in %s, which it does not model. Try --lane native",
                   sched_thread_id(), call);
    case PROBE_BUSY:
        sched_stop(STOP_LOST_CONTROL, "the running thread comes back to the scheduler",
                   "thread %u ran for seconds without a call that it sees. Give lastcall the "
                   "source, or try --lane native",
                   sched_thread_id());
    case PROBE_DEADLOCK:
        sched_stop(STOP_HANG, NULL, "every thread is blocked, and none has a timeout");
    case PROBE_NO_PROGRESS:
        sched_stop(STOP_HANG, NULL, "threads kept running, and for seconds nothing came of it");
    case PROBE_TOO_SLOW:
        sched_stop(STOP_LOST_CONTROL, NULL,
                   "the watchdog gave up before a long timeout ran out. Try --lane sim, where "
                   "timeouts cost nothing");
    }
}

static void on_probe(int number, siginfo_t *details, void *context) {
    const int saved = errno;
    if (details->si_pid != KERNEL(getpid)) {
        if (sched.record != NULL) {
            sched.record->probe_is_on_its_way = false;
            obey((probe_order)sched.record->probe, context);
        }
    } else if (details->si_code == SI_TKILL) {
        if (libcs_action.handler != SIG_DFL && libcs_action.handler != SIG_IGN) {
            libcs_action.informed_handler(number, details, context);
        }
    } else if (snapshot_tid == KERNEL(gettid)) {
        go_inside(this_thread);
        capture_stack(wanted_stack);
        snapshot_tid = 0;
        raw_futex_wake(&snapshot_tid, 1);
        for (;;) {
            raw_sleep(SECOND); /* so that the picture stays true until the process ends */
        }
    }
    errno = saved;
}

void probe_install(void) {
    kernel_action current = {0};
    KERNEL(rt_sigaction, PROBE_SIGNAL, NULL, &current, sizeof current.mask);
    libcs_action = current.informed_handler != on_probe ? current : libcs_action;
    install_handler(PROBE_SIGNAL, on_probe, SA_RESTART | SA_NODEFER, 0);
    const uint64_t probe = UINT64_C(1) << (PROBE_SIGNAL - 1);
    KERNEL(rt_sigprocmask, SIG_UNBLOCK, &probe, NULL, sizeof probe);
}

void probe_take_back(void) {
    if (!atomic_exchange(&is_taken_back, true)) {
        probe_install();
    }
}

void probe_share_with(const kernel_action *wanted, kernel_action *before) {
    const kernel_action current = libcs_action;
    libcs_action = wanted != NULL ? *wanted : current;
    if (before != NULL) {
        *before = current;
    }
}
