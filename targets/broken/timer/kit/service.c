#include "broken/timer/kit/kit.h"

#include <stdlib.h>

#define SECOND INT64_C(1000000000)

KIT_STEP clockid_t kit_clock(void) { return CLOCK_MONOTONIC; }

int64_t kit_now(void) {
    struct timespec now;
    clock_gettime(kit_clock(), &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

struct timespec kit_timespec(int64_t time_ns) {
    return (struct timespec){time_ns / SECOND, time_ns % SECOND};
}

KIT_STEP void kit_announce(kit_service *service, const kit_entry *entry) {
    (void)entry;
    pthread_cond_broadcast(&service->changed);
}

void kit_insert(kit_service *service, kit_entry *entry) {
    kit_entry **place = &service->first;
    while (*place && (*place)->due_ns <= entry->due_ns) {
        place = &(*place)->next;
    }
    entry->next = *place;
    *place = entry;
    kit_announce(service, entry);
}

KIT_STEP bool kit_await_due(kit_service *service) {
    const int64_t due_ns = service->first->due_ns;
    if (kit_now() >= due_ns) {
        return true;
    }
    const struct timespec until = kit_timespec(due_ns);
    pthread_cond_clockwait(&service->changed, &service->lock, kit_clock(), &until);
    return false;
}

int kit_call(kit_service *service, kit_entry *entry) {
    entry->runners++;
    entry->runner = pthread_self();
    pthread_mutex_unlock(&service->lock);
    const int error = lc_timer_call(entry->timer);
    pthread_mutex_lock(&service->lock);
    entry->runners--;
    pthread_cond_broadcast(&service->changed);
    return error;
}

KIT_STEP bool kit_fire(kit_service *service, kit_entry *entry) {
    if (kit_call(service, entry) == 0 && entry->period_ns > 0 && !entry->is_cancelled) {
        entry->due_ns += entry->period_ns;
        kit_insert(service, entry);
    }
    return true;
}

void *kit_keep_time(void *handle) {
    kit_service *service = handle;
    pthread_mutex_lock(&service->lock);
    for (bool goes_on = true; goes_on && !service->is_stopped;) {
        if (!service->first) {
            pthread_cond_wait(&service->changed, &service->lock);
        } else if (kit_await_due(service) && service->first) {
            kit_entry *entry = service->first;
            service->first = entry->next;
            goes_on = entry->is_cancelled || kit_fire(service, entry);
        }
    }
    pthread_mutex_unlock(&service->lock);
    return NULL;
}

KIT_STEP bool kit_start_thread(kit_service *service) {
    const bool started =
        pthread_create(&service->threads[service->thread_count], NULL, kit_keep_time, service) == 0;
    service->thread_count += started;
    return started;
}

void *kit_create(const lc_timer_config *config) {
    kit_service *service = malloc(sizeof *service);
    if (!service) {
        return NULL;
    }
    *service =
        (kit_service){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    for (unsigned i = 0; i < config->workers && i < KIT_MOST_THREADS; i++) {
        if (!kit_start_thread(service)) {
            kit_destroy(service);
            return NULL;
        }
    }
    return service;
}

bool kit_schedule_periodic(void *handle, lc_timer *timer, int64_t delay_ns, int64_t period_ns) {
    kit_service *service = handle;
    kit_entry *entry = lc_timer_data(timer);
    *entry = (kit_entry){.timer = timer, .due_ns = kit_now() + delay_ns, .period_ns = period_ns};
    pthread_mutex_lock(&service->lock);
    kit_insert(service, entry);
    pthread_mutex_unlock(&service->lock);
    return true;
}

bool kit_schedule(void *service, lc_timer *timer, int64_t delay_ns) {
    return kit_schedule_periodic(service, timer, delay_ns, 0);
}

KIT_STEP void kit_await_end(kit_service *service, const kit_entry *entry) {
    while (entry->runners > 0 && !pthread_equal(entry->runner, pthread_self())) {
        pthread_cond_wait(&service->changed, &service->lock);
    }
}

lc_timer_cancel_result kit_cancel(void *handle, lc_timer *timer) {
    kit_service *service = handle;
    kit_entry *entry = lc_timer_data(timer);
    pthread_mutex_lock(&service->lock);
    entry->is_cancelled = true;
    kit_await_end(service, entry);
    pthread_mutex_unlock(&service->lock);
    return LC_TIMER_OVER;
}

void kit_signal_stop(void *handle) {
    kit_service *service = handle;
    pthread_mutex_lock(&service->lock);
    service->is_stopped = true;
    pthread_cond_broadcast(&service->changed);
    pthread_mutex_unlock(&service->lock);
}

void kit_destroy(void *handle) {
    kit_service *service = handle;
    kit_signal_stop(service);
    for (unsigned i = 0; i < service->thread_count; i++) {
        pthread_join(service->threads[i], NULL);
    }
    free(service);
}
