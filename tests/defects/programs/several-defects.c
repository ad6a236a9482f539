/* Its argument picks a pair of mistakes, of which the first tends to hide the second. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int steps_done;

static void require(int holds) {
    if (!holds) {
        abort();
    }
}

static void take_step(void) {
    pthread_mutex_lock(&lock);
    steps_done++;
    pthread_mutex_unlock(&lock);
}

static int count_steps(void) {
    pthread_mutex_lock(&lock);
    const int count = steps_done;
    pthread_mutex_unlock(&lock);
    return count;
}

static void *take_two_steps(void *unused) {
    take_step();
    take_step();
    return unused;
}

static void assume_two_orders(void) {
    pthread_t other;
    pthread_create(&other, NULL, take_two_steps, NULL);
    const int seen = count_steps();
    require(seen != 0);
    require(seen != 1);
    pthread_join(other, NULL);
}

static void misuse_and_relock(void) {
    static pthread_mutex_t never_locked = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_unlock(&never_locked);
    pthread_mutex_lock(&lock);
    take_step();
}

static void trust_two_allocations(void) {
    volatile int *const first = malloc(sizeof *first);
    *first = 1;
    volatile int *const second = malloc(sizeof *second);
    *second = 2;
    free((void *)first);
    free((void *)second);
}

int main(int argc, char **argv) {
    const char *const pair = argc > 1 ? argv[1] : "";
    if (strcmp(pair, "orders") == 0) {
        assume_two_orders();
    } else if (strcmp(pair, "misuse") == 0) {
        misuse_and_relock();
    } else {
        trust_two_allocations();
    }
    return 0;
}
