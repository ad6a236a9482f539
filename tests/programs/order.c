/* An order violation: the thread uses a setting that its creator may not have made yet. */
#include <pthread.h>
#include <stdlib.h>

static const int *volatile setting;

static void *use_setting(void *unused) {
    if (*setting != 1) {
        abort();
    }
    return unused;
}

int main(void) {
    static const int value = 1;
    pthread_t user;
#ifdef MENDED
    setting = &value;
#endif
    if (pthread_create(&user, NULL, use_setting, NULL) != 0) {
        return EXIT_FAILURE;
    }
#ifndef MENDED
    setting = &value;
#endif
    return pthread_join(user, NULL);
}
