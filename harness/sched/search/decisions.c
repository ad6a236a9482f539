#include "harness/sched/search/decisions.h"

#include "harness/sched/search/contention.h"
#include "harness/sched/search/fairness.h"
#include "harness/sched/search/pace.h"
#include "harness/sched/search/strategy.h"
#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/doors.h"

#include <string.h>

static const strategy *const strategies[STRATEGY_COUNT] = {
    [STRATEGY_REPLAY] = &replay_strategy, [STRATEGY_RANDOM] = &random_strategy,
    [STRATEGY_PCT] = &pct_strategy,       [STRATEGY_POS] = &pos_strategy,
    [STRATEGY_DELAY] = &delay_strategy,
};

static const strategy *current = &replay_strategy;
TREE_WIDE static rng random_source;
/* False in some runs, since contention.c sees neither frees nor what a library does inside. */
static bool switches_only_at_contention;

strategy_id strategy_named(const char *name) {
    strategy_id id = STRATEGY_RANDOM;
    while (id < STRATEGY_COUNT && strcmp(strategies[id]->name, name) != 0) {
        id++;
    }
    return id;
}

void search_begin(const sched_plan *plan) {
    current = strategies[plan->strategy];
    random_source = (rng){plan->seed};
    sched.target_lags = false;
    priorities_begin();
    switches_only_at_contention =
        plan->strategy != STRATEGY_REPLAY && rng_below(&random_source, 6) > 0;
    contention_begin(plan->repeats);
    current->begin(plan, &random_source);
}

void search_add_thread(thread *added) {
    added->decisions = 0;
    if (!added->is_elsewhere) {
        contention_add_thread(added);
    }
    fairness_add_thread(added);
    if (current->add_thread != NULL) {
        current->add_thread(added, &random_source);
    }
}

static bool may_depart(void) { return sched.record->decision_count < MAX_DECISIONS; }

static void record_departure(const thread *self, uint32_t value) {
    sched_record *const record = sched.record;
    record->decisions[record->decision_count] =
        (decision){.thread = self->id, .count = self->decisions, .value = value};
    record->decision_count++;
}

static thread *next_in_turn(const thread *self, thread *const *candidates, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        if (candidates[i]->id >= self->id) {
            return candidates[i];
        }
    }
    return candidates[0];
}

static thread *decide_thread(thread *self, thread *const *candidates, unsigned count) {
    thread *const fallback = next_in_turn(self, candidates, count);
    if (count == 1 || fairness_rules()) {
        return fallback;
    }
    /* Counted whatever the strategy, so that a replay reaches the fair phase at the same step. */
    sched.record->figures.choices++;
    if (!may_depart() ||
        (switches_only_at_contention && fallback == self && !may_be_contended(self))) {
        return fallback;
    }
    const thread_choice choice = {self, fallback, candidates, count};
    thread *const chosen = current->pick_thread(&choice, &random_source);
    if (chosen != fallback) {
        record_departure(self, chosen->id);
    }
    return chosen;
}

/* Before any other step, a switch to another process does no more than one at the next such. */
static bool concerns_other_processes(step_kind kind) {
    const bool is_private = (kind >= STEP_ALLOCATE && kind <= STEP_CLOCK) ||
                            (kind >= STEP_END && kind <= STEP_CANCEL) || kind == STEP_ONCE;
    const bool is_on_memory = kind <= STEP_RESUME || (kind >= STEP_LOCK && kind <= STEP_FUTEX_WAKE);
    return !is_private && (!is_on_memory || sched.shares_memory);
}

static bool is_ready(thread *candidate) {
    if (!candidate->is_elsewhere) {
        return can_run(candidate);
    }
    const seat *const shown = &tree.seats[candidate->seat];
    return shown->is_ready && !tree.members[shown->member].is_stopped;
}

/* Returns how many are left, and 0 only if it has woken a thread that waits for the rest. */
static unsigned leave_out_target(thread **candidates, unsigned count) {
    unsigned others = 0;
    for (unsigned i = 0; i < count; i++) {
        if (!candidates[i]->of_target) {
            candidates[others++] = candidates[i];
        }
    }
    return others > 0 || wake_settler(true) ? others : count;
}

static thread *choose_among_ready(thread *self, bool could_run) {
    static thread *candidates[MAX_THREADS];
    for (;;) {
        const bool spans_tree = tree_is_wide() && (!could_run || is_spinning(self) ||
                                                   concerns_other_processes(self->next.kind));
        if (spans_tree) {
            tree_refresh();
        }
        unsigned count = 0;
        bool some_spin = false;
        for (unsigned i = 0; i < (spans_tree ? tree.seat_count : sched.live_count); i++) {
            thread *const candidate =
                spans_tree ? thread_on_seat(tree.seats_by_id[i]) : sched.live[i];
            if (!is_ready(candidate)) {
                continue;
            }
            if (is_spinning(candidate)) {
                some_spin = true;
            } else {
                candidates[count++] = candidate;
            }
        }
        if (count > 0 && sched.target_lags && !fairness_rules() &&
            (count = leave_out_target(candidates, count)) == 0) {
            continue;
        }
        if (count > 0) {
            return decide_thread(self, candidates, count);
        }
        resolve_standstill(some_spin);
        could_run = false;
    }
}

static thread *choose(thread *self, bool could_run) {
    if (sched.options.whole_program && !could_run && !self->ended && !self->is_elsewhere) {
        pace_note_wait(self->next.kind);
    }
    thread *const successor = choose_among_ready(self, could_run);
    if (successor != self && could_run && !is_spinning(self) && !fairness_rules() &&
        (self->waiting == NULL || !self->waiting->may_wake_unasked)) {
        sched.record->figures.preemptions++;
        if (sched.tracing) {
            turns.observer->is_preempted(self, successor);
        }
    }
    return successor;
}

static bool keeps_turn(thread *self) {
    fairness_count_step(self);
    return self->waiting == NULL && fairness_rules() && !is_spinning(self);
}

const turn_policy search_policy = {.keeps_turn = keeps_turn,
                                   .choose = choose,
                                   .step_is_taken = contention_note_step,
                                   .note_change = fairness_note_change};

unsigned decide_value(thread *self, unsigned count) {
    self->decisions++;
    if (count < 2 || !may_depart() || fairness_rules()) {
        return 0;
    }
    const unsigned value = current->pick_value != NULL ? current->pick_value(self, count)
                                                       : rng_below(&random_source, count);
    if (value != 0) {
        record_departure(self, value);
    }
    return value;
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
