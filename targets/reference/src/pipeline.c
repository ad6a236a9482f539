#include <lcr/pipeline.h>
#include <lcr/thread.h>

#include <pthread.h>
#include <stdlib.h>

/* No producer can give NULL as an item. */
#define PILL NULL

typedef struct member {
    lcr_pipeline *pipeline;
    lcr_thread *thread;
    unsigned number;
} member;

struct lcr_pipeline {
    lcr_pipeline_config config;
    lcr_queue *queue;
    size_t size;
    pthread_mutex_t mutex;
    bool stopping; /* guarded by mutex, like the next four */
    unsigned pills;
    unsigned consumers_gone;
    int first_throw;
    bool short_of_memory;
    member members[]; /* producers first; constant once start has returned */
};

static void note_throw(lcr_pipeline *self, int error) {
    if (error == 0) {
        return;
    }
    if (error == LCR_EXITED) {
        lcr_thread_exit_handled();
    }
    pthread_mutex_lock(&self->mutex);
    if (self->first_throw == 0) {
        self->first_throw = error;
    }
    pthread_mutex_unlock(&self->mutex);
}

/* Counts one more, and closes the queue with the last. Closing keeps what is queued. */
static void count_towards_close(lcr_pipeline *self, unsigned *count, unsigned all) {
    pthread_mutex_lock(&self->mutex);
    if (++*count == all) {
        lcr_queue_close(self->queue);
    }
    pthread_mutex_unlock(&self->mutex);
}

static bool is_stopping(lcr_pipeline *self) {
    pthread_mutex_lock(&self->mutex);
    const bool stopping = self->stopping;
    pthread_mutex_unlock(&self->mutex);
    return stopping;
}

static void refuse(const lcr_pipeline *self, void *item) {
    if (self->config.refuse != NULL) {
        self->config.refuse(self->config.context, item);
    }
}

/* ---- Producers ---- */

static bool queue_item(lcr_pipeline *self, void *item) {
    lcr_status status;
    do {
        status = lcr_queue_put(self->queue, item, LCR_NEVER);
    } while (status == LCR_INTERRUPTED && !is_stopping(self));
    if (status == LCR_NO_MEMORY) {
        pthread_mutex_lock(&self->mutex);
        self->short_of_memory = true;
        pthread_mutex_unlock(&self->mutex);
    }
    return status == LCR_OK;
}

/* It heeds the flag, since the caller's code may swallow the interrupt. */
static int produce_items(void *argument) {
    const member *const producer = argument;
    lcr_pipeline *const self = producer->pipeline;
    while (!is_stopping(self)) {
        void *item = NULL;
        const int error = self->config.produce(self->config.context, producer->number, &item);
        if (error != 0 || item == NULL) {
            return error == LCR_INTERRUPTED && is_stopping(self) ? 0 : error;
        }
        if (!queue_item(self, item)) {
            refuse(self, item);
            break;
        }
    }
    return 0;
}

static void place_pill(void *pipeline, int error) {
    lcr_pipeline *const self = pipeline;
    note_throw(self, error);
    if (lcr_queue_put_uninterruptibly(self->queue, PILL, LCR_NEVER) != LCR_OK) {
        count_towards_close(self, &self->pills, self->config.producers);
    }
}

static int run_producer(void *argument) {
    member *const producer = argument;
    lcr_guest_run(produce_items, producer, place_pill, producer->pipeline);
    return 0;
}

/* ---- Consumers ---- */

static int consume_items(void *pipeline) {
    lcr_pipeline *const self = pipeline;
    void *item = NULL;
    while (lcr_queue_take_uninterruptibly(self->queue, &item, LCR_NEVER) == LCR_OK) {
        if (item == PILL) {
            count_towards_close(self, &self->pills, self->config.producers);
        } else {
            note_throw(self, self->config.consume(self->config.context, item));
        }
    }
    return 0;
}

/* Should throws end every consumer, the close releases the producers. */
static void leave_consumers(void *pipeline, int error) {
    lcr_pipeline *const self = pipeline;
    note_throw(self, error);
    count_towards_close(self, &self->consumers_gone, self->config.consumers);
}

static int run_consumer(void *argument) {
    const member *const consumer = argument;
    lcr_guest_run(consume_items, consumer->pipeline, leave_consumers, consumer->pipeline);
    return 0;
}

/* ---- The whole ---- */

/* Producers look at `stopping` first, so the lock holds them back until every thread runs. */
static lcr_status start_members(lcr_pipeline *self) {
    lcr_status status = LCR_OK;
    pthread_mutex_lock(&self->mutex);
    for (size_t i = 0; i < self->size && status == LCR_OK; i++) {
        const bool produces = i < self->config.producers;
        const lcr_thread_options options = {.name = produces ? "producer" : "consumer"};
        member *const next = &self->members[i];
        *next = (member){.pipeline = self, .number = (unsigned)i};
        status =
            lcr_thread_start(&next->thread, &options, produces ? run_producer : run_consumer, next);
    }
    if (status != LCR_OK) {
        self->stopping = true;
        lcr_queue_close(self->queue);
    }
    pthread_mutex_unlock(&self->mutex);
    return status;
}

lcr_status lcr_pipeline_start(lcr_pipeline **pipeline, const lcr_pipeline_config *config) {
    *pipeline = NULL;
    const uint64_t size = (uint64_t)config->producers + config->consumers;
    if (config->producers == 0 || config->consumers == 0 || config->capacity == 0 ||
        config->produce == NULL || config->consume == NULL ||
        size > SIZE_MAX / 2 / sizeof(member)) {
        return LCR_INVALID;
    }
    lcr_pipeline *const self = calloc(1, sizeof *self + (size_t)size * sizeof(member));
    if (self == NULL) {
        return LCR_NO_MEMORY;
    }
    self->queue = lcr_queue_create(config->capacity);
    if (self->queue == NULL) {
        free(self);
        return LCR_NO_MEMORY;
    }
    self->config = *config;
    self->size = (size_t)size;
    pthread_mutex_init(&self->mutex, NULL);
    const lcr_status status = start_members(self);
    if (status == LCR_OK) {
        *pipeline = self;
    } else {
        lcr_pipeline_finish(self, NULL);
    }
    return status;
}

void lcr_pipeline_stop(lcr_pipeline *pipeline) {
    pthread_mutex_lock(&pipeline->mutex);
    pipeline->stopping = true;
    for (unsigned i = 0; i < pipeline->config.producers; i++) {
        lcr_thread_interrupt(pipeline->members[i].thread);
    }
    pthread_mutex_unlock(&pipeline->mutex);
}

lcr_status lcr_pipeline_await(lcr_pipeline *pipeline, lcr_deadline deadline) {
    lcr_status status = LCR_OK;
    for (size_t i = 0; i < pipeline->size && status == LCR_OK; i++) {
        if (pipeline->members[i].thread != NULL) {
            status = lcr_thread_join(pipeline->members[i].thread, deadline);
        }
    }
    return status;
}

lcr_status lcr_pipeline_finish(lcr_pipeline *pipeline, int *error) {
    lcr_shield_begin();
    lcr_pipeline_await(pipeline, LCR_NEVER);
    void *item = NULL;
    while (lcr_queue_take(pipeline->queue, &item, LCR_NO_WAIT) == LCR_OK) {
        if (item != PILL) {
            refuse(pipeline, item);
        }
    }
    lcr_shield_end();

    if (error != NULL) {
        *error = pipeline->first_throw;
    }
    const lcr_status shortage = pipeline->short_of_memory ? LCR_NO_MEMORY : LCR_OK;
    const lcr_status status = pipeline->first_throw != 0 ? LCR_FAILED : shortage;
    for (size_t i = 0; i < pipeline->size; i++) {
        lcr_thread_release(pipeline->members[i].thread);
    }
    lcr_queue_destroy(pipeline->queue);
    pthread_mutex_destroy(&pipeline->mutex);
    free(pipeline);
    return status;
}
