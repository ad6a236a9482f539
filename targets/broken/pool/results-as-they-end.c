/*
 * @summary Promises results in the order of submission, and gives them in that of their ends.
 * @breaks pool.collects
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

enum { SLOTS = 128 };

typedef struct collecting_pool {
    kit_pool base;
    lc_task *results[SLOTS];
    size_t stored, collected;
} collecting_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(collecting_pool)); }

void kit_finish(kit_worker *worker) {
    collecting_pool *self = (collecting_pool *)worker->pool;
    if (self->base.config.keeps_results) {
        self->results[self->stored++ % SLOTS] = worker->task;
    }
    self->base.running--;
    pthread_cond_broadcast(&self->base.idle);
}

static lc_task *collect(void *handle) {
    collecting_pool *self = handle;
    pthread_mutex_lock(&self->base.lock);
    while (self->collected == self->stored) {
        pthread_cond_wait(&self->base.idle, &self->base.lock);
    }
    lc_task *task = self->results[self->collected++ % SLOTS];
    pthread_mutex_unlock(&self->base.lock);
    return task;
}

LC_POOL_ADAPTER(.name = "results-as-they-end", .promises = LC_COLLECTS_IN_ORDER, KIT_BASICS,
                .collect = collect);
