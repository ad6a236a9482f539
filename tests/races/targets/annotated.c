/*
 * Counts under a lock of relaxed atomics, in which no detector sees an ordering. $WAY chooses the
 * annotations that tell of it.
 */
#include "errand.h"

#include <pthread.h>
#include <sanitizer/tsan_interface.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

#define HERE __FILE__, __LINE__

void AnnotateHappensBefore(const char *file, int line, void *object);
void AnnotateHappensAfter(const char *file, int line, void *object);
void AnnotateCondVarSignal(const char *file, int line, void *object);
void AnnotateCondVarWait(const char *file, int line, void *object, void *lock);
void AnnotateRWLockAcquired(const char *file, int line, void *lock, long to_write);
void AnnotateRWLockReleased(const char *file, int line, void *lock, long to_write);
void AnnotateBenignRaceSized(const char *file, int line, void *at, size_t size, const char *why);
void AnnotateIgnoreWritesBegin(const char *file, int line);
void AnnotateIgnoreWritesEnd(const char *file, int line);
int RunningOnValgrind(void);

static atomic_int taken;
static long count;
static long attempts; /* a lock's own statistics, which it does not guard */

static void lock(void) {
    while (atomic_exchange_explicit(&taken, 1, memory_order_relaxed)) {
        sched_yield();
    }
}

static void unlock(void) { atomic_store_explicit(&taken, 0, memory_order_relaxed); }

static void count_under_mutex(unsigned flags) {
    __tsan_mutex_pre_lock(&taken, flags);
    attempts++;
    lock();
    __tsan_mutex_post_lock(&taken, flags, 0);
    count++;
    __tsan_mutex_pre_unlock(&taken, flags);
    unlock();
    __tsan_mutex_post_unlock(&taken, flags);
}

static void mutex(void) { count_under_mutex(0); }

static void read_lock(void) { count_under_mutex(__tsan_mutex_read_lock); }

static void unannotated(void) {
    lock();
    count++;
    unlock();
}

static void rwlock(void) {
    lock();
    AnnotateRWLockAcquired(HERE, &taken, 1);
    count++;
    AnnotateRWLockReleased(HERE, &taken, 1);
    unlock();
}

static void happens_before(void) {
    lock();
    AnnotateHappensAfter(HERE, &count);
    count++;
    AnnotateHappensBefore(HERE, &count);
    unlock();
}

static void condition(void) {
    lock();
    AnnotateCondVarWait(HERE, &count, NULL);
    count++;
    AnnotateCondVarSignal(HERE, &count);
    unlock();
}

static void benign(void) {
    AnnotateBenignRaceSized(HERE, &count, sizeof count, "approximate");
    count += RunningOnValgrind() + 1;
    AnnotateIgnoreWritesBegin(HERE);
    attempts++;
    AnnotateIgnoreWritesEnd(HERE);
}

static ucontext_t counter_context;
static ucontext_t caller_context;
static void *counter_fiber;
static void *caller_fiber;
static pthread_once_t counter_made = PTHREAD_ONCE_INIT;

static void count_for_ever(void) {
    for (;;) {
        count++;
        __tsan_switch_to_fiber(caller_fiber, 0);
        swapcontext(&counter_context, &caller_context);
    }
}

static void make_counter(void) {
    static char stack[1 << 18];
    getcontext(&counter_context);
    counter_context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    makecontext(&counter_context, count_for_ever, 0);
    counter_fiber = __tsan_create_fiber(0);
    __tsan_set_fiber_name(counter_fiber, "counter");
}

/* One fiber does all the counting, on whichever thread has the lock. */
static void migrating_fiber(void) {
    pthread_once(&counter_made, make_counter);
    lock();
    __tsan_acquire(&taken);
    caller_fiber = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(counter_fiber, 0);
    swapcontext(&caller_context, &counter_context);
    __tsan_release(&taken);
    unlock();
}

/* Here the counts are ordered only by being one fiber's. */
static void one_fiber(void) {
    pthread_once(&counter_made, make_counter);
    void *own = __tsan_get_current_fiber();
    lock();
    __tsan_switch_to_fiber(counter_fiber, __tsan_switch_to_fiber_no_sync);
    count++;
    __tsan_switch_to_fiber(own, __tsan_switch_to_fiber_no_sync);
    unlock();
}

void errand(void) {
    static const struct {
        const char *name;
        void (*run)(void);
    } ways[] = {
        {"mutex", mutex},   {"read-lock", read_lock},           {"unannotated", unannotated},
        {"rwlock", rwlock}, {"happens-before", happens_before}, {"condition", condition},
        {"benign", benign}, {"fiber", migrating_fiber},         {"one-fiber", one_fiber}};
    const char *way = getenv("WAY");
    for (size_t i = 0; way != NULL && i < sizeof ways / sizeof *ways; i++) {
        if (strcmp(ways[i].name, way) == 0) {
            ways[i].run();
            return;
        }
    }
    abort();
}
