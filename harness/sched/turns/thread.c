#include "harness/sched/turns/thread.h"

#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/turns/modules.h"

#include <sys/prctl.h>

enum { START_WAITS = 20000 };

scheduler sched = {.table_lock = ATOMIC_FLAG_INIT};
_Thread_local thread *this_thread;
_Thread_local volatile bool traps_calls;

static thread table[MAX_THREADS];
static unsigned table_used;
TREE_WIDE static unsigned next_id;
static int reused_id = -1;

unsigned next_thread_id(void) {
    const unsigned id = reused_id >= 0 ? (unsigned)reused_id : next_id++;
    reused_id = -1;
    return id;
}

void thread_reuse_id(unsigned id) { reused_id = (int)id; }

void threads_leave_behind(thread *self) {
    for (thread *each = table; each < table + table_used; each++) {
        each->is_left_behind = each != self;
        each->waiting = each != self ? NULL : self->waiting;
    }
    sched.live[0] = self;
    sched.live_count = 1;
    sched.forks++;
}

void thread_retire(const thread *leaver) {
    unsigned kept = 0;
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (sched.live[i] != leaver) {
            sched.live[kept++] = sched.live[i];
        }
    }
    sched.live_count = kept;
    if (own_member != NULL) {
        seat_remove(leaver->seat);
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
        *added = (thread){.slot = (unsigned)(added - table),
                          .seat = (unsigned)(added - table),
                          .id = next_thread_id(),
                          .name = name,
                          .of_target = of_target,
                          .run = sched.run,
                          .in_use = true,
                          .next = {.kind = STEP_START}};
        if (own_member != NULL) {
            seat_add(own_member, added);
            own_member->started_threads |= of_target;
        }
        sched.live[sched.live_count++] = added;
    }
    raw_unlock(&sched.table_lock);
    return added;
}

bool trap_system_calls(void) {
    const address_range allowed = harness_range();
    return KERNEL(prctl, PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON, allowed.start,
                  allowed.end - allowed.start, &traps_calls) == 0;
}

void thread_enter(thread *self) {
    if (sched.traps_calls) {
        trap_system_calls();
    }
    self->tid = (pid_t)KERNEL(gettid);
    this_thread = self;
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
    thread *found = NULL;
    for (unsigned i = 0; i < table_used && (found == NULL || found->ended); i++) {
        found = table[i].in_use && table[i].tid == tid ? &table[i] : found;
    }
    return found;
}

thread *thread_in_slot(unsigned slot) { return slot < table_used ? &table[slot] : NULL; }

void threads_renumber(void) {
    raw_lock(&sched.table_lock);
    for (unsigned i = 0; i < sched.live_count; i++) {
        sched.live[i]->id = i;
    }
    next_id = sched.live_count;
    raw_unlock(&sched.table_lock);
}

unsigned sched_thread_id(void) { return this_thread != NULL ? this_thread->id : 0; }
