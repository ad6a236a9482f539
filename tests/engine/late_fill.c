/*
 * A one-worker pool, to be built without hooks. It tells the worker of a slot by the call that
 * TOLD_BY names, and only then fills the slot in, unless MENDED.
 */
#include "late_fill.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef TOLD_BY
#define TOLD_BY "mutex"
#endif
#ifndef MENDED
#define MENDED 0
#endif

enum { SLOTS = 2048 };

struct late_fill {
    void (*run)(void *);
    pthread_t worker;
    pthread_mutex_t submitting; /* guards `filled`, and lets one caller tell at a time */
    pthread_mutex_t mutex;      /* guards `told` */
    pthread_cond_t changed;
    sem_t permits;
    int line[2];
    unsigned filled, told;
    void *volatile slots[SLOTS];
};

static int is_told_by(const char *call) { return strcmp(TOLD_BY, call) == 0; }

static void tell(late_fill *pool) {
    if (is_told_by("semaphore")) {
        sem_post(&pool->permits);
    } else if (is_told_by("pipe")) {
        while (write(pool->line[1], "", 1) != 1) {
        }
    } else {
        pthread_mutex_lock(&pool->mutex);
        pool->told++;
        pthread_cond_signal(&pool->changed);
        pthread_mutex_unlock(&pool->mutex);
    }
}

static void await_slot(late_fill *pool, unsigned slot) {
    char byte = 0;
    if (is_told_by("semaphore")) {
        while (sem_wait(&pool->permits) != 0) {
        }
    } else if (is_told_by("pipe")) {
        while (read(pool->line[0], &byte, 1) != 1) {
        }
    } else {
        pthread_mutex_lock(&pool->mutex);
        while (pool->told == slot) {
            pthread_cond_wait(&pool->changed, &pool->mutex);
        }
        pthread_mutex_unlock(&pool->mutex);
    }
}

/* An empty slot means stop. */
static void *work(void *handle) {
    late_fill *pool = handle;
    for (unsigned slot = 0;; slot++) {
        await_slot(pool, slot);
        if (pool->slots[slot] == NULL) {
            return NULL;
        }
        pool->run(pool->slots[slot]);
    }
}

late_fill *late_fill_create(void (*run)(void *)) {
    late_fill *pool = calloc(1, sizeof *pool);
    if (pool == NULL || pipe(pool->line) != 0) {
        abort();
    }
    pool->run = run;
    pthread_mutex_init(&pool->submitting, NULL);
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->changed, NULL);
    sem_init(&pool->permits, 0, 0);
    pthread_create(&pool->worker, NULL, work, pool);
    return pool;
}

void late_fill_submit(late_fill *pool, void *task) {
    pthread_mutex_lock(&pool->submitting);
    void *volatile *slot = &pool->slots[pool->filled++];
    if (MENDED) {
        *slot = task;
    }
    tell(pool);
    if (!MENDED) {
        *slot = task;
    }
    pthread_mutex_unlock(&pool->submitting);
}

void late_fill_destroy(late_fill *pool) {
    tell(pool);
    pthread_join(pool->worker, NULL);
    close(pool->line[0]);
    close(pool->line[1]);
    free(pool);
}
