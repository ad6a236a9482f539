/* Two threads that lose an update in some schedules, unless they are careful. */
#ifndef TESTS_TREES_PROGRAMS_RACE_H
#define TESTS_TREES_PROGRAMS_RACE_H

#include <pthread.h>
#include <stdbool.h>

typedef struct tally {
    pthread_mutex_t lock;
    int count;
    bool is_careful;
} tally;

static inline void *add_one(void *state) {
    tally *const both = state;
    pthread_mutex_lock(&both->lock);
    const int seen = both->count;
    if (!both->is_careful) {
        pthread_mutex_unlock(&both->lock);
        pthread_mutex_lock(&both->lock);
    }
    both->count = seen + 1;
    pthread_mutex_unlock(&both->lock);
    return NULL;
}

static inline bool counts_to_two(bool is_careful) {
    tally both = {.lock = PTHREAD_MUTEX_INITIALIZER, .is_careful = is_careful};
    pthread_t other;
    pthread_create(&other, NULL, add_one, &both);
    add_one(&both);
    pthread_join(other, NULL);
    return both.count == 2;
}

#endif
