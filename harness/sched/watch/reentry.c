#include "harness/sched/watch/reentry.h"

#include "harness/sched/watch/handlers.h"

#include <execinfo.h>

enum { DEEPEST_HANDLER = 128 };

static _Thread_local reentry_watch watch;

reentry_watch reentry_enter_handler(bool is_watched) {
    const reentry_watch outer = watch;
    if (is_watched) {
        watch =
            (reentry_watch){.is_in_handler = true, .interrupted_allocator = outer.is_allocating};
    }
    return outer;
}

void reentry_leave_handler(const reentry_watch *outer) { watch = *outer; }

void reentry_note_allocating(bool is_allocating) { watch.is_allocating = is_allocating; }

/* One that left by longjmp has not said so. */
static bool is_still_in_handler(void) {
#ifdef __x86_64__
    STAY_INSIDE(this_thread);
    void *frames[DEEPEST_HANDLER];
    const int count = RAW(backtrace)(frames, DEEPEST_HANDLER);
    for (int i = 0; i < count; i++) {
        if (frames[i] == (void *)return_from_handler) {
            return true;
        }
    }
#endif
    watch = (reentry_watch){0};
    return false;
}

#define EXPECTED "a signal handler stays out of what it interrupted"

void reentry_check_allocator(const char *deed) {
    if (watch.interrupted_allocator && managed_thread() != NULL && is_still_in_handler()) {
        sched_stop(STOP_MISUSE, EXPECTED,
                   "thread %u %s memory in a signal handler that interrupted the allocator",
                   this_thread->id, deed);
    }
}

static bool was_free_for_handler(const void *lock) {
    for (unsigned i = 0; i < watch.lock_count; i++) {
        if (watch.locks[i] == lock) {
            return true;
        }
    }
    return watch.lock_count == MOST_HANDLER_LOCKS;
}

/* Other locks need no watch: a handler that takes one under its holder hangs. */
void reentry_check_step(const thread *self) {
    const step_kind kind = self->next.kind;
    const pthread_mutex_t *const mutex = self->next.object;
    if (!watch.is_in_handler || (kind != STEP_LOCK && kind != STEP_TRY_LOCK) ||
        was_free_for_handler(mutex)) {
        return;
    }
    if (mutex->__data.__owner != self->tid) {
        watch.locks[watch.lock_count++] = mutex;
    } else if (kind == STEP_LOCK && is_still_in_handler()) {
        sched_stop(STOP_MISUSE, EXPECTED,
                   "thread %u locks a mutex in a signal handler that interrupted its holder",
                   self->id);
    }
}
