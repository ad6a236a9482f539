/* A library that leaves things behind for its host to trip over. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

int plugin_data = 1;
static atomic_bool is_told_to_stop;
static pthread_t ticker;
static pthread_key_t key;

static void *tick(void *unused) {
    while (!is_told_to_stop) {
        usleep(10000);
    }
    return unused;
}

void start_ticker(void) { pthread_create(&ticker, NULL, tick, NULL); }

void join_ticker(void) {
    is_told_to_stop = true;
    pthread_join(ticker, NULL);
}

static void forget(void *value) { *(int *)value = 0; }

void use_key(void) {
    pthread_key_create(&key, forget);
    pthread_setspecific(key, &plugin_data);
}

void delete_key(void) { pthread_key_delete(key); }
