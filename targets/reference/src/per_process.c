#include "thread_state.h"

#include <lcr/per_process.h>
#include <lcr/sizing.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static bool has_fork_handlers; /* guarded by mutex, like `forks` and every holder */
static unsigned forks;

static void before_fork(void) {
    pthread_mutex_lock(&mutex);
    lcr_threads_before_fork();
}

static void in_parent(void) {
    lcr_threads_after_fork(false);
    pthread_mutex_unlock(&mutex);
}

static void in_child(void) {
    forks++;
    lcr_threads_after_fork(true);
    pthread_mutex_unlock(&mutex);
}

/* A thread that a child lacks may hold the lock of its parent's executor, so that is left as it is.
 */
static void forget_if_inherited(lcr_per_process *holder) {
    if (holder->forks != forks) {
        *holder = (lcr_per_process){.forks = forks};
    }
}

lcr_executor *lcr_per_process_get(lcr_per_process *holder) {
    pthread_mutex_lock(&mutex);
    has_fork_handlers = has_fork_handlers || pthread_atfork(before_fork, in_parent, in_child) == 0;
    forget_if_inherited(holder);
    if (holder->executor == NULL && has_fork_handlers) {
        const lcr_executor_config config = {.core_size = lcr_processors(),
                                            .threads = {.daemon = LCR_DAEMON}};
        lcr_executor_create(&holder->executor, &config);
    }
    lcr_executor *const executor = holder->executor;
    pthread_mutex_unlock(&mutex);
    return executor;
}

void lcr_per_process_clear(lcr_per_process *holder) {
    pthread_mutex_lock(&mutex);
    forget_if_inherited(holder);
    lcr_executor *const executor = holder->executor;
    pthread_mutex_unlock(&mutex);
    lcr_executor_destroy(executor);
    holder->executor = NULL;
}
