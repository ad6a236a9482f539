/* A fixed set of joinable threads. */
#ifndef TESTS_POOLS_KIT_CREW_H
#define TESTS_POOLS_KIT_CREW_H

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

typedef struct crew {
    pthread_t *threads;
    unsigned size;
} crew;

/* False if some thread did not start. The others run, and must still be stopped and joined. */
static inline bool crew_start(crew *workers, unsigned size, void *(*work)(void *), void *pool) {
    *workers = (crew){.threads = calloc(size, sizeof(pthread_t))};
    while (workers->threads && workers->size < size &&
           pthread_create(&workers->threads[workers->size], NULL, work, pool) == 0) {
        workers->size++;
    }
    return workers->size == size;
}

/* The end of most create functions: returns the pool with its workers, or destroys it. */
static inline void *with_crew(void *pool, crew *workers, unsigned size, void *(*work)(void *),
                              void (*destroy)(void *)) {
    if (crew_start(workers, size, work, pool)) {
        return pool;
    }
    destroy(pool);
    return NULL;
}

static inline void crew_join(crew *workers) {
    for (unsigned i = 0; i < workers->size; i++) {
        pthread_join(workers->threads[i], NULL);
    }
    free(workers->threads);
}

static inline bool start_detached(void *(*work)(void *), void *argument) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_t thread;
    const bool started = pthread_create(&thread, &attributes, work, argument) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

#endif
