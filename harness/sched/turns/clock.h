/* Virtual time, and deadlines on it. */
#ifndef HARNESS_SCHED_TURNS_CLOCK_H
#define HARNESS_SCHED_TURNS_CLOCK_H

#include "harness/sched/scheduler.h"

#include <sys/time.h>
#include <time.h>

typedef struct deadline {
    int64_t at; /* FOREVER if there is none */
    bool on_wall_clock;
} deadline;

#define NO_DEADLINE ((deadline){.at = FOREVER})

/* Something that acts at a time of its own, while no thread waits for that time. */
typedef struct timer_source {
    int64_t (*next_expiry)(void);
    void (*fire)(void); /* those that are due */
} timer_source;

void clock_add_source(const timer_source *source);

/* A start of 0 is a fixed day. */
void clock_start_wall_at(int64_t epoch_s);
void clock_begin(void);
int64_t clock_read(bool wall);
int64_t clock_elapsed(void);
void clock_advance(int64_t to, bool exact);
void clock_shift_wall(int64_t by_ns);
bool is_wall_clock(clockid_t clock);
int64_t nanoseconds_of(const struct timespec *time);
bool is_valid_time(const struct timespec *time);
/* The kernel also refuses negative seconds. */
bool is_valid_duration(const struct timespec *time);
/* One that is not valid stays so. */
struct timespec timespec_from(struct timeval time);
/* Whether libc's locks take a deadline on it. */
bool is_clock_for_waits(clockid_t clock);
deadline deadline_after(int64_t duration_ns);
/* A NULL time is no deadline. */
deadline deadline_at(clockid_t clock, const struct timespec *time);
/* On the monotonic clock. */
int64_t expiry_of(deadline until);
/* In this process, and in any. */
int64_t next_own_expiry(bool of_target_only);
int64_t next_expiry(bool of_target_only);
/* Adds a nanosecond, since no two readings of a real clock are equal. */
void clock_tick(void);
/* When a wait for that expiry ends. No real one ends on the dot, and close ones end together. */
int64_t wakeup_for(int64_t expiry);
/* In a child of the target: its clocks go on from the virtual ones, at the real pace. */
void clock_leave(void);
/* What a process that has left adds to a real clock. */
int64_t clock_offset(clockid_t clock);
/* A deadline that may be NULL, as it is to be handed to libc or the kernel. */
#define ON_REAL_CLOCK(clock, time) on_real_clock(clock, time, &(struct timespec){0})
const struct timespec *on_real_clock(clockid_t clock, const struct timespec *time,
                                     struct timespec *room);
/* On the OS scheduler, tells the watchdog of a timeout until the end of the block. */
#define WATCHDOG_AWAITS(duration_ns)                                         \
    __attribute__((cleanup(timed_wait_ends), unused)) const int timed_wait = \
        timed_wait_begins(duration_ns)
int timed_wait_begins(int64_t duration_ns);
void timed_wait_ends(const int *weight);
int64_t real_time_until(clockid_t clock, const struct timespec *time);

#endif
