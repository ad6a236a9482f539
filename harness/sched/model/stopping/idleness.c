#include "harness/sched/model/stopping/idleness.h"

#include "base/random.h"
#include "harness/sched/model/processes/deaths.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/stopping/addressee.h"
#include "harness/sched/model/time/signal_timers.h"

#include <string.h>

enum { TIMES_UNTIL_WORN = 8 };

/* A program is idle once it has repeated itself past any of a horizon's three limits. */
typedef struct horizon {
    uint64_t effort;
    unsigned rests;
    unsigned rests_over_time;
    int64_t time_ns;
} horizon;

static const horizon brief = {40000, 50, 4, 5 * SECOND / 2};
/* Short of what counts as a hang. */
static const horizon distant = {2000000, 5000, 100, 600 * SECOND};

/* In real time. A client that takes longer has most likely no end. */
#define LONGEST_CLIENT (5 * SECOND)

static repetition *repeated(void) { return &sched.record->sweep.run.repeated; }

static bool is_beyond(const horizon *limit) {
    const repetition *const since = repeated();
    return sched.record->figures.effort - since->began_at_effort >= limit->effort ||
           since->rests >= limit->rests ||
           (since->rests >= limit->rests_over_time &&
            clock_read(false) - since->began_at >= limit->time_ns);
}

idleness idleness_so_far(void) {
    if (is_beyond(&distant) || sched.record->sweep.run.client_time_ns > LONGEST_CLIENT) {
        return IDLE_FOR_LONG;
    }
    /* What outlives the first process is not given long. */
    return !is_beyond(&brief)           ? NOT_IDLE
           : sched.record->tree.lingers ? IDLE_FOR_LONG
                                        : IDLE_BRIEFLY;
}

void idleness_interrupt(void) {
    repeated()->rests = 0;
    repeated()->began_at = clock_read(false);
}

void idleness_begin_anew(void) {
    memset(repeated()->times_taken, 0, sizeof repeated()->times_taken);
    repeated()->began_at_effort = sched.record->figures.effort;
    idleness_interrupt();
}

bool note_step_is_worn(const step *next) {
    uint8_t *const times =
        &repeated()->times_taken[hash_mix(next->kind, page_offset(next->site)) % KNOWN_STEPS];
    /* After an exec the effort may start again. */
    if (*times == 0 || sched.record->figures.effort < repeated()->began_at_effort) {
        repeated()->began_at_effort = sched.record->figures.effort;
        idleness_interrupt();
    }
    *times = (uint8_t)(*times + (*times <= TIMES_UNTIL_WORN));
    return *times > TIMES_UNTIL_WORN;
}

bool is_for_good(int64_t wait_ns) {
    return wait_ns > SECOND * 3600 * 24 * 365 || clock_read(false) + wait_ns >= end_of_lingering();
}

typedef struct waits {
    bool on_descriptor;
    bool on_outside;
    bool on_lock;
    bool heeds_signal;
} waits;

static void add_own_waits(void *parcel) {
    waits *const found = parcel;
    found->heeds_signal |= heeds_stop_signal();
    for (unsigned i = 0; i < sched.live_count; i++) {
        const blocker *const wait = sched.live[i]->waiting;
        const step_kind kind = sched.live[i]->next.kind;
        if (wait != NULL) {
            found->on_descriptor |=
                kind == STEP_POLL || kind == STEP_INPUT || kind == STEP_DESCRIPTOR;
            found->on_outside |= kind == STEP_SLEEP || (wait->on_kernel && kind != STEP_CHILD_WAIT);
            found->on_lock |= kind == STEP_LOCK || kind == STEP_OTHER_LOCK;
        }
    }
}

static waits all_waits(void) {
    waits found = {0};
    in_each_process(add_own_waits, &found, sizeof found);
    return found;
}

bool someone_awaits_descriptor(void) { return all_waits().on_descriptor; }

/* Threads that wait only for each other are stuck, and a signal that ended them would hide it. */
static bool is_deadlock(void) {
    const waits found = all_waits();
    return !found.on_outside && (found.on_lock || !found.heeds_signal);
}

/* The time until an alarm that would kill the program, which is its own watchdog. */
static int64_t time_to_live(void) {
    const struct itimerspec alarm = alarm_setting();
    const int64_t left = nanoseconds_of(&alarm.it_value);
    return left > 0 && fate_of_signal(SIGALRM) == SIGNAL_ACTS_ON_PROCESS ? left : FOREVER;
}

idleness idleness_at_rest(int64_t wait_ns) {
    const int64_t left = time_to_live();
    if (is_for_good(wait_ns) || wait_ns >= left) {
        return is_deadlock() ? NOT_IDLE : IDLE_FOR_LONG;
    }
    repeated()->rests++;
    const idleness idle = idleness_so_far();
    return idle == IDLE_BRIEFLY && left != FOREVER ? IDLE_FOR_LONG : idle;
}
