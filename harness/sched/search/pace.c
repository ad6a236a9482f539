#include "harness/sched/search/pace.h"

#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/clock.h"

/* In nanoseconds. */
enum {
    ACCESS = 5,
    ATOMIC_UPDATE = 20,
    CALL = 100,
    SYSTEM_CALL = 1000,
    WAKEUP = 10000,
    NEW_PROCESS = 100000
};

enum {
    IDLE_STEPS_PER_DOUBLING = 16000,
    STEPS_PER_DOUBLING = 4000000,
    MOST_DOUBLINGS = 24,
    PROVEN_SPIN_STEPS = 10 * IDLE_STEPS_PER_DOUBLING
};

TREE_WIDE static struct {
    int64_t cost;
    uint64_t steps;
    uint64_t work; /* steps that do more than look again */
} this_round;

TREE_WIDE static uint64_t idle_steps; /* in the latest rounds */

static void spend(int64_t duration_ns) {
    this_round.cost += duration_ns;
    clock_advance(clock_read(false) + duration_ns, true);
}

static int64_t cost_of(step_kind kind) {
    if (kind == STEP_FORK || kind == STEP_EXEC) {
        return NEW_PROCESS;
    }
    if (kind == STEP_KILL || kind == STEP_CREATE) {
        return WAKEUP;
    }
    if (kind == STEP_YIELD || kind == STEP_POLL || kind == STEP_INPUT || kind == STEP_OUTPUT) {
        return SYSTEM_CALL;
    }
    return kind == STEP_ATOMIC_WRITE                         ? ATOMIC_UPDATE
           : kind <= STEP_ATOMIC_READ || kind == STEP_RESUME ? ACCESS
                                                             : CALL;
}

static bool only_looks(step_kind kind) {
    return kind == STEP_READ || kind == STEP_ATOMIC_READ || kind == STEP_CLOCK ||
           kind == STEP_RESUME || kind == STEP_YIELD || kind == STEP_SLEEP ||
           kind == STEP_TRY_LOCK || kind == STEP_POLL || kind == STEP_SYSTEM_CALL;
}

void pace_note_step(step_kind kind, bool repeats) {
    this_round.steps++;
    this_round.work += !repeats || !only_looks(kind);
    spend(cost_of(kind));
}

/* The search itself makes threads meet at mutexes far more often than they would. */
void pace_note_wait(step_kind kind) {
    if (kind != STEP_LOCK && kind != STEP_OTHER_LOCK && kind != STEP_SLEEP) {
        spend(WAKEUP);
    }
}

void pace_note_forced_switch(bool proven_spin, int64_t computed_ns) {
    this_round.steps += PROVEN_SPIN_STEPS;
    this_round.work += proven_spin ? 0 : PROVEN_SPIN_STEPS;
    this_round.cost += proven_spin ? MILLISECOND : 0;
    clock_advance(clock_read(false) + computed_ns, true);
}

round_pace pace_end_round(uint64_t steps_without_progress) {
    const bool is_idle = this_round.work * 8 < this_round.steps;
    idle_steps = is_idle ? idle_steps + this_round.steps : 0;
    const uint64_t doublings =
        idle_steps / IDLE_STEPS_PER_DOUBLING + steps_without_progress / STEPS_PER_DOUBLING;
    const int64_t cost = this_round.cost < SECOND ? this_round.cost : SECOND;
    this_round.cost = 0;
    this_round.steps = this_round.work = 0;
    return (round_pace){
        .tick = (cost << (doublings < MOST_DOUBLINGS ? doublings : MOST_DOUBLINGS)) - cost,
        .is_idle = is_idle};
}

void pace_end_streak(void) {
    this_round.cost = 0;
    this_round.steps = this_round.work = idle_steps = 0;
}
