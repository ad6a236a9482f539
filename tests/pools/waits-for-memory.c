/* Never reports a lack of memory: it sleeps and asks again. Its hand-over is ordered by fences. */
#include "kit/crew.h"

#include <errno.h>
#include <lastcall/pool.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <unistd.h>

enum { RETRY_US = 10000 };

typedef struct node {
    _Atomic(struct node *) next;
    lc_task *task;
} node;

typedef struct pool {
    crew workers;
    sem_t permits; /* one for each queued task, and one for each worker that is to leave */
    pthread_mutex_t submitting;
    node *last; /* submitting */
    pthread_mutex_t taking;
    node *taken; /* taking */
    atomic_uint unfinished;
} pool;

static void *allocate(size_t size) {
    void *memory = calloc(1, size);
    for (; !memory; memory = calloc(1, size)) {
        usleep(RETRY_US);
    }
    return memory;
}

static lc_task *take(pool *self) {
    while (sem_wait(&self->permits) != 0 && errno == EINTR) {
    }
    pthread_mutex_lock(&self->taking);
    node *next = atomic_load_explicit(&self->taken->next, memory_order_relaxed);
    atomic_thread_fence(memory_order_acquire);
    if (next) {
        free(self->taken);
        self->taken = next;
    }
    lc_task *task = next ? next->task : NULL;
    pthread_mutex_unlock(&self->taking);
    return task;
}

static void *work(void *handle) {
    pool *self = handle;
    for (lc_task *task = take(self); task; task = take(self)) {
        lc_task_run(task);
        atomic_thread_fence(memory_order_release);
        atomic_fetch_sub_explicit(&self->unfinished, 1, memory_order_relaxed);
    }
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    node *added = allocate(sizeof *added);
    added->task = task;
    self->unfinished++;
    pthread_mutex_lock(&self->submitting);
    atomic_thread_fence(memory_order_release);
    atomic_store_explicit(&self->last->next, added, memory_order_relaxed);
    self->last = added;
    pthread_mutex_unlock(&self->submitting);
    sem_post(&self->permits);
    return LC_ACCEPTED;
}

static void wait_idle(void *handle) {
    pool *self = handle;
    while (atomic_load_explicit(&self->unfinished, memory_order_relaxed) > 0) {
        usleep(RETRY_US);
    }
    atomic_thread_fence(memory_order_acquire);
}

static void destroy(void *handle) {
    pool *self = handle;
    for (unsigned i = 0; i < self->workers.size; i++) {
        sem_post(&self->permits);
    }
    crew_join(&self->workers);
    sem_destroy(&self->permits);
    free(self->taken);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = allocate(sizeof *self);
    sem_init(&self->permits, 0, 0);
    pthread_mutex_init(&self->submitting, NULL);
    pthread_mutex_init(&self->taking, NULL);
    self->last = self->taken = allocate(sizeof(node));
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "waits-for-memory",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
