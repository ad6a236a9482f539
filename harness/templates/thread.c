/*
 * A thread adapter for lastcall, around a small example. Put your own library in its place, then:
 *
 *     lastcall run this_file.c your_library.c
 *
 * <lastcall/thread.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/thread.h>

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

typedef struct thread {
    pthread_t id;
    lc_thread_body body;
    void *argument;
    pthread_mutex_t mutex;
    pthread_cond_t wakeup;
    bool interrupted; /* guarded by mutex */
} thread;

static _Thread_local thread *self;

static void *run(void *argument) {
    self = argument;
    self->body(self->argument);
    return NULL;
}

static void free_thread(thread *ended) {
    pthread_cond_destroy(&ended->wakeup);
    pthread_mutex_destroy(&ended->mutex);
    free(ended);
}

static void *start_thread(lc_thread_body body, void *argument) {
    thread *const started = malloc(sizeof *started);
    if (started == NULL) {
        return NULL;
    }
    *started = (thread){.body = body, .argument = argument};
    pthread_mutex_init(&started->mutex, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&started->wakeup, &monotonic);
    pthread_condattr_destroy(&monotonic);
    if (pthread_create(&started->id, NULL, run, started) != 0) {
        free_thread(started);
        return NULL;
    }
    return started;
}

static void interrupt(void *handle) {
    thread *const other = handle;
    pthread_mutex_lock(&other->mutex);
    other->interrupted = true;
    pthread_cond_signal(&other->wakeup);
    pthread_mutex_unlock(&other->mutex);
}

static void finish_thread(void *handle) {
    pthread_join(((thread *)handle)->id, NULL);
    free_thread(handle);
}

static bool clear_interrupt(void) {
    pthread_mutex_lock(&self->mutex);
    const bool interrupted = self->interrupted;
    self->interrupted = false;
    pthread_mutex_unlock(&self->mutex);
    return interrupted;
}

static lc_call_result sleep_for(int64_t duration_ns) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    const int64_t ns = until.tv_nsec + duration_ns;
    until.tv_sec += ns / 1000000000;
    until.tv_nsec = ns % 1000000000;

    pthread_mutex_lock(&self->mutex);
    while (!self->interrupted &&
           pthread_cond_timedwait(&self->wakeup, &self->mutex, &until) != ETIMEDOUT) {
    }
    pthread_mutex_unlock(&self->mutex);
    return clear_interrupt() ? LC_CALL_INTERRUPTED : LC_CALL_DONE;
}

LC_THREAD_ADAPTER(.name = "my-threads", .promises = LC_THREAD_WAKE_CLEARS,
                  .start_thread = start_thread, .interrupt = interrupt,
                  .finish_thread = finish_thread, .clear_interrupt = clear_interrupt,
                  .sleep = sleep_for);
