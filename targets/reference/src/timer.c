#include <lcr/cond.h>
#include <lcr/thread.h>
#include <lcr/timer.h>

#include <stdlib.h>

struct lcr_timers {
    lcr_thread *thread; /* constant */
    pthread_mutex_t mutex;
    lcr_timer *first; /* guarded by mutex, like all below; in the order of their due times */
    const lcr_timer *firing;
    bool is_firing_cancelled; /* its callback may have freed it */
    bool stopped;
    lcr_cond changed, fired;
};

/* The caller holds the mutex, here and in the next two. */
static void insert(lcr_timers *timers, lcr_timer *timer) {
    lcr_timer **place = &timers->first;
    while (*place != NULL && (*place)->due.ns <= timer->due.ns) {
        place = &(*place)->next;
    }
    timer->next = *place;
    *place = timer;
}

static void take_out(lcr_timers *timers, const lcr_timer *timer) {
    lcr_timer **place = &timers->first;
    while (*place != NULL && *place != timer) {
        place = &(*place)->next;
    }
    if (*place != NULL) {
        *place = timer->next;
    }
}

static void fire_first(lcr_timers *timers) {
    lcr_timer *const timer = timers->first;
    const lcr_timer due = *timer;
    timers->first = due.next;
    timers->firing = timer;
    timers->is_firing_cancelled = false;
    pthread_mutex_unlock(&timers->mutex);
    const int error = due.run(due.argument);
    if (error != 0) {
        lcr_report_uncaught(error);
    }
    pthread_mutex_lock(&timers->mutex);
    if (error == 0 && due.period_ns > 0 && !timers->is_firing_cancelled) {
        timer->due.ns =
            due.due.ns < INT64_MAX - due.period_ns ? due.due.ns + due.period_ns : INT64_MAX;
        insert(timers, timer);
    }
    timers->firing = NULL;
    lcr_cond_broadcast(&timers->fired);
}

static int keep_time(void *argument) {
    lcr_timers *const timers = argument;
    pthread_mutex_lock(&timers->mutex);
    while (!timers->stopped) {
        const lcr_deadline next = timers->first != NULL ? timers->first->due : LCR_NEVER;
        if (timers->first != NULL && lcr_deadline_passed(next)) {
            fire_first(timers);
        } else {
            lcr_cond_wait_uninterruptibly(&timers->changed, &timers->mutex, next);
        }
    }
    pthread_mutex_unlock(&timers->mutex);
    return 0;
}

static void release(lcr_timers *timers) {
    pthread_mutex_destroy(&timers->mutex);
    free(timers);
}

lcr_status lcr_timers_create(lcr_timers **timers) {
    static const lcr_thread_options options = {.name = "timers", .daemon = LCR_DAEMON};
    lcr_timers *const made = calloc(1, sizeof *made);
    *timers = NULL;
    if (made == NULL) {
        return LCR_NO_MEMORY;
    }
    pthread_mutex_init(&made->mutex, NULL);
    const lcr_status status = lcr_thread_start(&made->thread, &options, keep_time, made);
    if (status != LCR_OK) {
        release(made);
        return status;
    }
    *timers = made;
    return LCR_OK;
}

lcr_status lcr_timer_start(lcr_timers *timers, lcr_timer *timer) {
    /* The periods of a timer with no delay count from now. */
    timer->due.ns = timer->due.ns > 0 ? timer->due.ns : lcr_now();
    pthread_mutex_lock(&timers->mutex);
    const bool stopped = timers->stopped;
    if (!stopped) {
        insert(timers, timer);
        lcr_cond_signal(&timers->changed);
    }
    pthread_mutex_unlock(&timers->mutex);
    return stopped ? LCR_CLOSED : LCR_OK;
}

void lcr_timer_cancel(lcr_timers *timers, lcr_timer *timer) {
    pthread_mutex_lock(&timers->mutex);
    take_out(timers, timer);
    timers->is_firing_cancelled |= timers->firing == timer;
    /* No loop: the timer does not fire again, so the next signal is for its end. */
    if (timers->firing == timer && lcr_thread_self() != timers->thread) {
        lcr_cond_wait_uninterruptibly(&timers->fired, &timers->mutex, LCR_NEVER);
    }
    pthread_mutex_unlock(&timers->mutex);
}

void lcr_timers_stop(lcr_timers *timers) {
    pthread_mutex_lock(&timers->mutex);
    timers->stopped = true;
    timers->first = NULL;
    timers->is_firing_cancelled = true;
    lcr_cond_signal(&timers->changed);
    pthread_mutex_unlock(&timers->mutex);
    lcr_thread_join_uninterruptibly(timers->thread, LCR_NEVER);
}

void lcr_timers_destroy(lcr_timers *timers) {
    if (timers != NULL) {
        lcr_timers_stop(timers);
        lcr_thread_release(timers->thread);
        release(timers);
    }
}
