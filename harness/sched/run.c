/* Taking a process under the scheduler, and the beginning and end of each run in it. */
#include "harness/sched/entry/trap.h"
#include "harness/sched/model/allocator.h"
#include "harness/sched/model/cancel.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/streams.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/machine.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/model/processes/deaths.h"
#include "harness/sched/model/processes/outside.h"
#include "harness/sched/model/processes/process.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/stopping/stop_signal.h"
#include "harness/sched/model/threads/joins.h"
#include "harness/sched/model/threads/lifecycle.h"
#include "harness/sched/model/threads/stacks.h"
#include "harness/sched/model/time/file_times.h"
#include "harness/sched/model/time/signal_timers.h"
#include "harness/sched/model/time/timers.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/places.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/trace.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Long enough for spare threads to time out, and for detached ones to finish their naps. */
#define VIRTUAL_DRAIN (100 * SECOND)
#define REAL_DRAIN (2 * MILLISECOND)

void sched_prepare(bool owns_memory) {
    turns = (turn_hooks){
        .policy = &search_policy,
        .observer = &tracer,
        .interrupters = {[BY_CANCEL] = &cancel_interrupter, [BY_SIGNAL] = &signal_interrupter},
        .before_choice = offer_early_timeout};
    fairness_prepare(with_stop_signal(&outside_world));
    clock_add_source(&virtual_timers);
    signal_timers_prepare();
    cancel_prepare();
    real_lookup_all();
    backtrace_frames unused;
    capture_stack(&unused);  /* loads the unwinder, which must not happen within a run */
    mallopt(M_ARENA_MAX, 1); /* or each new thread would map a heap for libc's few allocations */
    modules_prepare();
    allocator_prepare();
    threads_prepare(owns_memory);
    if (owns_memory) {
        heap_prepare();
    }
    process_prepare();
}

static void install(sched_record *record, const sched_options *options) {
    sched.record = record;
    sched.options = *options;
    actions_install();
    sched.traps_calls = options->controlled && traps_install();
    sched.follows_children = options->whole_program && sched.traps_calls;
    if (sched.follows_children) {
        deaths_prepare();
        places_survey();
    }
    clock_start_wall_at(options->wall_epoch_s);
    heap_begin();
    probe_install();
}

void sched_adopt(sched_record *record, const sched_options *options) {
    install(record, options);
    record->running_tid = thread_adopt(options->whole_program ? "main" : "scenario")->tid;
    process_begin();
}

/* What the strategy sets up here is the same in every process, or else is replaced by the tree's.
 */
void sched_join(sched_record *record, const sched_options *options, const sched_plan *plan) {
    install(record, options);
    sched.run++;
    sched.tracing = plan->traced;
    search_begin(plan);
    tree_join(record->handover.member);
    if (!sched.follows_children) {
        refuse_call("a filter that keeps its system calls from being trapped");
    }
    sched_note_modules();
    frames_begin();
    streams_begin();
    stop_signal_begin();
    process_join();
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
    sigset_t all;
    sigfillset(&all);
    REAL(pthread_sigmask)(SIG_SETMASK, &all, NULL);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    size_t size = 0;
    pthread_attr_getstacksize(&attributes, &size);
    const lent_stack lent = stack_lend(size);
    if (lent.slot != NO_STACK) {
        pthread_attr_setstack(&attributes, lent.base, lent.size);
    }
    pthread_t handle;
    if (REAL(pthread_create)(&handle, &attributes, run_first_thread, NULL) != 0) {
        RAW(_exit)(EXIT_FAILURE);
    }
    static atomic_int never_changes;
    for (;;) {
        raw_futex_wait(&never_changes, 0, -1);
    }
}

void sched_begin_run(const sched_plan *plan) {
    sched_record *const record = sched.record;
    record->figures = (run_figures){0};
    record->followed = 0;
    record->decision_count = 0;
    record->doubt[0] = '\0';
    record->runs_begun++;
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
    frames_begin();
    machine_begin();
    file_times_begin();
    streams_begin();
    stop_signal_begin();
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
