/* Threads free each other's blocks, of whatever allocator is linked. With RACY, a count is lost. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS = 3, ROUNDS = 8 };

static _Atomic(char *) slot;
static atomic_int freed;

static void count_one(void) {
#ifdef RACY
    const int before = freed;
    sched_yield();
    freed = before + 1;
#else
    freed++;
#endif
}

static void *swap_blocks(void *unused) {
    for (size_t round = 0; round < ROUNDS; round++) {
        char *const old = atomic_exchange(&slot, malloc((size_t)16 << 2 * round));
        if (old != NULL) {
            free(old);
            count_one();
        }
    }
    return unused;
}

int main(void) {
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        pthread_create(&threads[i], NULL, swap_blocks, NULL);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    free(slot);
    return freed != THREADS * ROUNDS - 1;
}
