/* Passing the turn from thread to thread. */
#include "harness/sched/core.h"

#include "base/random.h"

#include <errno.h>

/* About what a switch costs, in steps. */
enum { SWITCH_EFFORT = 50 };

scheduler sched = {.table_lock = ATOMIC_FLAG_INIT};
_Thread_local thread *this_thread;

static uint64_t next_ticket;

static bool is_over(blocker *wait) {
    return wait->woken || (wait->is_ready != NULL && wait->is_ready(wait));
}

static bool has_expired(const blocker *wait) {
    return wait->until.at != FOREVER && expiry_of(wait->until) <= clock_read(false);
}

static bool is_cancelled_in(const thread *waiter, const blocker *wait) {
    return (wait->cancellable || waiter->cancel_anywhere) && cancel_is_due(waiter);
}

bool can_run(thread *candidate) {
    blocker *const wait = candidate->waiting;
    return wait == NULL || wait->may_wake_unasked || is_over(wait) || has_expired(wait) ||
           candidate->pending_signals != 0 || is_cancelled_in(candidate, wait);
}

bool any_can_run(void) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (can_run(sched.live[i])) {
            return true;
        }
    }
    return false;
}

static thread *choose_successor(thread *self) {
    static thread *candidates[MAX_THREADS];
    for (;;) {
        unsigned count = 0;
        bool some_spin = false;
        for (unsigned i = 0; i < sched.live_count; i++) {
            thread *const candidate = sched.live[i];
            if (!can_run(candidate)) {
                continue;
            }
            if (is_spinning(candidate)) {
                some_spin = true;
            } else {
                candidates[count++] = candidate;
            }
        }
        if (count > 0) {
            return decide_thread(self, candidates, count);
        }
        resolve_standstill(some_spin);
    }
}

static void hand_over(const thread *self, thread *successor) {
    run_figures *const figures = &sched.record->figures;
    figures->effort += SWITCH_EFFORT;
    figures->fingerprint =
        hash_mix(figures->fingerprint, (uint64_t)self->decisions << 32 | successor->id);
    atomic_store_explicit(&sched.record->running_tid, successor->tid, memory_order_relaxed);
    atomic_store_explicit(&successor->turn, 1, memory_order_release);
    raw_futex_wake(&successor->turn, 1);
}

void await_turn(thread *self) {
    while (atomic_load_explicit(&self->turn, memory_order_acquire) == 0) {
        raw_futex_wait(&self->turn, 0, -1);
    }
    atomic_store_explicit(&self->turn, 0, memory_order_relaxed);
    atomic_store_explicit(&sched.record->running_tid, self->tid, memory_order_relaxed);
}

void pass_turn(thread *self) {
    self->decisions++;
    fairness_note_change();
    hand_over(self, choose_successor(self));
}

static void offer_early_timeout(const thread *self) {
    if ((sched.offers & 1U << CALL_TIMER) == 0 || self->next.kind <= STEP_WRITE) {
        return;
    }
    const int64_t expiry = next_expiry(true);
    if (expiry <= clock_read(false) || expiry - clock_read(false) > 1800 * SECOND) {
        return;
    }
    offered_call call = {.kind = CALL_TIMER, .name = "a timeout", .site = self->next.site};
    if (sched.options.offer(&call) && call.timer_fires) {
        clock_advance(expiry, false);
        sched_progress();
    }
}

/* Returns when it is this thread's turn again. True if another thread ran meanwhile. */
static bool reschedule(thread *self) {
    self->decisions++;
    fairness_count_step(self);
    if (self->waiting == NULL && fairness_rules() && !is_spinning(self)) {
        return false;
    }
    const int saved = errno;
    self->inside = true;
    const bool could_run = can_run(self);
    if (could_run) {
        offer_early_timeout(self);
    } else {
        trace_wait(self);
    }
    thread *const successor = choose_successor(self);
    if (successor != self) {
        if (could_run && !is_spinning(self) && !fairness_rules() &&
            (self->waiting == NULL || !self->waiting->may_wake_unasked)) {
            sched.record->figures.preemptions++;
            trace_preemption(self, successor);
        }
        hand_over(self, successor);
        await_turn(self);
    }
    self->inside = false;
    errno = saved;
    return successor != self;
}

static void announce(thread *self, step next) {
    if (self->watcher != NULL && is_target_code(next.site)) {
        void (*const watcher)(void *) = self->watcher;
        const int saved = errno;
        self->watcher = NULL;
        self->watched = next;
        watcher(self->watcher_state);
        self->watcher = watcher;
        errno = saved;
    }
    self->has_slept |= next.kind == STEP_SLEEP;
    self->next = next;
}

void take_step(thread *self, step_kind kind, const void *object, const void *site) {
    announce(self, (step){.kind = kind, .object = object, .site = site});
    if (!sched.options.controlled) {
        return;
    }
    const bool switched = reschedule(self);
    contention_note_step(self);
    if (self->pending_signals != 0) {
        deliver_signals(self, SIGNAL_IS_HANDLED);
    }
    if (self->cancel_anywhere) {
        cancellation_point(self);
    }
    if (sched.tracing) {
        trace_step(self, switched);
    }
}

void step_after_call(const void *site) {
    thread *const self = controlled_thread();
    if (self != NULL && is_unhooked_code(site)) {
        take_step(self, STEP_RESUME, NULL, site);
    }
}

static wait_end wait_out(thread *self, blocker *wait) {
    wait->ticket = next_ticket++;
    for (;;) {
        self->waiting = wait;
        reschedule(self);
        self->waiting = NULL;
        self->inside = true;
        const bool over = is_over(wait);
        self->inside = false;
        if (!over && is_cancelled_in(self, wait)) {
            if (!wait->cancellable) {
                cancellation_point(self);
            }
            return WAIT_CANCELLED;
        }
        if (self->pending_signals != 0) {
            if (deliver_signals(self, wait->on_signal) && !over) {
                self->interrupted_calls++;
                return WAIT_INTERRUPTED;
            }
        } else if (over) {
            return WAIT_READY;
        } else if (has_expired(wait)) {
            return WAIT_TIMED_OUT;
        } else if (wait->may_wake_unasked) {
            return WAIT_INTERRUPTED;
        }
    }
}

wait_end take_step_when(thread *self, step next, blocker *wait) {
    announce(self, next);
    const wait_end end = wait_out(self, wait);
    if (sched.tracing && end == WAIT_READY) {
        trace_step(self, true);
    }
    return end;
}

wait_end block_on(thread *self, blocker *wait) {
    const bool polls = has_expired(wait);
    if (!polls) {
        fairness_note_change();
    }
    const wait_end end = wait_out(self, wait);
    if (!polls) {
        fairness_note_change();
    }
    if (sched.tracing && !is_marking_time() && is_target_code(self->next.site)) {
        static const char *const endings[] = {"wakes", "wakes at its timeout", "wakes unasked",
                                              "wakes, cancelled"};
        sched_trace(EVENT_STEP, "%s", endings[end]);
    }
    return end;
}

static bool is_waiter(const thread *candidate, step_kind kind, const void *object) {
    return candidate->waiting != NULL && !candidate->waiting->woken &&
           candidate->next.kind == kind && candidate->next.object == object;
}

thread *first_waiter(step_kind kind, const void *object) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (is_waiter(sched.live[i], kind, object)) {
            return sched.live[i];
        }
    }
    return NULL;
}

unsigned wake_waiters(thread *self, step_kind kind, const void *object, unsigned count) {
    static blocker *waits[MAX_THREADS];
    unsigned waiting = 0;
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (!is_waiter(sched.live[i], kind, object)) {
            continue;
        }
        unsigned place = waiting++;
        for (; place > 0 && waits[place - 1]->ticket > sched.live[i]->waiting->ticket; place--) {
            waits[place] = waits[place - 1];
        }
        waits[place] = sched.live[i]->waiting;
    }
    const bool wakes_all = count >= waiting;
    unsigned woken = 0;
    for (; woken < count && woken < waiting; woken++) {
        const unsigned chosen = woken + (wakes_all ? 0 : decide_value(self, waiting - woken));
        waits[chosen]->woken = true;
        waits[chosen] = waits[woken];
    }
    return woken;
}

bool sched_offer(offered_call *call) {
    thread *const self = managed_thread();
    if (self == NULL || (sched.offers & 1U << call->kind) == 0 ||
        (call->kind != CALL_GUEST && !is_target_code(call->site))) {
        return false;
    }
    const int saved = errno;
    self->inside = true;
    call->after_sleep = self->has_slept;
    const bool struck = sched.options.offer(call);
    self->has_slept &= !struck || call->error != ENOMEM;
    self->inside = false;
    errno = saved;
    return struck;
}

bool offer_interruption(call_kind kind, const char *name, const void *site) {
    offered_call call = {
        .kind = kind, .name = name, .site = site, .descriptor = -1, .blocks = true};
    return sched_offer(&call) && call.error == EINTR;
}
