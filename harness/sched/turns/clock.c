#include "harness/sched/turns/clock.h"

#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/turn.h"

/* Both are arbitrary. The monotonic clock stays far from zero, as on a machine that has been up. */
#define BOOT_TIME (100000 * SECOND)
#define WALL_OFFSET (INT64_C(1700000000) * SECOND)

/* Linux's default. A scenario judges lateness, so its waits overrun by a nanosecond only. */
#define TIMER_SLACK (50 * MICROSECOND)

/* The watchdog of the OS scheduler would not outlast a wait of this length. */
#define LONG_WAIT (2 * SECOND)

enum { MAX_SOURCES = 6 };

static const timer_source *sources[MAX_SOURCES];
static unsigned source_count;

TREE_WIDE static int64_t now = BOOT_TIME;
TREE_WIDE static int64_t wall_offset = WALL_OFFSET;
TREE_WIDE static int64_t run_began;
static int64_t offsets_after_leaving[2]; /* monotonic and wall */
static int64_t overrun;
TREE_WIDE static bool exact;
TREE_WIDE static bool jumped;

void clock_add_source(const timer_source *source) { sources[source_count++] = source; }

void clock_start_wall_at(int64_t epoch_s) {
    wall_offset = epoch_s != 0 ? epoch_s * SECOND - now : wall_offset;
}

/* Time never goes back, since a target may remember it. Runs start on a whole second. */
void clock_begin(void) {
    now = (now + SECOND - 1) / SECOND * SECOND;
    run_began = sched_now();
    exact = sched.options.controlled;
    jumped = false;
}

int64_t clock_read(bool wall) { return wall ? now + wall_offset : now; }

int64_t sched_now(void) { return sched.options.controlled ? now : raw_clock(CLOCK_MONOTONIC); }

int64_t clock_elapsed(void) { return sched.options.controlled ? now - run_began : 0; }

void clock_advance(int64_t to, bool is_exact) {
    now = to > now ? to : now;
    exact = exact && is_exact;
    for (unsigned i = 0; i < source_count; i++) {
        sources[i]->fire();
    }
}

void clock_shift_wall(int64_t by_ns) {
    wall_offset += by_ns;
    exact = false;
    jumped = true;
    EACH_MEMBER(each) { each->stands.wakes_at = 0; }
}

bool sched_time_is_exact(void) { return exact; }

bool sched_clock_jumped(void) { return jumped; }

bool is_wall_clock(clockid_t clock) {
    return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI ||
           clock == CLOCK_REALTIME_ALARM;
}

bool is_valid_time(const struct timespec *time) {
    return time->tv_nsec >= 0 && time->tv_nsec < SECOND;
}

bool is_valid_duration(const struct timespec *time) {
    return is_valid_time(time) && time->tv_sec >= 0;
}

struct timespec timespec_from(struct timeval time) {
    const bool is_valid = time.tv_usec >= 0 && time.tv_usec < SECOND / MICROSECOND;
    return (struct timespec){time.tv_sec, is_valid ? time.tv_usec * MICROSECOND : -1};
}

bool is_clock_for_waits(clockid_t clock) {
    return clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC;
}

int64_t nanoseconds_of(const struct timespec *time) {
    if (time->tv_sec < 0) {
        return 0;
    }
    return time->tv_sec >= FOREVER / SECOND - 1 ? FOREVER : time->tv_sec * SECOND + time->tv_nsec;
}

deadline deadline_after(int64_t duration_ns) {
    return duration_ns >= FOREVER - now ? NO_DEADLINE : (deadline){.at = now + duration_ns};
}

deadline deadline_at(clockid_t clock, const struct timespec *time) {
    if (time == NULL) {
        return NO_DEADLINE;
    }
    return (deadline){.at = nanoseconds_of(time), .on_wall_clock = is_wall_clock(clock)};
}

int64_t expiry_of(deadline until) {
    return until.on_wall_clock && until.at != FOREVER ? until.at - wall_offset : until.at;
}

int64_t next_own_expiry(bool of_target_only) {
    int64_t earliest = FOREVER;
    for (unsigned i = 0; i < source_count; i++) {
        const int64_t expiry = sources[i]->next_expiry();
        earliest = expiry < earliest ? expiry : earliest;
    }
    for (unsigned i = 0; i < sched.live_count; i++) {
        const thread *const waiter = sched.live[i];
        if (waiter->waiting == NULL || (of_target_only && !is_target_code(waiter->next.site))) {
            continue;
        }
        const int64_t expiry = expiry_of(waiter->waiting->until);
        earliest = expiry > now && expiry < earliest ? expiry : earliest;
    }
    return earliest;
}

int64_t next_expiry(bool of_target_only) {
    int64_t earliest = next_own_expiry(of_target_only);
    for (member *each = tree_is_wide() ? next_member(NULL) : NULL; each != NULL;
         each = next_member(each)) {
        const int64_t expiry = each->stands.wakes_at;
        if (each != own_member && !each->is_stopped && expiry > now && expiry < earliest) {
            earliest = expiry;
        }
    }
    return earliest;
}

int64_t wakeup_for(int64_t expiry) {
    if (sched.options.whole_program) {
        return expiry + TIMER_SLACK;
    }
    int64_t latest = expiry;
    for (unsigned i = 0; i < sched.live_count; i++) {
        const blocker *const wait = sched.live[i]->waiting;
        const int64_t other = wait != NULL ? expiry_of(wait->until) : FOREVER;
        latest = other > latest && other <= expiry + MICROSECOND ? other : latest;
    }
    overrun += latest + 1 - expiry;
    return latest + 1;
}

void clock_tick(void) {
    overrun++;
    clock_advance(now + 1, true);
}

int64_t sched_overrun(void) { return overrun; }

void clock_leave(void) {
    offsets_after_leaving[false] = clock_read(false) - raw_clock(CLOCK_MONOTONIC);
    offsets_after_leaving[true] = clock_read(true) - raw_clock(CLOCK_REALTIME);
}

int64_t clock_offset(clockid_t clock) {
    const bool is_processor_time =
        clock < 0 || clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID;
    return is_processor_time ? 0 : offsets_after_leaving[is_wall_clock(clock)];
}

const struct timespec *on_real_clock(clockid_t clock, const struct timespec *time,
                                     struct timespec *room) {
    if (clock_offset(clock) == 0 || time == NULL || !is_valid_duration(time) ||
        nanoseconds_of(time) == 0 || nanoseconds_of(time) > FOREVER / 2) {
        return time;
    }
    const int64_t shifted = nanoseconds_of(time) - clock_offset(clock);
    *room = timespec_of(shifted > 0 ? shifted : 1);
    return room;
}

int64_t real_time_until(clockid_t clock, const struct timespec *time) {
    const int64_t at = time == NULL ? FOREVER : nanoseconds_of(time);
    return at == FOREVER ? FOREVER : at - raw_clock(clock);
}

int timed_wait_begins(int64_t duration_ns) {
    if (this_thread == NULL || duration_ns == FOREVER) {
        return 0;
    }
    const bool is_long = duration_ns > LONG_WAIT;
    atomic_fetch_add(&sched.record->timed_waits, 1);
    atomic_fetch_add(&sched.record->long_waits, is_long);
    return 1 + is_long;
}

void timed_wait_ends(const int *weight) {
    if (*weight > 0 && this_thread != NULL) {
        atomic_fetch_sub(&sched.record->timed_waits, 1);
        atomic_fetch_sub(&sched.record->long_waits, *weight - 1);
    }
}
