#include "harness/sched/watch/probe.h"

#include "base/random.h"
#include "harness/sched/search/fairness.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/trace.h"

#include <errno.h>
#include <string.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

enum { REMEMBERED_STATES = 8 };

#define LEAST_SPIN (MILLISECOND / 10)
#define LONGEST_TURN (250 * MILLISECOND)

static backtrace_frames *_Atomic wanted_stack;
static atomic_int snapshot_tid;

void probe_snapshot(thread *subject, backtrace_frames *stack) {
    const pid_t tid = subject->tid;
    wanted_stack = stack;
    snapshot_tid = tid;
    if (tid != 0 && RAW(syscall)(SYS_tgkill, getpid(), tid, PROBE_SIGNAL) == 0) {
        for (int tries = 0; tries < 20 && snapshot_tid != 0; tries++) {
            raw_futex_wait(&snapshot_tid, tid, 100 * MILLISECOND);
        }
    }
}

/* The general registers, and apart from them the program counter. */
static uint64_t read_registers(const ucontext_t *context, const void **counter) {
    uint64_t hash = 0;
#if defined(__x86_64__)
    for (int i = 0; i < REG_RIP; i++) {
        hash = hash_mix(hash, (uint64_t)context->uc_mcontext.gregs[i]);
    }
    *counter = (const void *)context->uc_mcontext.gregs[REG_RIP];
#elif defined(__aarch64__)
    for (size_t i = 0; i < COUNT_OF(context->uc_mcontext.regs); i++) {
        hash = hash_mix(hash, context->uc_mcontext.regs[i]);
    }
    *counter = (const void *)context->uc_mcontext.pc;
#else
    (void)context;
    *counter = NULL; /* never the target's, so such a spin ends as inconclusive */
#endif
    return hash;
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
    const void *counter = NULL;
    const uint64_t state = read_registers(context, &counter);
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
        fairness_note_forced_switch(self, repeats);
        take_step(self, STEP_RESUME, NULL, (const void *)((uintptr_t)counter & ~(uintptr_t)0xfff));
    }
}

static void obey(probe_order order, const ucontext_t *context) {
    thread *const self = controlled_thread();
    switch (order) {
    case PROBE_PREEMPT:
        if (self != NULL && !sanitizer_is_present()) {
            preempt_if_spinning(self, context);
        }
        break;
    case PROBE_BLOCKED:
        sched_stop(STOP_LOST_CONTROL, "every wait is one that the scheduler models",
                   "thread %u blocked in a call that it does not model. Try --lane native",
                   sched_thread_id());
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
    (void)number;
    const int saved = errno;
    if (sched.record == NULL) {
        return;
    }
    if (details->si_pid != getpid()) {
        obey((probe_order)sched.record->probe, context);
    } else if (snapshot_tid == gettid()) {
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
    const struct sigaction action = {.sa_sigaction = on_probe,
                                     .sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER};
    RAW(sigaction)(PROBE_SIGNAL, &action, NULL);
}
