#include "thread_state.h"

#include <lcr/token.h>

#include <errno.h>

void lcr_wakers_add(lcr_waker **list, lcr_waker *waker) {
    waker->next = *list;
    *list = waker;
}

void lcr_wakers_remove(lcr_waker **list, const lcr_waker *waker) {
    while (*list != NULL && *list != waker) {
        list = &(*list)->next;
    }
    if (*list != NULL) {
        *list = waker->next;
    }
}

void lcr_wakers_call(const lcr_waker *list) {
    if (list == NULL) {
        return;
    }
    /* A waker is likely to call write, which must not end the thread while it holds our locks. */
    const int saved_errno = errno;
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    for (; list != NULL; list = list->next) {
        list->wake(list->argument);
    }
    pthread_setcancelstate(cancel_state, &cancel_state);
    errno = saved_errno;
}

void lcr_thread_interrupt(lcr_thread *thread) {
    pthread_mutex_lock(&thread->mutex);
    thread->interrupted = true;
    pthread_cond_signal(&thread->unparked);
    lcr_wakers_call(thread->wakers);
    pthread_mutex_unlock(&thread->mutex);
}

bool lcr_thread_is_interrupted(lcr_thread *thread) {
    pthread_mutex_lock(&thread->mutex);
    const bool interrupted = thread->interrupted;
    pthread_mutex_unlock(&thread->mutex);
    return interrupted;
}

bool lcr_interrupt_pending(void) { return lcr_thread_is_interrupted(lcr_thread_self()); }

bool lcr_interrupt_clear(void) {
    lcr_thread *const self = lcr_thread_self();
    pthread_mutex_lock(&self->mutex);
    const bool interrupted = self->interrupted;
    self->interrupted = false;
    pthread_mutex_unlock(&self->mutex);
    return interrupted;
}

void lcr_interrupt_restore(void) { lcr_thread_interrupt(lcr_thread_self()); }

lcr_status lcr_checkpoint(void) {
    const lcr_thread *const self = lcr_thread_self();
    if (self->shields > 0) {
        return LCR_OK;
    }
    if (lcr_interrupt_clear()) {
        return LCR_INTERRUPTED;
    }
    return self->token != NULL && lcr_token_reason(self->token) != 0 ? LCR_CANCELLED : LCR_OK;
}

void lcr_shield_begin(void) { lcr_thread_self()->shields++; }

void lcr_shield_end(void) { lcr_thread_self()->shields--; }

void lcr_parking_end(lcr_parking *parking) {
    pthread_mutex_lock(&parking->thread->mutex);
    parking->woken = true;
    pthread_mutex_unlock(&parking->thread->mutex);
}

/* Signalling under the thread's mutex would wake it only to block on that. */
void lcr_unpark(void *parking) {
    lcr_parking *const parked = parking;
    lcr_parking_end(parked);
    pthread_cond_signal(&parked->thread->unparked);
}

/* False once the deadline has passed. The caller holds the thread's mutex. */
static bool wait_once(lcr_thread *self, lcr_deadline deadline) {
    if (lcr_deadline_is_never(deadline)) {
        pthread_cond_wait(&self->unparked, &self->mutex);
        return true;
    }
    const struct timespec until = lcr_deadline_timespec(deadline);
    return pthread_cond_clockwait(&self->unparked, &self->mutex, CLOCK_MONOTONIC, &until) !=
           ETIMEDOUT;
}

void lcr_park(lcr_parking *parking, lcr_deadline deadline) {
    lcr_thread *const self = parking->thread;
    const bool interruptible = self->shields == 0;
    lcr_token *const token = interruptible ? self->token : NULL;
    lcr_waker on_cancel = {.wake = lcr_unpark, .argument = parking};
    if (token != NULL) {
        deadline = lcr_deadline_earlier(deadline, lcr_token_deadline(token));
        lcr_token_watch(token, &on_cancel);
    }

    /* Unwinding from here would leave this stack frame in the lists of waiters. */
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    pthread_mutex_lock(&self->mutex);
    bool in_time = true;
    while (in_time && !parking->woken && !(interruptible && self->interrupted)) {
        in_time = wait_once(self, deadline);
    }
    pthread_mutex_unlock(&self->mutex);
    pthread_setcancelstate(cancel_state, &cancel_state);

    if (token != NULL) {
        lcr_token_unwatch(token, &on_cancel);
    }
}

lcr_status lcr_sleep_until(lcr_deadline deadline) {
    if (!lcr_deadline_passed(deadline)) {
        lcr_parking parking = {.thread = lcr_thread_self()};
        lcr_park(&parking, deadline);
    }
    return lcr_checkpoint();
}

lcr_status lcr_sleep(int64_t duration_ns) {
    return lcr_sleep_until(lcr_deadline_after(duration_ns));
}

void lcr_sleep_uninterruptibly(int64_t duration_ns) {
    lcr_shield_begin();
    lcr_sleep(duration_ns);
    lcr_shield_end();
}

void lcr_watch_begin(lcr_watch *watch, void (*wake)(void *argument), void *argument) {
    lcr_thread *const self = lcr_thread_self();
    const lcr_waker waker = {.wake = wake, .argument = argument};
    *watch = (lcr_watch){.on_interrupt = waker, .on_cancel = waker, .active = self->shields == 0};
    if (!watch->active) {
        return;
    }
    watch->token = self->token;
    if (watch->token != NULL) {
        lcr_token_watch(watch->token, &watch->on_cancel);
    }
    pthread_mutex_lock(&self->mutex);
    if (self->interrupted) {
        lcr_wakers_call(&waker);
    }
    lcr_wakers_add(&self->wakers, &watch->on_interrupt);
    pthread_mutex_unlock(&self->mutex);
}

lcr_deadline lcr_watch_deadline(const lcr_watch *watch, lcr_deadline deadline) {
    if (watch->token == NULL) {
        return deadline;
    }
    return lcr_deadline_earlier(deadline, lcr_token_deadline(watch->token));
}

void lcr_watch_end(lcr_watch *watch) {
    if (!watch->active) {
        return;
    }
    lcr_thread *const self = lcr_thread_self();
    pthread_mutex_lock(&self->mutex);
    lcr_wakers_remove(&self->wakers, &watch->on_interrupt);
    pthread_mutex_unlock(&self->mutex);
    if (watch->token != NULL) {
        lcr_token_unwatch(watch->token, &watch->on_cancel);
    }
    watch->active = false;
}
