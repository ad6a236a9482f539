#include "harness/sched/model/threads/lifecycle.h"

#include "harness/sched/model/accesses.h"
#include "harness/sched/model/allocator.h"
#include "harness/sched/model/cancel.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/machine.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/threads/attributes.h"
#include "harness/sched/model/threads/joins.h"
#include "harness/sched/model/threads/life.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/probe.h"

#include <stdlib.h>

enum {
    /* Each keeps a stack. Reaping them later makes a use of a stale handle easier to recognise. */
    DETACHED_KEPT = 16,
    /* Destructors of thread-local data run in up to four rounds. TSan ends a thread in the last. */
    LAST_DESTRUCTOR_ROUND = 3,
    START_EFFORT = 1000
};

static life lives[MAX_THREADS];
static pthread_key_t end_key;
static atomic_uint threads_started;

life *life_of(const thread *owner) { return &lives[owner->slot]; }

unsigned sched_threads_started(void) { return threads_started; }

void thread_end(thread *self) {
    life *const own = life_of(self);
    self->watcher = NULL;
    self->route = (call_route){0};
    cancel_disable(self);
    come_out(&(inside_mark){.entered = self});
    take_step(self, STEP_END, self, own->started_at);
    if (sched.options.whole_program) {
        sched_progress();
    }

    raw_lock(&sched.table_lock);
    const bool is_last = sched.live_count == 1;
    const bool controlled = sched.options.controlled;
    if (!is_last) {
        go_inside(self);
        self->ended = true;
        thread_retire(self);
        self->in_use = controlled ? !own->of_libc : !own->detached;
    }
    raw_unlock(&sched.table_lock);
    if (is_last) {
        REAL(exit)(0); /* as the C library would, but with the exit handlers under the scheduler */
    }
    if (controlled) {
        signals_end_thread(self);
        pass_turn(self);
    }
    this_thread = NULL;
}

/* Runs after the thread's cleanup handlers and the destructors of its thread-local data. */
static void end_in_last_round(void *record) {
    thread *const self = record;
    if (this_thread != self) {
        return;
    }
    if (++life_of(self)->destructor_rounds < LAST_DESTRUCTOR_ROUND) {
        pthread_setspecific(end_key, self);
    } else {
        thread_end(self);
    }
}

void threads_prepare(bool owns_memory) {
    pthread_key_create(&end_key, end_in_last_round);
    stacks_prepare(owns_memory);
}

static thread *add_thread(const char *name, bool of_target, const void *site) {
    thread *const added = thread_add(name, of_target);
    if (added == NULL) {
        sched_stop(STOP_LOST_CONTROL, "the target stays within the scheduler's limits",
                   "it holds more than %d threads at once. Have it start fewer", MAX_THREADS);
    }
    *life_of(added) = (life){.started_at = site, .stack.slot = NO_STACK};
    added->next.site = site;
    offers_add_thread(added);
    accesses_add_thread(added);
    frames_add_thread(added);
    cancel_add_thread(added);
    if (sched.options.controlled) {
        signals_add_thread(added, this_thread != NULL ? signal_state_of(this_thread)->mask : 0);
        machine_add_thread(added, this_thread);
        search_add_thread(added);
    }
    return added;
}

static void enter(thread *self) {
    thread_enter(self);
    pthread_setspecific(end_key, self);
}

thread *thread_adopt(const char *name) {
    thread *const self = add_thread(name, false, NULL);
    thread_set_handle(self, pthread_self());
    if (sched.options.controlled) {
        signals_adopt_thread(self);
    }
    enter(self);
    traps_calls = true;
    return self;
}

void thread_discard(thread *unborn) {
    raw_lock(&sched.table_lock);
    thread_retire(unborn);
    stack_take_back(&life_of(unborn)->stack);
    unborn->in_use = false;
    raw_unlock(&sched.table_lock);
}

void thread_begin(thread *self) {
    {
        STAY_INSIDE(self);
        enter(self);
        if (sched.options.controlled) {
            await_turn(self);
        } else {
            thread_set_handle(self, pthread_self());
        }
    }
    if (sched.tracing) {
        turns.observer->steps(self, true);
    }
    if (sched.traps_calls && !life_of(self)->of_libc) {
        cancel_study_libc();
    }
    act_on_interruptions(self);
}

static void *start_thread(void *record) {
    thread *const self = record;
    thread_begin(self);
    return life_of(self)->body(life_of(self)->argument);
}

static int start_controlled(thread *child, pthread_t *handle, const pthread_attr_t *attributes) {
    threads_reap_detached(DETACHED_KEPT);
    pthread_attr_t real;
    int error = attributes_apply(child, attributes, &real);
    error = error != 0 ? error : REAL(pthread_create)(handle, &real, start_thread, child);
    pthread_attr_destroy(&real);
    if (error == 0) {
        thread_set_handle(child, *handle);
        sched.record->figures.effort += START_EFFORT;
    }
    return error;
}

static void note_start(unsigned id) {
    if (sched.options.whole_program) {
        sched_progress();
    }
    sched_trace(EVENT_STEP, "starts thread %u", id);
}

static int start(thread *self, thread *child, pthread_t *handle, const pthread_attr_t *attributes) {
    const unsigned id = child->id;
    STAY_INSIDE(self);
    life_of(child)->detached = attributes_detach(attributes);
    const int error = sched.options.controlled
                          ? start_controlled(child, handle, attributes)
                          : REAL(pthread_create)(handle, attributes, start_thread, child);
    probe_take_back();
    if (error != 0) {
        thread_discard(child);
    } else {
        note_start(id);
    }
    return error;
}

static const char *name_for_target(void) {
    return sched.options.whole_program ? "thread" : "worker";
}

int thread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*body)(void *),
                  void *argument, const void *site) {
    threads_started++;
    if (sched_thread_will_start != NULL) {
        sched_thread_will_start();
    }
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(pthread_create)(handle, attributes, body, argument);
    }
    take_step(self, STEP_CREATE, NULL, site);
    heap_check_use(handle, "stores a thread's handle in");
    offered_call call = {.kind = CALL_THREAD_CREATE, .name = "pthread_create", .site = site};
    if (sched_offer(&call)) {
        return call.error;
    }
    await_own_allocator(self);
    thread *const child = add_thread(name_for_target(), true, site);
    life_of(child)->body = body;
    life_of(child)->argument = argument;
    const int error = start(self, child, handle, attributes);
    step_after_call(site);
    return error;
}

int sched_spawn(pthread_t *handle, const char *name, void *(*body)(void *), void *argument) {
    thread *const child = add_thread(name, false, NULL);
    life_of(child)->body = body;
    life_of(child)->argument = argument;
    const int error = start(this_thread, child, handle, NULL);
    take_step(this_thread, STEP_SCENARIO, NULL, CALLER);
    return error;
}

thread *thread_add_for_libc(pthread_t handle, const void *site) {
    thread *const child = add_thread("libc's own", true, site);
    life_of(child)->of_libc = true;
    life_of(child)->detached = true;
    thread_set_handle(child, handle);
    sched.record->figures.effort += START_EFFORT;
    note_start(child->id);
    return child;
}

void thread_yield(const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_YIELD, NULL, site);
    }
    if (self == NULL || !sched.options.controlled) {
        KERNEL(sched_yield);
    }
}

unsigned sched_target_threads(void) {
    unsigned count = 0;
    raw_lock(&sched.table_lock);
    for (unsigned i = 0; i < sched.live_count; i++) {
        const thread *const each = sched.live[i];
        count += each->of_target && each->run == sched.run && !life_of(each)->of_libc;
    }
    raw_unlock(&sched.table_lock);
    return count;
}
