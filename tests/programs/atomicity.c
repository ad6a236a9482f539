/* An atomicity violation: the balance is checked and lowered in two critical sections. */
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int balance = 10; /* guarded by lock */

static void *withdraw(void *unused) {
    pthread_mutex_lock(&lock);
    const bool is_covered = balance >= 10;
#ifndef MENDED
    pthread_mutex_unlock(&lock);
    pthread_mutex_lock(&lock);
#endif
    balance -= is_covered ? 10 : 0;
    pthread_mutex_unlock(&lock);
    return unused;
}

int main(void) {
    pthread_t other;
    pthread_create(&other, NULL, withdraw, NULL);
    withdraw(NULL);
    pthread_join(other, NULL);
    printf("balance %d\n", balance);
    return balance < 0;
}
