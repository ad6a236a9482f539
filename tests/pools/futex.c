/* Its lock and both of its waits are raw futexes. Destroy hands the backlog back. */
#include "kit/futex.h"
#include "kit/crew.h"
#include "kit/task_list.h"

enum { UNLOCKED, LOCKED, CONTENDED };

typedef struct pool {
    crew workers;
    atomic_uint lock;
    atomic_uint news; /* changes whenever a worker should look again */
    atomic_uint unfinished;
    task_list tasks; /* lock */
    bool stopping;   /* lock */
} pool;

static void lock(pool *self) {
    unsigned expected = UNLOCKED;
    if (!atomic_compare_exchange_strong(&self->lock, &expected, LOCKED)) {
        while (atomic_exchange(&self->lock, CONTENDED) != UNLOCKED) {
            futex_wait(&self->lock, CONTENDED);
        }
    }
}

static void unlock(pool *self) {
    if (atomic_exchange(&self->lock, UNLOCKED) == CONTENDED) {
        futex_wake(&self->lock, 1);
    }
}

static void announce(pool *self, int workers) {
    atomic_fetch_add(&self->news, 1);
    futex_wake(&self->news, workers);
}

static void *work(void *handle) {
    pool *self = handle;
    for (;;) {
        const unsigned seen = atomic_load(&self->news);
        lock(self);
        const bool stopping = self->stopping;
        lc_task *task = stopping ? NULL : list_take(&self->tasks);
        unlock(self);
        if (stopping) {
            return NULL;
        }
        if (!task) {
            futex_wait(&self->news, seen);
            continue;
        }
        lc_task_run(task);
        if (atomic_fetch_sub(&self->unfinished, 1) == 1) {
            futex_wake(&self->unfinished, EVERY_WAITER);
        }
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    lock(self);
    const bool queued = list_append(&self->tasks, task);
    atomic_fetch_add(&self->unfinished, queued);
    unlock(self);
    announce(self, 1);
    return accepted_if(queued);
}

static void wait_idle(void *handle) {
    pool *self = handle;
    for (unsigned left; (left = atomic_load(&self->unfinished)) > 0;) {
        futex_wait(&self->unfinished, left);
    }
}

static void destroy(void *handle) {
    pool *self = handle;
    lock(self);
    self->stopping = true;
    unlock(self);
    announce(self, EVERY_WAITER);
    crew_join(&self->workers);
    list_hand_back(&self->tasks);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    return self ? with_crew(self, &self->workers, config->workers, work, destroy) : NULL;
}

LC_POOL_ADAPTER(.name = "futex",
                .promises = LC_DESTROY_JOINS | LC_RETURNS_DROPPED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
