#include "harness/sched/turns/turn.h"

#include "base/random.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/turns/modules.h"

#include <errno.h>

/* About what a switch costs, in steps. */
enum { SWITCH_EFFORT = 50 };

/* What a parked thread is woken for. */
enum { TURN_NONE, TURN_YOURS, TURN_OF_LEAVER, TURN_ERRAND };

enum { MOST_LOOKS_AT_LEAVER = 40 };

static struct {
    void (*call)(void *);
    void *argument;
    atomic_int is_under_way;
} errand;

/* A thread that has ended, and cannot mind the door. Another passes the turn on for it. */
static thread *leaver;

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
    return tree_is_wide() && any_ready_elsewhere();
}

static void count_switch(const thread *self, const thread *successor) {
    run_figures *const figures = &sched.record->figures;
    figures->effort += successor->is_elsewhere ? 4 * SWITCH_EFFORT : SWITCH_EFFORT;
    figures->fingerprint =
        hash_mix(figures->fingerprint, (uint64_t)self->decisions << 32 | successor->id);
}

static void note_parking(thread *self) {
    self->parkings++;
    self->parked_at = (uintptr_t)__builtin_frame_address(0);
}

static void wake_for(thread *parked, int order) {
    atomic_store_explicit(&parked->turn, order, memory_order_release);
    raw_futex_wake(&parked->turn, 1);
}

static void hand_over(thread *successor) {
    atomic_store_explicit(&sched.record->running_tid, successor->tid, memory_order_relaxed);
    wake_for(successor, TURN_YOURS);
}

/* True if the turn comes back to this very thread. */
static bool gets_turn_at_door(const thread *self, const thread *successor) {
    thread *const next = mind_door(successor);
    if (next != self) {
        hand_over(next);
    } else {
        sched.record->running_tid = self->tid;
    }
    return next == self;
}

/* The kernel frees its robust mutexes only then, and another process may wait for one. */
static void await_end_of_leaver(void) {
    for (unsigned looks = 0;
         looks < MOST_LOOKS_AT_LEAVER && KERNEL(tgkill, own_member->pid, leaver->tid, 0) == 0;
         looks++) {
        raw_sleep(MILLISECOND / 20);
    }
    own_member->is_stirred = true;
}

static bool gets_turn_from_leaver(const thread *self) {
    if (sched.shares_memory) {
        await_end_of_leaver();
    }
    thread *const successor = choose_after(leaver);
    if (successor->is_elsewhere) {
        return gets_turn_at_door(self, successor);
    }
    if (successor != self) {
        hand_over(successor);
    }
    return successor == self;
}

/* True if it has the turn afterwards. */
static bool obey(const thread *self, int order) {
    if (order == TURN_OF_LEAVER) {
        return gets_turn_from_leaver(self);
    }
    errand.call(errand.argument);
    errand.is_under_way = false;
    raw_futex_wake(&errand.is_under_way, 1);
    return false;
}

void await_turn(thread *self) {
    int order = TURN_NONE;
    do {
        while ((order = atomic_load_explicit(&self->turn, memory_order_acquire)) == TURN_NONE) {
            raw_futex_wait(&self->turn, TURN_NONE, -1);
        }
        atomic_store_explicit(&self->turn, TURN_NONE, memory_order_relaxed);
    } while (order != TURN_YOURS && !obey(self, order));
    atomic_store_explicit(&sched.record->running_tid, self->tid, memory_order_relaxed);
}

void await_turn_at_door(thread *self) {
    if (!gets_turn_at_door(self, NULL)) {
        await_turn(self);
    }
}

void run_on_parked(thread *parked, void (*call)(void *), void *argument) {
    STAY_INSIDE(this_thread);
    errand.call = call;
    errand.argument = argument;
    errand.is_under_way = true;
    wake_for(parked, TURN_ERRAND);
    while (errand.is_under_way) {
        raw_futex_wait(&errand.is_under_way, true, -1);
    }
}

thread *choose_after(thread *gone) {
    turns.policy->note_change();
    thread *const successor = turns.policy->choose(gone, false);
    count_switch(gone, successor);
    return successor;
}

void pass_turn(thread *self) {
    self->decisions++;
    note_parking(self);
    if (tree_is_wide()) {
        leaver = self;
        wake_for(sched.live[0], TURN_OF_LEAVER);
    } else {
        hand_over(choose_after(self));
    }
}

static void switch_to(thread *self, thread *successor) {
    count_switch(self, successor);
    note_parking(self);
    if (!successor->is_elsewhere) {
        hand_over(successor);
    } else if (gets_turn_at_door(self, successor)) {
        return;
    }
    await_turn(self);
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
        switch_to(self, successor);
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
