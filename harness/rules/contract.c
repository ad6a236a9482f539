#include "harness/rules/contract.h"

#include "harness/rules/scenario_run.h"
#include "harness/rules/target.h"
#include "harness/sched/real.h"

#include <stdio.h>

/* A call that was only preempted ends in no time. One that blocks may wait for this very call. */
#define PATIENCE LC_MS

static unsigned place_of(const char *operation) {
    return (unsigned)__builtin_ctz(operations_named(operation));
}

void contract_adopt(contract_party *party) { party->owner = lc_thread_number(); }

bool contract_is_for_owner(const char *operation) {
    return (current_target.forbidden.from_others & operations_named(operation)) != 0;
}

bool contract_forbids_overlap(const char *operation, const char *other) {
    return (current_target.forbidden.during[place_of(operation)] & operations_named(other)) != 0;
}

static operation_set calls_under_way(const contract_party *party) {
    operation_set set = 0;
    for (unsigned i = 0; i < MAX_OPERATIONS; i++) {
        set |= party->under_way[i] > 0 ? 1U << i : 0;
    }
    return set;
}

static contract_answer answer_to(const contract_party *party, unsigned place) {
    const call_relations *const forbidden = &current_target.forbidden;
    const bool is_stranger = lc_thread_number() != party->owner;
    if ((forbidden->after[place] & party->begun) != 0 ||
        (is_stranger && (forbidden->from_others >> place & 1) != 0)) {
        return CONTRACT_FORBIDS;
    }
    return (forbidden->during[place] & calls_under_way(party)) != 0 ? CONTRACT_DELAYS
                                                                    : CONTRACT_ALLOWS;
}

contract_answer contract_ask(contract_party *party, const char *operation) {
    raw_lock(&party->lock);
    const contract_answer answer = answer_to(party, place_of(operation));
    raw_unlock(&party->lock);
    return answer;
}

/* Other instances note their calls there too, and an exchange is what helgrind takes for atomic. */
static void note(operation_set *set,
                 operation_set more) { /* NOLINT(readability-non-const-parameter) */
    if (more != 0) {
        __atomic_fetch_or(set, more, __ATOMIC_RELAXED);
    }
}

static void begin_call(contract_party *party, unsigned place) {
    call_relations *const made = scenario_calls_made();
    const operation_set others = calls_under_way(party);
    note(&made->during[place], others);
    for (operation_set left = others; left != 0; left &= left - 1) {
        note(&made->during[__builtin_ctz(left)], 1U << place);
    }
    note(&made->after[place], party->begun);
    note(&made->from_others, lc_thread_number() != party->owner ? 1U << place : 0);
    party->begun |= 1U << place;
    party->under_way[place]++;
}

static contract_answer try_to_enter(contract_party *party, unsigned place) {
    raw_lock(&party->lock);
    const contract_answer answer = answer_to(party, place);
    if (answer == CONTRACT_ALLOWS) {
        begin_call(party, place);
    }
    raw_unlock(&party->lock);
    return answer;
}

void contract_enter(contract_party *party, const char *operation) {
    const unsigned place = place_of(operation);
    for (;;) {
        const int ended = lc_count(&party->ended);
        const contract_answer answer = try_to_enter(party, place);
        if (answer == CONTRACT_ALLOWS) {
            break;
        }
        if (answer == CONTRACT_FORBIDS || !lc_await_for(&party->ended, ended + 1, PATIENCE)) {
            char reason[REASON_SIZE];
            snprintf(reason, sizeof reason, "it takes a call of %s that .forbids rules out",
                     operation);
            lc_give_up(reason);
        }
    }
    /* A real caller would keep the calls apart with a lock. */
    if (current_target.forbidden.during[place] != 0) {
        lc_acquire(party);
    }
}

void contract_leave(contract_party *party, const char *operation) {
    const unsigned place = place_of(operation);
    const bool is_awaited = current_target.forbidden.during[place] != 0;
    if (is_awaited) {
        lc_release(party);
    }
    raw_lock(&party->lock);
    party->under_way[place]--;
    raw_unlock(&party->lock);
    if (is_awaited) {
        lc_add(&party->ended, 1);
    }
}
