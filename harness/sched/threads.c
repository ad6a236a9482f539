/* The table of threads, their stacks, and the last thing that each one does. */
#include "harness/sched/core.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    STACK_SLOTS = 128,
    START_WAITS = 20000,
    /* Destructors of thread-local data run in up to four rounds. TSan ends a thread in the last. */
    LAST_DESTRUCTOR_ROUND = 3
};

#define STACK_SIZE ((size_t)8 << 20)
#define GUARD_SIZE ((size_t)64 << 10)
/* A fixed place makes stack addresses and thread handles the same in a search and its replay. */
#define STACKS_ADDRESS ((uintptr_t)(UINTPTR_MAX > UINT32_MAX ? 0x210000000000ULL : 0))

static thread table[MAX_THREADS];
static unsigned table_used;
static pthread_key_t end_key;

static char *stacks;
static enum { SLOT_UNMAPPED, SLOT_FREE, SLOT_LENT } stack_slots[STACK_SLOTS];

static void remove_from_live(const thread *leaver) {
    unsigned kept = 0;
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (sched.live[i] != leaver) {
            sched.live[kept++] = sched.live[i];
        }
    }
    sched.live_count = kept;
}

/* Runs after the thread's cleanup handlers and the destructors of its thread-local data. */
static void end_thread(void *record) {
    thread *const self = record;
    if (this_thread != self) {
        return;
    }
    if (++self->destructor_rounds < LAST_DESTRUCTOR_ROUND) {
        pthread_setspecific(end_key, self);
        return;
    }
    self->watcher = NULL;
    self->cancel_disabled = true;
    self->inside = false;
    take_step(self, STEP_END, self, self->started_at);
    if (sched.options.whole_program) {
        sched_progress();
    }

    raw_lock(&sched.table_lock);
    const bool is_last = sched.live_count == 1;
    const bool controlled = sched.options.controlled;
    if (!is_last) {
        self->inside = true;
        self->ended = true;
        remove_from_live(self);
        self->in_use = controlled || !self->detached;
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

/* A joined thread's entry is kept as long as can be, so that a second join is recognised. */
static thread *free_entry(void) {
    thread *joined = NULL;
    for (unsigned i = 0; i < table_used; i++) {
        if (!table[i].in_use) {
            return &table[i];
        }
        joined = joined == NULL && table[i].joined ? &table[i] : joined;
    }
    return table_used < MAX_THREADS ? &table[table_used++] : joined;
}

thread *thread_add(const char *name, bool of_target) {
    raw_lock(&sched.table_lock);
    thread *const added = free_entry();
    if (added != NULL) {
        *added = (thread){.id = sched.next_id++,
                          .name = name,
                          .of_target = of_target,
                          .run = sched.run,
                          .in_use = true,
                          .stack_slot = -1,
                          .next = {.kind = STEP_START}};
        sched.live[sched.live_count++] = added;
    }
    raw_unlock(&sched.table_lock);
    if (added == NULL) {
        sched_stop(STOP_LOST_CONTROL, "the target stays within the scheduler's limits",
                   "it holds more than %d threads at once. Have it start fewer", MAX_THREADS);
    }
    if (sched.options.controlled) {
        decisions_add_thread(added);
    }
    return added;
}

static void take_back_stack(thread *owner) {
    if (owner->stack_slot >= 0) {
        stack_slots[owner->stack_slot] = SLOT_FREE;
        owner->stack_slot = -1;
    }
}

void thread_discard(thread *unborn) {
    raw_lock(&sched.table_lock);
    remove_from_live(unborn);
    take_back_stack(unborn);
    unborn->in_use = false;
    raw_unlock(&sched.table_lock);
}

void thread_enter(thread *self) {
    self->tid = gettid();
    this_thread = self;
    pthread_setspecific(end_key, self);
}

void thread_set_handle(thread *owner, pthread_t handle) {
    raw_lock(&sched.table_lock);
    for (unsigned i = 0; i < table_used; i++) {
        /* Its earlier holder is gone, though whoever joined it may not have said so yet. */
        if (pthread_equal(table[i].handle, handle)) {
            table[i].handle = 0;
            table[i].in_use = table[i].in_use && !table[i].joined;
            table[i].joined = false;
        }
    }
    owner->handle = handle;
    raw_unlock(&sched.table_lock);
}

static bool some_handle_is_unknown(void) {
    bool unknown = false;
    for (unsigned i = 0; i < sched.live_count; i++) {
        unknown |= sched.live[i]->handle == 0 && sched.live[i] != this_thread;
    }
    return unknown;
}

thread *thread_with_handle(pthread_t handle) {
    thread *found = NULL;
    raw_lock(&sched.table_lock);
    /* On the OS scheduler a thread tells its handle as it starts, and handles are reused. */
    for (unsigned waits = 0;
         !sched.options.controlled && waits < START_WAITS && some_handle_is_unknown(); waits++) {
        raw_unlock(&sched.table_lock);
        raw_sleep(MILLISECOND / 20);
        raw_lock(&sched.table_lock);
    }
    for (unsigned i = 0; i < table_used && found == NULL && handle != 0; i++) {
        found = table[i].in_use && pthread_equal(table[i].handle, handle) ? &table[i] : NULL;
    }
    raw_unlock(&sched.table_lock);
    return found;
}

thread *thread_with_tid(pid_t tid) {
    for (unsigned i = 0; i < table_used; i++) {
        if (table[i].in_use && table[i].tid == tid) {
            return &table[i];
        }
    }
    return NULL;
}

bool thread_lend_stack(thread *owner, const pthread_attr_t *wanted, pthread_attr_t *lent) {
    void *address = NULL;
    size_t size = 0;
    if (wanted != NULL) {
        pthread_attr_getstack(wanted, &address, &size);
    }
    /* glibc reports an unset stack as the range that ends at address zero. */
    const bool brings_its_own = (uintptr_t)address + size != 0;
    if (stacks == NULL || brings_its_own || size > STACK_SIZE) {
        return false;
    }
    int slot = 0;
    while (slot < STACK_SLOTS && stack_slots[slot] == SLOT_LENT) {
        slot++;
    }
    char *const base = stacks + (size_t)slot * STACK_SIZE + GUARD_SIZE;
    if (slot == STACK_SLOTS ||
        (stack_slots[slot] == SLOT_UNMAPPED &&
         mprotect(base, STACK_SIZE - GUARD_SIZE, PROT_READ | PROT_WRITE) != 0)) {
        return false;
    }
    stack_slots[slot] = SLOT_LENT;
    owner->stack_slot = slot;
    pthread_attr_init(lent);
    pthread_attr_setstack(lent, base, STACK_SIZE - GUARD_SIZE);
    return true;
}

void thread_reaped(thread *ended) {
    raw_lock(&sched.table_lock);
    take_back_stack(ended);
    ended->joined = true;
    raw_unlock(&sched.table_lock);
}

/* Under control a detached thread is joinable in fact, so that its stack is reused in step. */
void threads_reap_detached(unsigned keep) {
    for (unsigned i = 0; i < table_used; i++) {
        thread *const candidate = &table[i];
        if (!candidate->in_use || !candidate->ended || !candidate->detached || candidate->joined) {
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

/* Threads that outlive a run get the first numbers of the next. */
void threads_begin(void) {
    raw_lock(&sched.table_lock);
    for (unsigned i = 0; i < sched.live_count; i++) {
        sched.live[i]->id = i;
        if (sched.options.controlled) {
            decisions_add_thread(sched.live[i]);
        }
    }
    sched.next_id = sched.live_count;
    raw_unlock(&sched.table_lock);
}

int64_t threads_held(void) {
    int64_t count = 0;
    for (unsigned i = 0; i < table_used; i++) {
        count += table[i].in_use && table[i].of_target && !table[i].joined;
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
