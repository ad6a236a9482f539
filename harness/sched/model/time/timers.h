/* Timers on the virtual clock. What one does when it runs out is up to its kind. */
#ifndef HARNESS_SCHED_MODEL_TIME_TIMERS_H
#define HARNESS_SCHED_MODEL_TIME_TIMERS_H

#include "harness/sched/model/kernel.h"

#include <signal.h>

typedef struct timer timer;

typedef struct timer_kind {
    /* It has run out this many times. False if it is not to be told again until it is resumed. */
    bool (*expire)(timer *due, int64_t count);
    bool survives_fork;
} timer_kind;

struct timer {
    const timer_kind *kind;
    int id; /* among those of its kind */
    clockid_t clock;
    deadline due;
    int64_t interval;
    bool is_paused;
    int64_t rang_at;  /* the expiry that `expire` is called for */
    unsigned setting; /* for a timer descriptor, which processes may share: how often it was set */
    int descriptor;   /* for a timer descriptor: any that stands for it */
    struct sigevent event; /* for a POSIX timer, as are the next two */
    int64_t missed;        /* expiries before the one whose signal is pending */
    int64_t overrun;       /* of the signal that was taken last */
};

extern const timer_source virtual_timers;

/* Walks all timers, and ends with NULL. */
timer *timer_at(unsigned index);
timer *timer_add(const timer_kind *kind, int id, clockid_t clock);
timer *timer_find(const timer_kind *kind, int id);
void timer_remove(timer *removed);
/* In a child of fork. */
void timers_note_fork(void);
struct itimerspec timer_setting(timer *asked);
/* False if the setting is not valid. */
bool timer_set(timer *changed, bool is_absolute, const struct itimerspec *setting,
               struct itimerspec *before);
/* As ON_REAL_CLOCK, for a timer of the kernel's. Its clock is told by how late the time is. */
#define SETTING_ON_REAL_CLOCK(is_absolute, setting) \
    setting_on_real_clock(is_absolute, setting, &(struct itimerspec){.it_value.tv_sec = 0})
const struct itimerspec *setting_on_real_clock(bool is_absolute, const struct itimerspec *setting,
                                               struct itimerspec *room);
/* Returns how often it ran out while it was paused. */
int64_t timer_resume(timer *paused);

#endif
