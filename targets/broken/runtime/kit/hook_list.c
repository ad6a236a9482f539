#include "broken/runtime/kit/hook_list.h"

#include <pthread.h>

#define MAX_HOOKS 16

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static lc_exit_hook *hooks[MAX_HOOKS]; /* constant below `size` */
static size_t size;                    /* guarded by mutex */

bool hook_list_add(lc_exit_hook *hook, const char *name) {
    (void)name;
    pthread_mutex_lock(&mutex);
    bool fits = size < MAX_HOOKS;
    if (fits) {
        hooks[size++] = hook;
    }
    pthread_mutex_unlock(&mutex);
    return fits;
}

size_t hook_list_size(void) {
    pthread_mutex_lock(&mutex);
    size_t now = size;
    pthread_mutex_unlock(&mutex);
    return now;
}

int hook_list_run(size_t index) { return lc_exit_hook_run(hooks[index]); }

void hook_list_run_all(void) {
    for (size_t i = 0, count = hook_list_size(); i < count; i++) {
        hook_list_run(i);
    }
}
