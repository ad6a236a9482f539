#include "harness/sched/search/fairness.h"

#include "base/random.h"
#include "harness/sched/search/pace.h"
#include "harness/sched/search/spin_end.h"
#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/turn.h"

#include <string.h>

enum {
    SPIN_ALLOWANCE = 24,
    YIELD_WEIGHT = 8,
    MAX_ALLOWANCE_DOUBLINGS = 9,
    ROUNDS_PER_DOUBLING = 6,
    TIMELESS_ROUNDS = 4, /* so that a brief spin leaves time exact */
    FAIR_AFTER_STEPS = 20000,
    FAIR_AFTER_CHOICES = 30000,
    EXACT_TIMEOUTS = 600,
    /* A program may nap this often on purpose, beside a timeout that must not be hurried. */
    EXACT_PROGRAM_TIMEOUTS = 100000,
    EXACT_ROUND_TIMEOUTS = 100,
    HANG_TIMEOUTS = 12000,
    HANG_STEPS = 3000000,
    LIMIT_STEPS = 60000000,
    FORCED_SWITCH_STEPS = 50000,
    /* A program may rightly go long between the few events that show its progress. */
    PROGRAM_PATIENCE = 10,
    FOOTPRINT_BITS = 8192,
    RECENT_SITES = 32
};

#define HANG_TIME (3600 * SECOND)
#define LONGEST_TICK (5 * SECOND)
#define LONGEST_OVERSLEEP (60 * SECOND)

TREE_WIDE static struct {
    uint64_t steps;
    uint64_t timeouts;
    uint64_t round_timeouts; /* those of them that passed while threads spun */
    int64_t began;
    bool sped_up;
    bool shows_waiting; /* it yields, sleeps or reads the clock */
    bool shows_work;    /* it writes, or computes without calls */
    /* Code that keeps touching new memory is at work, not stuck. */
    unsigned footprint_size;
    uint8_t footprint[FOOTPRINT_BITS / 8];
} since_progress;

/* Steps that repeat an earlier one while nothing has changed mark a thread as spinning. */
typedef struct spinner {
    uint64_t futile_steps;
    uint64_t futile_epoch;
} spinner;

typedef struct recent_step {
    const void *object;
    uint32_t stamp;
} recent_step;

TREE_WIDE static spinner spinners[MAX_THREADS];
static recent_step recent_steps[MAX_THREADS][RECENT_SITES];
static const surroundings *world;
static uint64_t target_steps;
TREE_WIDE static uint64_t epoch = 1;
TREE_WIDE static unsigned rounds;
TREE_WIDE static int64_t time_spun;

static uint64_t scaled(uint64_t limit) {
    return sched.options.whole_program ? limit * PROGRAM_PATIENCE : limit;
}

static bool is_past_exploring(void) {
    return sched.record->figures.choices > scaled(FAIR_AFTER_CHOICES);
}

static bool in_fair_phase(void) {
    return since_progress.steps > scaled(FAIR_AFTER_STEPS) || is_past_exploring();
}

bool fairness_rules(void) { return rounds > TIMELESS_ROUNDS || in_fair_phase(); }

bool is_marking_time(void) { return fairness_rules() || since_progress.timeouts > 4; }

static void forget_footprint(void) {
    if (since_progress.footprint_size > 0) {
        memset(since_progress.footprint, 0, sizeof since_progress.footprint);
    }
    since_progress.footprint_size = 0;
    since_progress.shows_waiting = false;
    since_progress.shows_work = false;
}

static void end_streak(void) {
    rounds = 0;
    time_spun = 0;
    pace_end_streak();
    epoch++;
}

void sched_progress(void) {
    if (this_thread == NULL) {
        return;
    }
    atomic_fetch_add_explicit(&sched.record->heartbeat, 1, memory_order_relaxed);
    if (!sched.options.controlled) {
        return;
    }
    since_progress.steps = 0;
    since_progress.timeouts = since_progress.round_timeouts = 0;
    since_progress.began = clock_read(false);
    since_progress.sped_up = false;
    forget_footprint();
    if (!is_past_exploring()) {
        end_streak();
    }
}

void fairness_prepare(const surroundings *given) { world = given; }

void fairness_add_thread(const thread *added) {
    spinners[added->seat] = (spinner){0};
    if (!added->is_elsewhere) {
        memset(recent_steps[added->slot], 0, sizeof recent_steps[0]);
    }
}

void fairness_begin(void) {
    target_steps = 0;
    sched_progress();
}

uint64_t sched_target_steps(void) { return target_steps; }

void fairness_note_change(void) {
    if (!in_fair_phase()) {
        epoch++;
    }
}

/* Even turns could stop a loop at the same place each time, such as where it holds a spin lock. */
static uint64_t unevenness(const thread *candidate) {
    return rounds > 0 ? hash_mix(rounds, candidate->id) % (2ULL * SPIN_ALLOWANCE) : 0;
}

bool is_spinning(const thread *candidate) {
    const unsigned doublings = rounds / ROUNDS_PER_DOUBLING;
    const bool has_had_its_steps = since_progress.steps > scaled(HANG_STEPS);
    const uint64_t allowance = (uint64_t)SPIN_ALLOWANCE
                               << (has_had_its_steps                     ? 4
                                   : doublings < MAX_ALLOWANCE_DOUBLINGS ? doublings
                                                                         : MAX_ALLOWANCE_DOUBLINGS);
    const spinner *const state = &spinners[candidate->seat];
    return state->futile_epoch == epoch && state->futile_steps >= allowance &&
           state->futile_steps >= allowance + unevenness(candidate);
}

static void add_futile_steps(thread *self, uint64_t count) {
    spinner *const state = &spinners[self->seat];
    if (state->futile_epoch != epoch) {
        state->futile_epoch = epoch;
        state->futile_steps = 0;
    }
    state->futile_steps += count;
}

static bool repeats_itself(thread *self) {
    const uint32_t offset = page_offset(self->next.site);
    const uint32_t stamp = (uint32_t)epoch << 12 | offset;
    const uint32_t slot = (offset * 2654435761U >> 16) % RECENT_SITES;
    recent_step *const recent = &recent_steps[self->slot][slot];
    const bool repeats = recent->stamp == stamp && recent->object == self->next.object;
    *recent = (recent_step){self->next.object, stamp};
    return repeats;
}

static void note_footprint(const step *next) {
    const uint64_t bit = hash_mix(0, (uintptr_t)next->object) % FOOTPRINT_BITS;
    const uint8_t mask = (uint8_t)(1U << bit % 8);
    if ((since_progress.footprint[bit / 8] & mask) == 0) {
        since_progress.footprint[bit / 8] |= mask;
        since_progress.footprint_size++;
    }
    const step_kind kind = next->kind;
    since_progress.shows_waiting |= kind == STEP_YIELD || kind == STEP_SLEEP;
    /* A program has no scenario to report progress, so any step that could be work may be some. */
    since_progress.shows_work |= sched.options.whole_program && kind != STEP_READ &&
                                 kind != STEP_ATOMIC_READ && kind != STEP_CLOCK &&
                                 kind != STEP_RESUME;
}

void fairness_count_step(thread *self) {
    sched_record *const record = sched.record;
    record->figures.steps++;
    record->figures.effort++;
    atomic_store_explicit(&record->heartbeat,
                          atomic_load_explicit(&record->heartbeat, memory_order_relaxed) + 1,
                          memory_order_relaxed);
    target_steps += self->of_target;
    spin_end_note_step(self);
    if (++since_progress.steps > scaled(HANG_STEPS) / 2) {
        note_footprint(&self->next);
    }
    const bool yields = self->next.kind == STEP_YIELD;
    const bool repeats = yields || repeats_itself(self);
    if (repeats || in_fair_phase()) {
        add_futile_steps(self, yields ? YIELD_WEIGHT : 1);
    }
    if (sched.options.whole_program) {
        pace_note_step(self->next.kind, repeats);
    }
}

void fairness_note_forced_switch(thread *self, bool proven_spin, int64_t computed_ns) {
    if (sched.options.whole_program) {
        pace_note_forced_switch(proven_spin, computed_ns);
    }
    since_progress.steps += scaled(FORCED_SWITCH_STEPS);
    sched.record->figures.effort += FORCED_SWITCH_STEPS;
    target_steps += self->of_target ? FORCED_SWITCH_STEPS : 0;
    if (!proven_spin) {
        since_progress.footprint_size = FOOTPRINT_BITS;
    }
    add_futile_steps(self, UINT32_MAX);
}

bool wake_settler(bool some_spin) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        blocker *const wait = sched.live[i]->waiting;
        if (wait != NULL && wait->for_rest && !wait->woken && !(some_spin && wait->outwaits_spin)) {
            wait->woken = true;
            return true;
        }
    }
    return false;
}

static int64_t time_without_progress(void) { return clock_read(false) - since_progress.began; }

static int64_t clamp(int64_t value, int64_t least, int64_t most) {
    return value < least ? least : value > most ? most : value;
}

/* Timers may fire late. Letting them is how an hour of polling every millisecond stays cheap. */
static int64_t with_oversleep(int64_t expiry) {
    if (++since_progress.timeouts <=
        (sched.options.whole_program ? EXACT_PROGRAM_TIMEOUTS : EXACT_TIMEOUTS)) {
        return expiry;
    }
    const int64_t late =
        clock_read(false) + clamp(time_without_progress() / 32, 0, LONGEST_OVERSLEEP);
    return late > expiry ? late : expiry;
}

static void check_for_livelock(void) {
    if (since_progress.steps > scaled(HANG_STEPS) && time_without_progress() > HANG_TIME) {
        const bool at_work = since_progress.footprint_size > FOOTPRINT_BITS / 4 ||
                             (since_progress.shows_work && !since_progress.shows_waiting);
        if (!at_work) {
            world->stop_hung("threads spin for ever and nothing else happens");
        }
    }
    if (since_progress.steps > LIMIT_STEPS || sched.record->figures.steps > 4ULL * LIMIT_STEPS) {
        world->stop_endless(LIMIT_STEPS / 1000000);
    }
}

static void speed_time_up(void) {
    const round_pace pace =
        sched.options.whole_program
            ? pace_end_round(since_progress.steps)
            : (round_pace){time_spun / 2 > MICROSECOND ? time_spun / 2 : MICROSECOND, true};
    const bool hurried = since_progress.steps > scaled(HANG_STEPS) && pace.is_idle;
    const int64_t tick = clamp(
        pace.tick, 0, hurried && time_without_progress() <= HANG_TIME ? HANG_TIME : LONGEST_TICK);
    if (tick == 0) {
        return;
    }
    const int64_t expiry = next_expiry(false);
    const int64_t now = clock_read(false);
    int64_t to = now + tick;
    if (expiry > now && expiry < to && !hurried) {
        to = with_oversleep(expiry);
        /* Or a thread that takes very short naps would hold the clock back. */
        if (++since_progress.round_timeouts > EXACT_ROUND_TIMEOUTS && to < now + tick / 8) {
            to = now + tick / 8;
        }
    }
    time_spun += tick < HANG_TIME - time_spun ? tick : 0;
    since_progress.sped_up = true;
    clock_advance(to, false);
}

static void start_round(void) {
    /* The time that this round skips is time in which they would have spun. */
    for (unsigned i = 0; i < sched.live_count; i++) {
        target_steps +=
            sched.live[i]->of_target && is_spinning(sched.live[i]) && can_run(sched.live[i]);
    }
    rounds++;
    epoch++;
    if (rounds >= TIMELESS_ROUNDS && wake_settler(true)) {
        return;
    }
    world->look_again();
    if (rounds <= TIMELESS_ROUNDS) {
        return;
    }
    check_for_livelock();
    if (!world->keeps_real_pace()) {
        speed_time_up();
    }
}

static void let_time_pass(void) {
    const int64_t expiry = next_expiry(false);
    const int64_t wait = expiry == FOREVER ? FOREVER : expiry - clock_read(false);
    if (world->woke_a_thread(wait)) {
        return;
    }
    /* A program may sleep for as long as it likes, but a year stands for no timeout at all. */
    if (wait > (sched.options.whole_program ? HANG_TIME * 24 * 365 : 24 * HANG_TIME)) {
        world->stop_hung("every thread is blocked and none can wake another");
    }
    const uint64_t enough_timeouts = since_progress.sped_up ? scaled(HANG_TIMEOUTS) : scaled(100);
    if (time_without_progress() > HANG_TIME && since_progress.timeouts >= enough_timeouts) {
        world->stop_hung("threads wake only on timers, and for over an hour nothing came of it");
    }
    const int64_t to = with_oversleep(expiry);
    since_progress.sped_up |= to != expiry;
    clock_advance(wakeup_for(to), to == expiry);
    end_streak();
}

void resolve_standstill(bool some_spin) {
    if (some_spin) {
        start_round();
        return;
    }
    /* Writes that no interposer saw, such as those of stdio, may have made a descriptor ready. */
    world->look_again();
    if (!any_can_run() && !wake_settler(false)) {
        let_time_pass();
    }
}
