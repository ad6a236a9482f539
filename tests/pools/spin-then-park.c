/* Idle workers spin a while before they park, and submit skips the wake-up if nobody is parked. */
#include "kit/crew.h"
#include "kit/futex.h"
#include "kit/task_list.h"

enum { SPINS = 200 };

typedef struct pool {
    crew workers;
    pthread_spinlock_t lock;
    task_list tasks;     /* lock */
    atomic_uint permits; /* one for each queued task, and one for each worker that is to leave */
    atomic_uint parked;
} pool;

static void take_permit(pool *self) {
    for (unsigned spins = 0;; spins++) {
        unsigned seen = self->permits;
        if (seen > 0 && atomic_compare_exchange_strong(&self->permits, &seen, seen - 1)) {
            return;
        }
        if (spins >= SPINS) {
            self->parked++;
            futex_wait(&self->permits, 0);
            self->parked--;
        }
    }
}

static void give_permits(pool *self, unsigned count) {
    self->permits += count;
    if (self->parked > 0) {
        futex_wake(&self->permits, (int)count);
    }
}

static void *work(void *handle) {
    pool *self = handle;
    for (;;) {
        take_permit(self);
        pthread_spin_lock(&self->lock);
        lc_task *task = list_take(&self->tasks);
        pthread_spin_unlock(&self->lock);
        if (!task) {
            return NULL;
        }
        lc_task_run(task);
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    pthread_spin_lock(&self->lock);
    const bool queued = list_append(&self->tasks, task);
    pthread_spin_unlock(&self->lock);
    if (queued) {
        give_permits(self, 1);
    }
    return accepted_if(queued);
}

static void destroy(void *handle) {
    pool *self = handle;
    give_permits(self, self->workers.size);
    crew_join(&self->workers);
    pthread_spin_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    pthread_spin_init(&self->lock, PTHREAD_PROCESS_PRIVATE);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "spin-then-park",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy);
