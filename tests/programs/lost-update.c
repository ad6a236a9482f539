/* A lost update with no call inside its window, so only switches at memory accesses can find it. */
#include <pthread.h>

#ifdef MENDED
static _Atomic int count;
#else
static int count;
#endif

static void *add_one(void *unused) {
    count++;
    return unused;
}

int main(void) {
    pthread_t other;
    pthread_create(&other, NULL, add_one, NULL);
    add_one(NULL);
    pthread_join(other, NULL);
    return count != 2;
}
