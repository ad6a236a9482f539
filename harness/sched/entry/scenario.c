/* The waits and questions that the scheduler offers to scenarios, under control and without. */
#include "harness/sched/search/fairness.h"
#include "harness/sched/search/spin_end.h"
#include "harness/sched/turns/turn.h"

#include <limits.h>

/* Real time is dear. A scenario that sleeps for longer only wants the others to get ahead. */
#define LONGEST_REAL_SLEEP (20 * MILLISECOND)
#define REAL_SETTLE (MILLISECOND / 4)

static atomic_int real_waiters;

bool sched_is_controlled(void) { return sched.options.controlled; }

bool sched_is_present(void) { return sched.record != NULL; }

unsigned sched_id_of_tid(int tid) {
    const thread *const found = thread_with_tid(tid);
    return found != NULL ? found->id : 0;
}

bool sched_on_target_thread(void) { return this_thread == NULL || this_thread->of_target; }

const char *sched_expect(const char *expected) {
    if (this_thread == NULL) {
        return NULL;
    }
    const char *const before = this_thread->expects;
    this_thread->expects = expected;
    return before;
}

void sched_switch_point(const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_SCENARIO, NULL, site);
    }
}

void sched_watch_steps(void (*watcher)(void *), void *state) {
    if (this_thread != NULL) {
        this_thread->watcher = watcher;
        this_thread->watcher_state = state;
    }
}

bool sched_step_reads(const void *address) {
    return this_thread != NULL && this_thread->watched.object == address &&
           (this_thread->watched.kind == STEP_READ ||
            this_thread->watched.kind == STEP_ATOMIC_READ);
}

bool sched_step_is_plain(void) {
    const step_kind kind = this_thread != NULL ? this_thread->watched.kind : STEP_READ;
    return kind == STEP_READ || kind == STEP_WRITE || kind == STEP_ALLOCATE || kind == STEP_FREE;
}

void sched_unseen(void (*call)(void *), void *argument) {
    STAY_INSIDE(this_thread);
    call(argument);
}

typedef struct awaited_value {
    atomic_int *value;
    int at_least;
} awaited_value;

static bool has_reached(blocker *wait) {
    const awaited_value *const awaited = wait->state;
    return atomic_load(awaited->value) >= awaited->at_least;
}

static bool await_really(atomic_int *value, int at_least, int64_t timeout_ns) {
    WATCHDOG_AWAITS(timeout_ns);
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    atomic_fetch_add(&real_waiters, 1);
    int seen = atomic_load(value);
    for (int64_t waited = 0; seen < at_least && waited < timeout_ns; seen = atomic_load(value)) {
        raw_futex_wait(value, seen, timeout_ns == FOREVER ? -1 : timeout_ns - waited);
        waited = raw_clock(CLOCK_MONOTONIC) - began;
    }
    atomic_fetch_sub(&real_waiters, 1);
    return seen >= at_least;
}

bool sched_await_value(atomic_int *value, int at_least, int64_t timeout_ns, const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        if (managed_thread() != NULL) {
            take_step(this_thread, STEP_SCENARIO, value, site);
        }
        return await_really(value, at_least, timeout_ns);
    }
    awaited_value awaited = {value, at_least};
    blocker wait = {
        .is_ready = has_reached, .state = &awaited, .until = deadline_after(timeout_ns)};
    fairness_note_change();
    return take_step_when(self, (step){STEP_SCENARIO, value, site}, &wait) == WAIT_READY;
}

void sched_value_changed(atomic_int *value) {
    sched_progress();
    if (atomic_load(&real_waiters) > 0) {
        raw_futex_wake(value, INT_MAX);
    }
}

void sched_settle(const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        sched_sleep(REAL_SETTLE, site);
        return;
    }
    blocker wait = {.for_rest = true, .until = NO_DEADLINE};
    const char *const before = sched_expect("the other threads settle");
    sched_progress();
    take_step_when(self, (step){STEP_SCENARIO, NULL, site}, &wait);
    sched_progress();
    sched_expect(before);
}

void sched_hold_target_back(bool holds) { sched.target_lags = holds; }

void sched_await_spin_end(const void *site) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        await_spin_end(self, site);
    } else {
        sched_settle(site);
    }
}

void sched_sleep(int64_t duration_ns, const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        WATCHDOG_AWAITS(0);
        raw_sleep(duration_ns < 0                    ? 0
                  : duration_ns < LONGEST_REAL_SLEEP ? duration_ns
                                                     : LONGEST_REAL_SLEEP);
        return;
    }
    blocker wait = {.until = deadline_after(duration_ns)};
    self->next = (step){STEP_SLEEP, NULL, site};
    block_on(self, &wait);
}
