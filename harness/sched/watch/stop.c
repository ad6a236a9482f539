/* Ends a run with a finding, after recording where each thread stands. */
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/exceptions.h"
#include "harness/sched/watch/lock_sites.h"
#include "harness/sched/watch/probe.h"
#include "harness/sched/watch/trace.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static atomic_int stopping_tid;

/* On the OS scheduler no wait is on record, but glibc notes who owns a mutex. */
static const thread *holder_in_the_way(const thread *waiter) {
    if (waiter->waiting != NULL) {
        return waiter->waiting->holder != NULL ? waiter->waiting->holder(waiter->next.object)
                                               : NULL;
    }
    if (sched.options.controlled || waiter->next.kind != STEP_LOCK) {
        return NULL;
    }
    const pid_t owner = ((const pthread_mutex_t *)waiter->next.object)->__data.__owner;
    return owner != 0 ? thread_with_tid(owner) : NULL;
}

static void note_stance(thread *subject, thread_snapshot *snapshot) {
    const step *const next = &subject->next;
    const bool is_blocked = sched.options.controlled ? subject->waiting != NULL && !can_run(subject)
                                                     : next->kind > STEP_YIELD;
    const thread *const holder = is_blocked ? holder_in_the_way(subject) : NULL;
    snapshot->is_in_scenario = !sched.options.whole_program && !is_target_code(next->site) &&
                               (next->kind == STEP_SCENARIO || next->kind == STEP_SLEEP);
    if (!is_blocked) {
        snapshot->stance = STANCE_SPINS;
    } else if (holder != NULL) {
        snapshot->stance = STANCE_LOCKS;
        snapshot->awaits = holder->id;
        snapshot->taken_at = lock_site_of(next->object);
    } else if (next->kind == STEP_JOIN && next->object != NULL) {
        snapshot->stance = STANCE_JOINS;
        snapshot->awaits = ((const thread *)next->object)->id;
    } else {
        snapshot->stance = STANCE_WAITS;
    }
}

static void snapshot_thread(thread *subject, run_stop *stop) {
    thread_snapshot *const snapshot = &stop->threads[stop->thread_count];
    *snapshot = (thread_snapshot){.id = subject->id, .of_target = subject->of_target};
    snprintf(snapshot->name, sizeof snapshot->name, "%s", subject->name);
    describe_thread(subject, snapshot->state, sizeof snapshot->state);
    if (stop->kind == STOP_HANG) {
        note_stance(subject, snapshot);
    }
    /* Every failure needs the stacks that tell its cause. The others are only for a reader. */
    if (subject == this_thread) {
        capture_stack(&snapshot->stack);
    } else if (sched.tracing || stop->kind == STOP_HANG || stop->kind == STOP_LOST_CONTROL) {
        probe_snapshot(subject, &snapshot->stack);
    }
    stop->thread_count++;
}

/* Among too many threads, the last place is kept for the one that failed. */
static void snapshot_threads(run_stop *stop) {
    bool has_subject = false;
    for (unsigned i = 0; i < sched.live_count && stop->thread_count < MAX_SNAPSHOTS; i++) {
        has_subject |= sched.live[i]->id == stop->thread;
        if (has_subject || stop->thread_count < MAX_SNAPSHOTS - 1) {
            snapshot_thread(sched.live[i], stop);
        }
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
    for (unsigned i = 0; i < sched.live_count; i++) {
        stop->target_threads += sched.live[i]->of_target && sched.live[i]->run == sched.run;
    }
    if (kind == STOP_CRASH) {
        record_exception(stop);
    }
    if (!sched.options.traps && (sched.tracing || kind != STOP_RULE)) {
        sched_note_modules();
        snapshot_threads(stop);
    }
    if (sched.tracing && ftrylockfile(stdout) == 0) {
        RAW(fflush_unlocked)(stdout);
    }
    leave();
}
