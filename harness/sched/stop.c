/* Ends a run with a finding, after recording where each thread stands. */
#include "harness/sched/core.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <ucontext.h>
#include <unistd.h>

static atomic_int stopping_tid;

static void snapshot_threads(run_stop *stop) {
    for (unsigned i = 0; i < sched.live_count && stop->thread_count < MAX_SNAPSHOTS; i++) {
        thread *const subject = sched.live[i];
        thread_snapshot *const snapshot = &stop->threads[stop->thread_count];
        snapshot->id = subject->id;
        snapshot->stack.count = 0;
        snprintf(snapshot->name, sizeof snapshot->name, "%s", subject->name);
        describe_thread(subject, snapshot->state, sizeof snapshot->state);
        if (subject == this_thread) {
            capture_stack(&snapshot->stack);
        } else {
            probe_snapshot(subject, &snapshot->stack);
        }
        stop->thread_count++;
    }
}

/* For a hang, the thread that best names what failed: one inside a call, before one that awaits. */
static const thread *expecting_thread(void) {
    const thread *found = NULL;
    for (unsigned i = 0; i < sched.live_count; i++) {
        const thread *const candidate = sched.live[i];
        if (candidate->expects == NULL) {
            continue;
        }
        if (is_target_code(candidate->next.site)) {
            return candidate;
        }
        found = found == NULL ? candidate : found;
    }
    return found;
}

static _Noreturn void leave(void) {
    if (sched.options.traps) {
        sigset_t trap; /* an ending thread, or the target, may have blocked it */
        RAW(sigemptyset)(&trap);
        RAW(sigaddset)(&trap, SIGTRAP);
        RAW(pthread_sigmask)(SIG_UNBLOCK, &trap, NULL);
        RAW(signal)(SIGTRAP, SIG_DFL);
        RAW(raise)(SIGTRAP);
    }
    RAW(_exit)(0);
    __builtin_unreachable();
}

void sched_stop(stop_kind kind, const char *expected, const char *happened, ...) {
    int first = 0;
    if (!atomic_compare_exchange_strong(&stopping_tid, &first, gettid())) {
        while (first != gettid()) {
            raw_sleep(SECOND);
        }
        leave(); /* the report itself crashed; what it had written stands */
    }
    const thread *subject = this_thread;
    if (this_thread != NULL) {
        this_thread->inside = true;
    }
    if (expected == NULL) {
        const thread *const expecting = expecting_thread();
        expected = expecting != NULL ? expecting->expects : "the run comes to an end";
        subject = expecting != NULL ? expecting : sched.live[0];
    }
    run_stop *const stop = &sched.record->stop;
    snprintf(stop->expected, sizeof stop->expected, "%s", expected);
    va_list arguments;
    va_start(arguments, happened);
    vsnprintf(stop->happened, sizeof stop->happened, happened, arguments);
    va_end(arguments);
    stop->thread = subject != NULL ? subject->id : 0;
    stop->kind = kind;
    if (!sched.options.traps && (sched.tracing || kind == STOP_LOST_CONTROL)) {
        sched_note_modules();
        snapshot_threads(stop);
    }
    if (sched.tracing && ftrylockfile(stdout) == 0) {
        RAW(fflush_unlocked)(stdout);
    }
    leave();
}

void stop_hung(const char *how) {
    const char *const influence = outside_influence();
    if (influence != NULL) {
        sched_stop(STOP_LOST_CONTROL, NULL,
                   "the run stalled, but %s, which the scheduler does not model. Try --lane native",
                   influence);
    }
    sched_stop(STOP_HANG, NULL, "%s", how);
}

/* A pointer read from freed memory is made of the bytes that the heap fills it with. */
static bool holds_freed_pointer(const ucontext_t *context) {
    uintptr_t freed;
    memset(&freed, FREED_BYTE, sizeof freed);
    uintptr_t registers[20];
    memcpy(registers, &context->uc_mcontext, sizeof registers);
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        if (registers[i] - freed + 4096 < 8192) {
            return true;
        }
    }
    return false;
}

static void on_fatal_signal(int number, siginfo_t *details, void *context) {
    if (sched.record == NULL) {
        RAW(signal)(number, SIG_DFL);
        RAW(raise)(number);
        return;
    }
    const unsigned id = this_thread != NULL ? this_thread->id : 0;
    const bool is_bad_access = (number == SIGSEGV || number == SIGBUS) && details->si_code > 0;
    const bool is_near_null = details->si_code != SI_KERNEL && (uintptr_t)details->si_addr < 4096;
    if (is_bad_access && !is_near_null && holds_freed_pointer(context)) {
        sched_stop(STOP_USE_AFTER_FREE, "freed memory is left alone",
                   "thread %u followed a pointer that it read from freed memory", id);
    }
    sched_stop(STOP_CRASH, "the process lives on", "thread %u %s (SIG%s)", id,
               number == SIGABRT ? "aborted"
               : !is_bad_access  ? "got a fatal signal"
               : is_near_null    ? "followed a null pointer"
                                 : "touched an invalid address",
               sigabbrev_np(number));
}

void catch_fatal_signals(void) {
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};
    const struct sigaction action = {.sa_sigaction = on_fatal_signal,
                                     .sa_flags = SA_SIGINFO | SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        RAW(sigaction)(fatal[i], &action, NULL);
    }
}
