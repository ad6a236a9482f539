#include "harness/sched/turns/turn.h"

#include "base/random.h"
#include "harness/sched/turns/modules.h"

#include <errno.h>

/* About what a switch costs, in steps. */
enum { SWITCH_EFFORT = 50 };

turn_hooks turns;

static uint64_t next_ticket;

static bool is_over(blocker *wait) {
    return wait->woken || (wait->is_ready != NULL && wait->is_ready(wait));
}

static bool has_expired(const blocker *wait) {
    return wait->until.at != FOREVER && expiry_of(wait->until) <= clock_read(false);
}

static bool is_woken_by(const thread *waiter, const blocker *wait, interrupter_kind kind) {
    return has_interruption(waiter, kind) && turns.interrupters[kind]->wakes(waiter, wait);
}

bool can_run(thread *candidate) {
    blocker *const wait = candidate->waiting;
    return wait == NULL || wait->may_wake_unasked || is_over(wait) || has_expired(wait) ||
           is_woken_by(candidate, wait, BY_SIGNAL) || is_woken_by(candidate, wait, BY_CANCEL);
}

bool any_can_run(void) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (can_run(sched.live[i])) {
            return true;
        }
    }
    return false;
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
    turns.policy->note_change();
    hand_over(self, turns.policy->choose(self, false));
}

/* Returns when it is this thread's turn again. True if another thread ran meanwhile. */
static bool reschedule(thread *self) {
    self->decisions++;
    if (turns.policy->keeps_turn(self)) {
        return false;
    }
    const int saved = errno;
    STAY_INSIDE(self);
    const bool could_run = can_run(self);
    if (could_run) {
        turns.before_choice(self);
    } else if (sched.tracing) {
        turns.observer->waits(self);
    }
    thread *const successor = turns.policy->choose(self, could_run);
    if (successor != self) {
        hand_over(self, successor);
        await_turn(self);
    }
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
    self->sleeps += next.kind == STEP_SLEEP;
    self->next = next;
    if (turns.before_step != NULL) {
        turns.before_step(self);
    }
}

void act_on_interruptions(thread *self) {
    if (has_interruption(self, BY_SIGNAL)) {
        turns.interrupters[BY_SIGNAL]->act_at_step(self);
    }
    if (has_interruption(self, BY_CANCEL)) {
        turns.interrupters[BY_CANCEL]->act_at_step(self);
    }
}

/* No thread is left standing inside an allocator, which the scheduler itself may need. */
static bool is_quiet(const thread *self, const void *site) {
    return self->route.is_quiet || is_allocator_code(site);
}

void take_step(thread *self, step_kind kind, const void *object, const void *site) {
    if (is_quiet(self, site)) {
        self->next = (step){kind, object, site};
        return;
    }
    announce(self, (step){.kind = kind, .object = object, .site = site});
    if (!sched.options.controlled) {
        return;
    }
    const bool switched = reschedule(self);
    turns.policy->step_is_taken(self);
    if (self->interruptions != 0) {
        act_on_interruptions(self);
    }
    if (sched.tracing) {
        turns.observer->steps(self, switched);
    }
}

void step_after_call(const void *site) {
    thread *const self = controlled_thread();
    if (self != NULL && is_unhooked_code(site)) {
        take_step(self, STEP_RESUME, NULL, site);
    }
}

static bool is_over_for(thread *self, blocker *wait) {
    STAY_INSIDE(self);
    return is_over(wait);
}

static wait_end await_end(thread *self, blocker *wait) {
    wait->ticket = next_ticket++;
    for (;;) {
        self->waiting = wait;
        reschedule(self);
        self->waiting = NULL;
        const bool over = is_over_for(self, wait);
        const interrupter_kind kind =
            !over && is_woken_by(self, wait, BY_CANCEL) ? BY_CANCEL : BY_SIGNAL;
        if (is_woken_by(self, wait, kind)) {
            const wait_end end = turns.interrupters[kind]->act_in_wait(self, wait, over);
            if (end != WAIT_READY) {
                return end;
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

static wait_end wait_out(thread *self, blocker *wait) {
    const wait_end end = await_end(self, wait);
    if (self->interruptions != 0 && end != WAIT_CANCELLED) {
        act_on_interruptions(self);
    }
    return end;
}

wait_end take_step_when(thread *self, step next, blocker *wait) {
    if (is_quiet(self, next.site)) {
        self->next = next;
        if (is_over_for(self, wait)) {
            return WAIT_READY;
        }
    }
    announce(self, next);
    const wait_end end = wait_out(self, wait);
    if (sched.tracing && end == WAIT_READY) {
        turns.observer->steps(self, true);
    }
    return end;
}

wait_end block_on(thread *self, blocker *wait) {
    const bool polls = has_expired(wait);
    if (!polls) {
        turns.policy->note_change();
    }
    const wait_end end = wait_out(self, wait);
    if (!polls) {
        turns.policy->note_change();
    }
    if (sched.tracing) {
        turns.observer->wakes(self, end);
    }
    return end;
}

bool is_waiter(const thread *candidate, step_kind kind, const void *object) {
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
