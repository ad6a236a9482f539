/*
 * A lastcall adapter for producers and consumers. The small pipeline here passes as it is: replace
 * it with calls of your own, and give this file to `lastcall run`. The header also has operations
 * for a one-shot batch and for a crawl that resumes.
 */
#include <lastcall/pipeline.h>

#include <pthread.h>
#include <stdlib.h>

#define MAX_THREADS 16
#define PILL NULL

/* Its queue has one slot. */
typedef struct pipeline {
    lc_flow_config config;
    pthread_t threads[MAX_THREADS];
    unsigned started;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    void *slot; /* guarded by mutex, like all below */
    bool full, stopping;
    unsigned producers, pills;
} pipeline;

static void *produce(void *argument) {
    pipeline *self = argument;
    pthread_mutex_lock(&self->mutex);
    unsigned number = self->producers++;
    void *item = NULL;
    do {
        bool stopping = self->stopping;
        pthread_mutex_unlock(&self->mutex);
        if (stopping || lc_flow_produce(self->config.flow, number, &item) != 0) {
            item = PILL;
        }
        pthread_mutex_lock(&self->mutex);
        while (self->full) {
            pthread_cond_wait(&self->changed, &self->mutex);
        }
        self->slot = item;
        self->full = true;
        pthread_cond_broadcast(&self->changed);
    } while (item != PILL);
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

static void *consume(void *argument) {
    pipeline *self = argument;
    pthread_mutex_lock(&self->mutex);
    while (self->pills < self->config.producers) {
        if (!self->full) {
            pthread_cond_wait(&self->changed, &self->mutex);
            continue;
        }
        void *item = self->slot;
        self->full = false;
        pthread_cond_broadcast(&self->changed);
        if (item == PILL) {
            self->pills++;
        } else {
            pthread_mutex_unlock(&self->mutex);
            lc_flow_consume(item);
            pthread_mutex_lock(&self->mutex);
        }
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

static void finish(void *handle) {
    pipeline *self = handle;
    for (unsigned i = 0; i < self->started; i++) {
        pthread_join(self->threads[i], NULL);
    }
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

static void *start(const lc_flow_config *config) {
    unsigned wanted = config->consumers + config->producers;
    pipeline *self = wanted <= MAX_THREADS ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        return NULL;
    }
    self->config = *config;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->changed, NULL);
    pthread_mutex_lock(&self->mutex);
    while (self->started < wanted &&
           pthread_create(&self->threads[self->started], NULL,
                          self->started < config->consumers ? consume : produce, self) == 0) {
        self->started++;
    }
    /* A producer that did not start places no pill, so its pill is counted here. */
    self->pills = wanted - self->started;
    self->stopping = self->started < wanted;
    pthread_mutex_unlock(&self->mutex);
    if (self->started < wanted) {
        finish(self);
        return NULL;
    }
    return self;
}

static void stop(void *handle) {
    pipeline *self = handle;
    pthread_mutex_lock(&self->mutex);
    self->stopping = true;
    pthread_mutex_unlock(&self->mutex);
}

LC_PIPELINE_ADAPTER(.name = "my-pipeline", .start = start, .finish = finish, .stop = stop);
