/* A task list with a lock of its own, for pools whose workers wait on something else. */
#ifndef TESTS_POOLS_KIT_SHARED_LIST_H
#define TESTS_POOLS_KIT_SHARED_LIST_H

#include "task_list.h"

#include <pthread.h>

typedef struct shared_list {
    pthread_mutex_t lock;
    task_list tasks; /* lock */
} shared_list;

static inline void shared_init(shared_list *list) {
    *list = (shared_list){.lock = PTHREAD_MUTEX_INITIALIZER};
}

static inline bool shared_append(shared_list *list, lc_task *task) {
    pthread_mutex_lock(&list->lock);
    const bool queued = list_append(&list->tasks, task);
    pthread_mutex_unlock(&list->lock);
    return queued;
}

static inline lc_task *shared_take(shared_list *list) {
    pthread_mutex_lock(&list->lock);
    lc_task *task = list_take(&list->tasks);
    pthread_mutex_unlock(&list->lock);
    return task;
}

static inline void shared_destroy(shared_list *list) {
    list_discard(&list->tasks);
    pthread_mutex_destroy(&list->lock);
}

#endif
