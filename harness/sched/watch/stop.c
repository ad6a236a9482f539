/* Ends a run with a finding, after recording where each thread stands. */
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/probe.h"
#include "harness/sched/watch/trace.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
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
    go_inside(this_thread);
    int first = 0;
    if (!atomic_compare_exchange_strong(&stopping_tid, &first, gettid())) {
        while (first != gettid()) {
            raw_sleep(SECOND);
        }
        leave(); /* the report itself crashed; what it had written stands */
    }
    const thread *subject = this_thread;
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
