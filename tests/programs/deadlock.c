/* Two threads take two locks in opposite orders. */
#include <pthread.h>

static pthread_mutex_t left = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t right = PTHREAD_MUTEX_INITIALIZER;

static void take_both(pthread_mutex_t *first, pthread_mutex_t *second) {
    pthread_mutex_lock(first);
    pthread_mutex_lock(second);
    pthread_mutex_unlock(second);
    pthread_mutex_unlock(first);
}

static void *other_thread(void *unused) {
#ifdef MENDED
    take_both(&left, &right);
#else
    take_both(&right, &left);
#endif
    return unused;
}

int main(void) {
    pthread_t other;
    pthread_create(&other, NULL, other_thread, NULL);
    take_both(&left, &right);
    return pthread_join(other, NULL);
}
