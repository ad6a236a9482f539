/*
 * A correct timer service, made of small steps. Every step is a weak symbol, so a broken service
 * defines just the one that it gets wrong.
 */
#ifndef BROKEN_TIMER_KIT_H
#define BROKEN_TIMER_KIT_H

#include <lastcall/timer.h>

#include <pthread.h>
#include <time.h>

#define KIT_STEP __attribute__((weak))

enum { KIT_MOST_THREADS = 2 };

/* It lives in the timer's data. */
typedef struct kit_entry {
    struct kit_entry *next;
    lc_timer *timer;
    int64_t due_ns, period_ns;
    bool is_cancelled;
    unsigned runners;
    pthread_t runner; /* the latest */
} kit_entry;

typedef struct kit_service {
    pthread_mutex_t lock; /* guards the entries, `first` and `is_stopped` */
    pthread_cond_t changed;
    kit_entry *first; /* in the order of their due times */
    bool is_stopped;
    unsigned thread_count;
    pthread_t threads[KIT_MOST_THREADS];
} kit_service;

/* ---- Steps that are called with the lock held ---- */

void kit_insert(kit_service *service, kit_entry *entry);
void kit_announce(kit_service *service, const kit_entry *entry);
/* Waits for the first entry's time or a change. True if it is due. */
bool kit_await_due(kit_service *service);
/* Runs the callback without the lock, and returns its error. */
int kit_call(kit_service *service, kit_entry *entry);
/* Of an entry that was taken off the list. False ends the thread. */
bool kit_fire(kit_service *service, kit_entry *entry);
void kit_await_end(kit_service *service, const kit_entry *entry);

/* ---- Steps that are called without it ---- */

clockid_t kit_clock(void);
int64_t kit_now(void);
struct timespec kit_timespec(int64_t time_ns);
bool kit_start_thread(kit_service *service);
void *kit_keep_time(void *service);

/* ---- Operations ---- */

void *kit_create(const lc_timer_config *config);
bool kit_schedule(void *service, lc_timer *timer, int64_t delay_ns);
bool kit_schedule_periodic(void *service, lc_timer *timer, int64_t delay_ns, int64_t period_ns);
lc_timer_cancel_result kit_cancel(void *service, lc_timer *timer);
/* Tells the threads to end. */
void kit_signal_stop(void *service);
void kit_destroy(void *service);

#define KIT_BASICS .create = kit_create, .schedule = kit_schedule, .destroy = kit_destroy

#endif
