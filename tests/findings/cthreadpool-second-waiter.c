#include "kit/finding.h"

#include <pthread.h>
#include <thpool.h>

#define DEFECT "of two threads in thpool_wait, only one returns"

static void *wait_for(void *pool) {
    thpool_wait(pool);
    return NULL;
}

int main(void) {
    threadpool pool = thpool_init(1);
    thpool_add_work(pool, wait_at_gate, NULL);
    pthread_t waiters[2];
    pthread_create(&waiters[0], NULL, wait_for, pool);
    pthread_create(&waiters[1], NULL, wait_for, pool);
    let_others_block();
    open_gate();
    hang_shows(DEFECT);
    pthread_join(waiters[0], NULL);
    pthread_join(waiters[1], NULL);
    conclude(false, DEFECT);
}
