/* Cancel takes a lock that the task holds, and then waits for the task and its helper to stop. */
#include <lastcall/task.h>

#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static bool cancelled, stopped; /* guarded by mutex */

static void *await_flag(void *flag) {
    pthread_mutex_lock(&mutex);
    while (!*(const bool *)flag) {
        pthread_cond_wait(&changed, &mutex);
    }
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static void raise_flag(bool *flag) {
    pthread_mutex_lock(&mutex);
    *flag = true;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
}

static void *create(void) {
    cancelled = stopped = false;
    return NULL;
}

static lc_task_result run(void *state) {
    (void)state;
    pthread_t helper;
    const bool helped = pthread_create(&helper, NULL, await_flag, &cancelled) == 0;
    lc_task_effect("starting the helper");
    await_flag(&cancelled);
    lc_task_saw_cancel();
    if (helped) {
        pthread_join(helper, NULL);
    }
    raise_flag(&stopped);
    return LC_TASK_CANCELLED;
}

static void cancel(void *state) {
    (void)state;
    raise_flag(&cancelled);
    await_flag(&stopped);
}

static bool is_cancelled(void *state) {
    (void)state;
    return cancelled;
}

LC_TASK_ADAPTER(.name = "locked-cancel", .run = run, .cancel = cancel, .is_cancelled = is_cancelled,
                .create = create);
