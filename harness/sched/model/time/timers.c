#include "harness/sched/model/time/timers.h"

enum { MAX_TIMERS = 1024 };

static timer timers[MAX_TIMERS];
static unsigned timer_count;

timer *timer_at(unsigned index) { return index < timer_count ? &timers[index] : NULL; }

timer *timer_add(const timer_kind *kind, int id, clockid_t clock) {
    if (timer_count == MAX_TIMERS) {
        refuse_call("more than 1,024 timers at once");
    }
    timers[timer_count] = (timer){.kind = kind, .id = id, .clock = clock, .due = NO_DEADLINE};
    return &timers[timer_count++];
}

timer *timer_find(const timer_kind *kind, int id) {
    for (timer *each = timers; each < timers + timer_count; each++) {
        if (each->kind == kind && each->id == id) {
            return each;
        }
    }
    return NULL;
}

void timer_remove(timer *removed) { *removed = timers[--timer_count]; }

void timers_note_fork(void) {
    for (unsigned i = timer_count; i-- > 0;) {
        if (!timers[i].kind->survives_fork) {
            timer_remove(&timers[i]);
        }
    }
}

/* Moves it past the present, and returns how often it ran out on the way. */
static int64_t catch_up(timer *behind) {
    if (behind->due.at == FOREVER || expiry_of(behind->due) > clock_read(false)) {
        return 0;
    }
    const int64_t late = clock_read(false) - expiry_of(behind->due);
    const int64_t count = behind->interval > 0 ? late / behind->interval + 1 : 1;
    const bool repeats = behind->interval > 0 && behind->interval < FOREVER - behind->due.at - late;
    behind->due.at = repeats ? behind->due.at + count * behind->interval : FOREVER;
    return count;
}

static int64_t next_timer_expiry(void) {
    int64_t earliest = FOREVER;
    for (const timer *each = timers; each < timers + timer_count; each++) {
        const int64_t expiry = each->is_paused ? FOREVER : expiry_of(each->due);
        earliest = expiry < earliest ? expiry : earliest;
    }
    return earliest;
}

/* In the order of their times, which is the order in which their signals are queued. */
static void fire_timers(void) {
    for (int64_t expiry = next_timer_expiry(); expiry <= clock_read(false);
         expiry = next_timer_expiry()) {
        timer *due = timers;
        while (due->is_paused || expiry_of(due->due) != expiry) {
            due++;
        }
        due->rang_at = expiry;
        const int64_t count = catch_up(due);
        due->is_paused = !due->kind->expire(due, count);
    }
}

const timer_source virtual_timers = {next_timer_expiry, fire_timers};

struct itimerspec timer_setting(timer *asked) {
    timer ahead = *asked;
    catch_up(&ahead);
    const int64_t left = ahead.due.at == FOREVER ? 0 : expiry_of(ahead.due) - clock_read(false);
    return (struct itimerspec){.it_interval = timespec_of(ahead.interval),
                               .it_value = timespec_of(left)};
}

bool timer_set(timer *changed, bool is_absolute, const struct itimerspec *setting,
               struct itimerspec *before) {
    if (!is_valid_duration(&setting->it_value) || !is_valid_duration(&setting->it_interval)) {
        return false;
    }
    const struct itimerspec wanted = *setting;
    if (before != NULL) {
        *before = timer_setting(changed);
    }
    const int64_t value = nanoseconds_of(&wanted.it_value);
    changed->interval = nanoseconds_of(&wanted.it_interval);
    changed->due = value == 0    ? NO_DEADLINE
                   : is_absolute ? deadline_at(changed->clock, &wanted.it_value)
                                 : deadline_after(value);
    changed->is_paused = false;
    fire_timers();
    return true;
}

const struct itimerspec *setting_on_real_clock(bool is_absolute, const struct itimerspec *setting,
                                               struct itimerspec *room) {
    if (!is_absolute || setting == NULL || clock_offset(CLOCK_REALTIME) == 0) {
        return setting;
    }
    const int64_t at = nanoseconds_of(&setting->it_value);
    const clockid_t clock = at > clock_read(true) / 2    ? CLOCK_REALTIME
                            : at > clock_read(false) / 2 ? CLOCK_MONOTONIC
                                                         : CLOCK_PROCESS_CPUTIME_ID;
    *room = (struct itimerspec){setting->it_interval, *ON_REAL_CLOCK(clock, &setting->it_value)};
    return room;
}

int64_t timer_resume(timer *paused) {
    paused->is_paused = false;
    return catch_up(paused);
}
