/* Taking a process under the scheduler, and the beginning and end of each run in it. */
#include "harness/sched/entry/interpose.h"
#include "harness/sched/model/outside.h"
#include "harness/sched/watch/crash.h"
#include "harness/sched/watch/probe.h"
#include "harness/sched/watch/trace.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Long enough for spare threads to time out, and for detached ones to finish their naps. */
#define VIRTUAL_DRAIN (100 * SECOND)
#define REAL_DRAIN (2 * MILLISECOND)

/* A child of the target is on its own, and must not write to the record that it inherits. */
static void leave_in_child(void) {
    heap_unlock();
    if (sched.record != NULL) {
        sched.record = NULL;
        sched.options = (sched_options){0};
        sched.tracing = false;
        this_thread = NULL;
    }
}

void sched_prepare(bool owns_memory) {
    turns = (turn_hooks){
        .policy = &search_policy,
        .observer = &tracer,
        .interrupters = {[BY_CANCEL] = &cancel_interrupter, [BY_SIGNAL] = &signal_interrupter},
        .before_choice = offer_early_timeout};
    fairness_prepare(&outside_world);
    clock_add_source(&timerfd_source);
    clock_add_source(&alarm_source);
    real_lookup_all();
    backtrace_frames unused;
    capture_stack(&unused);  /* loads the unwinder, which must not happen within a run */
    mallopt(M_ARENA_MAX, 1); /* or each new thread would map a heap for libc's few allocations */
    modules_prepare();
    threads_prepare(owns_memory);
    if (owns_memory) {
        heap_prepare();
    }
    pthread_atfork(heap_lock, heap_unlock, leave_in_child);
}

static void install(sched_record *record, const sched_options *options) {
    sched.record = record;
    sched.options = *options;
    catch_fatal_signals();
    probe_install();
}

void sched_adopt(sched_record *record, const sched_options *options) {
    install(record, options);
    record->running_tid = thread_adopt(options->whole_program ? "main" : "scenario")->tid;
}

static struct {
    sched_record *record;
    const sched_options *options;
    void (*body)(void);
} first_thread;

static void *run_first_thread(void *unused) {
    sigset_t none;
    sigemptyset(&none);
    REAL(pthread_sigmask)(SIG_SETMASK, &none, NULL);
    sched_adopt(first_thread.record, first_thread.options);
    first_thread.body();
    return unused;
}

/* The main thread's stack moves with the environment, so it stays out of the runs. */
void sched_start(sched_record *record, const sched_options *options, void (*body)(void)) {
    first_thread.record = record;
    first_thread.options = options;
    first_thread.body = body;
    sigset_t all_but_probe;
    sigfillset(&all_but_probe);
    sigdelset(&all_but_probe, PROBE_SIGNAL);
    REAL(pthread_sigmask)(SIG_SETMASK, &all_but_probe, NULL);

    pthread_attr_t attributes;
    const bool lent = lend_stack(NULL, &attributes) >= 0;
    pthread_t handle;
    if (REAL(pthread_create)(&handle, lent ? &attributes : NULL, run_first_thread, NULL) != 0) {
        RAW(_exit)(EXIT_FAILURE);
    }
    for (;;) {
        raw_sleep(3600 * SECOND);
    }
}

void sched_begin_run(const sched_plan *plan) {
    sched_record *const record = sched.record;
    record->figures = (run_figures){0};
    record->followed = 0;
    record->decision_count = 0;
    sched.run++;
    sched.tracing = plan->traced;
    this_thread->expects = NULL;
    this_thread->watcher = NULL;
    clock_begin();
    search_begin(plan);
    threads_renumber();
    for (unsigned i = 0; sched.options.controlled && i < sched.live_count; i++) {
        search_add_thread(sched.live[i]);
    }
    fairness_begin();
    trace_begin();
    entropy_begin();
    sched_watch_descriptor(-1, NULL);
}

static bool is_alone(blocker *wait) {
    (void)wait;
    return sched.live_count == 1;
}

static unsigned others_left(void) {
    raw_lock(&sched.table_lock);
    const unsigned count = sched.live_count - 1;
    raw_unlock(&sched.table_lock);
    return count;
}

unsigned sched_end_run(void) {
    thread *const self = this_thread;
    sched_progress();
    self->watcher = NULL;
    self->expects = "the remaining threads end";
    if (sched.options.controlled) {
        if (others_left() > 0) {
            blocker wait = {.is_ready = is_alone, .until = deadline_after(VIRTUAL_DRAIN)};
            take_step_when(self, (step){.kind = STEP_SCENARIO}, &wait);
        }
        threads_reap_detached(0);
    } else {
        for (int64_t waited = 0; others_left() > 0 && waited < REAL_DRAIN;
             waited += REAL_DRAIN / 20) {
            raw_sleep(REAL_DRAIN / 20);
        }
    }
    const unsigned left = others_left();
    heap_end_run(left == 0);
    return left;
}

resource_use sched_resources(void) {
    resource_use use = {.threads = threads_held(), .descriptors = descriptors_held()};
    heap_count(&use);
    return use;
}

void sched_check_freed_memory(void) { heap_end_run(false); }
