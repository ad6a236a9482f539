/* Starting, joining and detaching threads. */
#include "harness/sched/entry/interpose.h"

#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Each keeps a stack. Reaping them later makes a use of a stale handle easier to recognise. */
enum { DETACHED_KEPT = 16 };

static atomic_uint threads_started;

unsigned sched_threads_started(void) { return threads_started; }

enum {
    STACK_SLOTS = 128,
    /* Destructors of thread-local data run in up to four rounds. TSan ends a thread in the last. */
    LAST_DESTRUCTOR_ROUND = 3
};

#define STACK_SIZE ((size_t)8 << 20)
#define GUARD_SIZE ((size_t)64 << 10)
/* A fixed place makes stack addresses and thread handles the same in a search and its replay. */
#define STACKS_ADDRESS ((uintptr_t)(UINTPTR_MAX > UINT32_MAX ? 0x210000000000ULL : 0))

typedef struct life {
    bool detached;
    bool claimed; /* a join has begun */
    int stack_slot;
    void *(*body)(void *);
    void *argument;
    const void *started_at;
    unsigned destructor_rounds;
} life;

static life lives[MAX_THREADS];
static pthread_key_t end_key;
static char *stacks;
static enum { SLOT_UNMAPPED, SLOT_FREE, SLOT_LENT } stack_slots[STACK_SLOTS];

/* Runs after the thread's cleanup handlers and the destructors of its thread-local data. */
static void end_thread(void *record) {
    thread *const self = record;
    if (this_thread != self) {
        return;
    }
    if (++lives[self->slot].destructor_rounds < LAST_DESTRUCTOR_ROUND) {
        pthread_setspecific(end_key, self);
        return;
    }
    self->watcher = NULL;
    cancel_disable(self);
    self->inside = false;
    take_step(self, STEP_END, self, lives[self->slot].started_at);
    if (sched.options.whole_program) {
        sched_progress();
    }

    raw_lock(&sched.table_lock);
    const bool is_last = sched.live_count == 1;
    const bool controlled = sched.options.controlled;
    if (!is_last) {
        self->inside = true;
        self->ended = true;
        thread_retire(self);
        self->in_use = controlled || !lives[self->slot].detached;
    }
    raw_unlock(&sched.table_lock);
    if (is_last) {
        REAL(exit)(0); /* as the C library would, but with the exit handlers under the scheduler */
    }
    if (controlled) {
        sigset_t all;
        RAW(sigfillset)(&all);
        RAW(pthread_sigmask)(SIG_BLOCK, &all, NULL);
        pass_turn(self);
    }
    this_thread = NULL;
}

void threads_prepare(bool owns_memory) {
    pthread_key_create(&end_key, end_thread);
    if (owns_memory) {
        void *const region = mmap((void *)STACKS_ADDRESS, STACK_SLOTS * STACK_SIZE, PROT_NONE,
                                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
        stacks = region == MAP_FAILED ? NULL : region;
    }
}

static thread *add_thread(const char *name, bool of_target) {
    thread *const added = thread_add(name, of_target);
    if (added == NULL) {
        sched_stop(STOP_LOST_CONTROL, "the target stays within the scheduler's limits",
                   "it holds more than %d threads at once. Have it start fewer", MAX_THREADS);
    }
    lives[added->slot] = (life){.stack_slot = -1};
    signals_add_thread(added, this_thread);
    cancel_add_thread(added);
    offers_add_thread(added);
    accesses_add_thread(added);
    if (sched.options.controlled) {
        search_add_thread(added);
    }
    return added;
}

thread *thread_adopt(const char *name) {
    thread *const self = add_thread(name, false);
    thread_set_handle(self, pthread_self());
    thread_enter(self);
    pthread_setspecific(end_key, self);
    return self;
}

static void take_back_stack(thread *owner) {
    if (lives[owner->slot].stack_slot >= 0) {
        stack_slots[lives[owner->slot].stack_slot] = SLOT_FREE;
        lives[owner->slot].stack_slot = -1;
    }
}

static void thread_discard(thread *unborn) {
    raw_lock(&sched.table_lock);
    thread_retire(unborn);
    take_back_stack(unborn);
    unborn->in_use = false;
    raw_unlock(&sched.table_lock);
}

int lend_stack(const pthread_attr_t *wanted, pthread_attr_t *lent) {
    void *address = NULL;
    size_t size = 0;
    if (wanted != NULL) {
        pthread_attr_getstack(wanted, &address, &size);
    }
    /* glibc reports an unset stack as the range that ends at address zero. */
    const bool brings_its_own = (uintptr_t)address + size != 0;
    if (stacks == NULL || brings_its_own || size > STACK_SIZE) {
        return -1;
    }
    int slot = 0;
    while (slot < STACK_SLOTS && stack_slots[slot] == SLOT_LENT) {
        slot++;
    }
    char *const base = stacks + (size_t)slot * STACK_SIZE + GUARD_SIZE;
    if (slot == STACK_SLOTS ||
        (stack_slots[slot] == SLOT_UNMAPPED &&
         mprotect(base, STACK_SIZE - GUARD_SIZE, PROT_READ | PROT_WRITE) != 0)) {
        return -1;
    }
    stack_slots[slot] = SLOT_LENT;
    pthread_attr_init(lent);
    pthread_attr_setstack(lent, base, STACK_SIZE - GUARD_SIZE);
    return slot;
}

static void thread_reaped(thread *ended) {
    raw_lock(&sched.table_lock);
    take_back_stack(ended);
    ended->joined = true;
    raw_unlock(&sched.table_lock);
}

/* Under control a detached thread is joinable in fact, so that its stack is reused in step. */
void threads_reap_detached(unsigned keep) {
    for (unsigned i = 0; thread_in_slot(i) != NULL; i++) {
        thread *const candidate = thread_in_slot(i);
        if (!candidate->in_use || !candidate->ended || !lives[candidate->slot].detached ||
            candidate->joined) {
            continue;
        }
        if (keep > 0) {
            keep--;
            continue;
        }
        if (sanitizer_is_present()) {
            REAL(pthread_detach)(candidate->handle); /* a join would order its work before ours */
        } else {
            RAW(pthread_join)(candidate->handle, NULL);
        }
        thread_reaped(candidate);
    }
}

int64_t threads_held(void) {
    int64_t count = 0;
    for (unsigned i = 0; thread_in_slot(i) != NULL; i++) {
        count +=
            thread_in_slot(i)->in_use && thread_in_slot(i)->of_target && !thread_in_slot(i)->joined;
    }
    return count;
}

unsigned sched_target_threads(void) {
    unsigned count = 0;
    raw_lock(&sched.table_lock);
    for (unsigned i = 0; i < sched.live_count; i++) {
        count += sched.live[i]->of_target && sched.live[i]->run == sched.run;
    }
    raw_unlock(&sched.table_lock);
    return count;
}

static void *start_thread(void *record) {
    thread *const self = record;
    self->inside = true;
    thread_enter(self);
    pthread_setspecific(end_key, self);
    if (sched.options.controlled) {
        await_turn(self);
    } else {
        thread_set_handle(self, pthread_self());
    }
    self->inside = false;
    if (sched.tracing) {
        turns.observer->steps(self, true);
    }
    if (has_interruption(self, BY_SIGNAL)) {
        signal_interrupter.act_at_step(self);
    }
    return lives[self->slot].body(lives[self->slot].argument);
}

static int start_controlled(thread *child, pthread_t *handle, const pthread_attr_t *attributes) {
    threads_reap_detached(DETACHED_KEPT);
    pthread_attr_t lent;
    int error = 0;
    lives[child->slot].stack_slot = lend_stack(attributes, &lent);
    if (lives[child->slot].stack_slot >= 0) {
        error = REAL(pthread_create)(handle, &lent, start_thread, child);
    } else if (attributes != NULL && lives[child->slot].detached) {
        pthread_attr_t joinable = *attributes;
        pthread_attr_setdetachstate(&joinable, PTHREAD_CREATE_JOINABLE);
        error = REAL(pthread_create)(handle, &joinable, start_thread, child);
    } else {
        error = REAL(pthread_create)(handle, attributes, start_thread, child);
    }
    if (error == 0) {
        thread_set_handle(child, *handle);
        sched.record->figures.effort += 1000;
    }
    return error;
}

static int start(thread *self, thread *child, pthread_t *handle, const pthread_attr_t *attributes) {
    int detach_state = PTHREAD_CREATE_JOINABLE;
    if (attributes != NULL) {
        pthread_attr_getdetachstate(attributes, &detach_state);
    }
    lives[child->slot].detached = detach_state == PTHREAD_CREATE_DETACHED;
    const unsigned id = child->id;
    self->inside = true;
    const int error = sched.options.controlled
                          ? start_controlled(child, handle, attributes)
                          : REAL(pthread_create)(handle, attributes, start_thread, child);
    self->inside = false;
    if (error != 0) {
        thread_discard(child);
        return error;
    }
    if (sched.options.whole_program) {
        sched_progress();
    }
    sched_trace(EVENT_STEP, "starts thread %u", id);
    return 0;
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
    thread *const child = add_thread(sched.options.whole_program ? "thread" : "worker", true);
    lives[child->slot].body = body;
    lives[child->slot].argument = argument;
    child->next.site = lives[child->slot].started_at = site;
    const int error = start(self, child, handle, attributes);
    step_after_call(site);
    return error;
}

int sched_spawn(pthread_t *handle, const char *name, void *(*body)(void *), void *argument) {
    thread *const child = add_thread(name, false);
    lives[child->slot].body = body;
    lives[child->slot].argument = argument;
    const int error = start(this_thread, child, handle, NULL);
    take_step(this_thread, STEP_SCENARIO, NULL, CALLER);
    return error;
}

static bool has_ended(blocker *wait) { return ((const thread *)wait->state)->ended; }

static void claim(const thread *self, thread *subject, const char *use) {
    if (lives[subject->slot].detached) {
        stop_at_misuse(self, "%s thread %u, which is detached", use, subject->id);
    }
    if (lives[subject->slot].claimed) {
        stop_at_misuse(self, "%s thread %u, which %s", use, subject->id,
                       subject->joined ? "has been joined already" : "another thread is joining");
    }
}

static int join_really(pthread_t handle, void **result, clockid_t clock,
                       const struct timespec *until) {
    if (until == NULL) {
        return REAL(pthread_join)(handle, result);
    }
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(pthread_timedjoin_np)(handle, result, until)
                                   : REAL(pthread_clockjoin_np)(handle, result, clock, until);
}

static void give_up_claim(thread *const *subject) {
    lives[(*subject)->slot].claimed = (*subject)->joined;
}

int thread_join(pthread_t handle, void **result, clockid_t clock, const struct timespec *until,
                const void *site) {
    thread *const self = managed_thread();
    thread *const found = self != NULL ? thread_with_handle(handle) : NULL;
    if (found == NULL || found == self) {
        return join_really(handle, result, clock, until);
    }
    take_step(self, STEP_JOIN, found, site);
    claim(self, found, "joins");
    __attribute__((cleanup(give_up_claim))) thread *const subject = found;
    lives[subject->slot].claimed = true;
    if (sched.options.controlled && !subject->ended) {
        blocker wait = {.is_ready = has_ended,
                        .state = subject,
                        .until = deadline_at(clock, until),
                        .cancellable = true};
        if (block_on(self, &wait) != WAIT_READY) {
            cancellation_point(self);
            return ETIMEDOUT;
        }
    }
    self->inside = sched.options.controlled;
    const int error = join_really(handle, result, clock, sched.options.controlled ? NULL : until);
    self->inside = false;
    if (error == 0) {
        thread_reaped(subject);
    }
    return error;
}

int thread_detach(pthread_t handle, const void *site) {
    thread *const self = managed_thread();
    thread *const subject = self != NULL ? thread_with_handle(handle) : NULL;
    if (subject == NULL) {
        return REAL(pthread_detach)(handle);
    }
    take_step(self, STEP_DETACH, subject, site);
    claim(self, subject, "detaches");
    raw_lock(&sched.table_lock);
    lives[subject->slot].detached = true;
    subject->in_use = sched.options.controlled || !subject->ended;
    raw_unlock(&sched.table_lock);
    return sched.options.controlled ? 0 : REAL(pthread_detach)(handle);
}

void thread_yield(const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_YIELD, NULL, site);
    }
    if (self == NULL || !sched.options.controlled) {
        RAW(sched_yield)();
    }
}

INTERPOSE int pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                             void *(*body)(void *), void *argument) {
    return thread_create(handle, attributes, body, argument, CALLER);
}

INTERPOSE int pthread_join(pthread_t handle, void **result) {
    return thread_join(handle, result, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *until) {
    return thread_join(handle, result, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_clockjoin_np(pthread_t handle, void **result, clockid_t clock,
                                   const struct timespec *until) {
    return thread_join(handle, result, clock, until, CALLER);
}

INTERPOSE int pthread_tryjoin_np(pthread_t handle, void **result) {
    const struct timespec long_ago = {0};
    const int error = thread_join(handle, result, CLOCK_REALTIME, &long_ago, CALLER);
    return error == ETIMEDOUT ? EBUSY : error;
}

INTERPOSE int pthread_detach(pthread_t handle) { return thread_detach(handle, CALLER); }

INTERPOSE int sched_yield(void) {
    thread_yield(CALLER);
    return 0;
}
