#include "errand.h"

#include <pthread.h>
#include <stddef.h>

static void *run_errand(void *unused) {
    errand();
    return unused;
}

int main(void) {
    pthread_t other;
    if (pthread_create(&other, NULL, run_errand, NULL) != 0) {
        return 0;
    }
    errand();
    return pthread_join(other, NULL);
}
