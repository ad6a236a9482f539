/* Ends a run with a finding, after recording where each thread stands. */
#include "harness/sched/turns/doors.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/exceptions.h"
#include "harness/sched/watch/exiting.h"
#include "harness/sched/watch/snapshots.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static atomic_int stopping_tid;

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

/* In a hang, the others most likely wait for it: one that waits for no input, and for no child. */
static const member *likeliest_to_hang(void) {
    const member *found = NULL;
    unsigned most = 0;
    publish_standing();
    EACH_MEMBER(each) {
        const unsigned weight = (each->stands.is_stuck || each->stands.has_ready ? 4U : 0U) +
                                (each->stands.awaits_child ? 0U : 2U) + each->started_threads;
        if (first_likeness_of(each) != NULL &&
            (found == NULL || weight > most || (weight == most && each->id > found->id))) {
            found = each;
            most = weight;
        }
    }
    return found;
}

static _Noreturn void leave(void) {
    if (own_member != NULL && !sched.options.traps) {
        tree_end();
    }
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
    const member *process = own_member;
    if (expected == NULL) {
        const thread *const expecting = expecting_thread();
        expected = expecting != NULL ? expecting->expects : "the run comes to an end";
        subject = expecting != NULL ? expecting : sched.live[0];
        if (kind == STOP_HANG && tree_is_wide()) {
            process = likeliest_to_hang();
            subject = first_likeness_of(process);
        }
    } else if (kind == STOP_HANG && own_member != NULL) {
        subject = sched.live[0];
    }

    run_stop *const stop = &sched.record->stop;
    label_member(process, stop->process);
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
    record_part_of_exit(stop);
    stop->freed_at = sched_place(stop->freed_at);
    if (!sched.options.traps && (sched.tracing || kind != STOP_RULE)) {
        sched_note_modules();
        snapshot_all_threads();
    }
    if (sched.tracing && ftrylockfile(stdout) == 0) {
        RAW(fflush_unlocked)(stdout);
    }
    leave();
}
