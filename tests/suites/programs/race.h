/* What the cases of every framework do. */
#ifndef TESTS_SUITES_PROGRAMS_RACE_H
#define TESTS_SUITES_PROGRAMS_RACE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int total;

static void *add_one(void *lets_go) {
    pthread_mutex_lock(&lock);
    const int seen = total;
    if (lets_go != NULL) {
        pthread_mutex_unlock(&lock);
        pthread_mutex_lock(&lock);
    }
    total = seen + 1;
    pthread_mutex_unlock(&lock);
    return NULL;
}

/* Two threads add one each. With the race, one can overwrite the other's. */
static int sum_of_two(bool races) {
    pthread_t other;
    total = 0;
    pthread_create(&other, NULL, add_one, races ? &total : NULL);
    add_one(races ? &total : NULL);
    pthread_join(other, NULL);
    return total;
}

#endif
