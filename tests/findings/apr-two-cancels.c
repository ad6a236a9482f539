#include "kit/finding.h"

#include <apr_general.h>
#include <apr_thread_pool.h>
#include <pthread.h>
#include <semaphore.h>

#define DEFECT "of two cancels that wait, one is not woken when its task has ended"

enum { TASKS = 2 };

static apr_thread_pool_t *pool;

static void *hold(apr_thread_t *thread, void *release) {
    sem_wait(release);
    return thread;
}

static void *cancel(void *owner) {
    apr_thread_pool_tasks_cancel(pool, owner);
    return owner;
}

int main(void) {
    apr_pool_t *memory;
    sem_t releases[TASKS];
    pthread_t cancellers[TASKS];
    apr_initialize();
    apr_pool_create(&memory, NULL);
    apr_thread_pool_create(&pool, TASKS, TASKS, memory);
    for (apr_size_t i = 0; i < TASKS; i++) {
        sem_init(&releases[i], 0, 0);
        apr_thread_pool_push(pool, hold, &releases[i], 0, &releases[i]);
        while (apr_thread_pool_tasks_count(pool) > 0) {
            let_others_block();
        }
        pthread_create(&cancellers[i], NULL, cancel, &releases[i]);
        let_others_block();
    }
    sem_post(&releases[1]); /* its wakeup goes to the cancel that has waited longer */
    hang_shows(DEFECT);
    pthread_join(cancellers[1], NULL);
    conclude(false, DEFECT);
}
