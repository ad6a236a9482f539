/* Workers sleep in sigsuspend. One signal says that there is work, another that they must stop. */
#include "kit/crew.h"
#include "kit/shared_list.h"

#include <signal.h>

#define WORK_SIGNAL SIGUSR1
#define STOP_SIGNAL SIGUSR2

typedef struct pool {
    crew workers;
    shared_list queue;
} pool;

static _Thread_local volatile sig_atomic_t told_to_stop;

static void on_signal(int number) {
    if (number == STOP_SIGNAL) {
        told_to_stop = 1;
    }
}

static void install_handlers(void) {
    const struct sigaction action = {.sa_handler = on_signal};
    sigaction(WORK_SIGNAL, &action, NULL);
    sigaction(STOP_SIGNAL, &action, NULL);
}

/* Both signals are blocked except in sigsuspend, so none is lost and none disturbs a task. */
static void *work(void *handle) {
    pool *self = handle;
    sigset_t while_idle;
    pthread_sigmask(SIG_BLOCK, NULL, &while_idle);
    sigdelset(&while_idle, WORK_SIGNAL);
    sigdelset(&while_idle, STOP_SIGNAL);
    told_to_stop = 0; /* this first use may allocate, which a handler must not */
    for (;;) {
        lc_task *task = shared_take(&self->queue);
        if (task) {
            lc_task_run(task);
        } else if (told_to_stop) {
            return NULL;
        } else {
            sigsuspend(&while_idle);
        }
    }
}

static void signal_workers(const pool *self, int number) {
    for (unsigned i = 0; i < self->workers.size; i++) {
        pthread_kill(self->workers.threads[i], number);
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    const bool queued = shared_append(&self->queue, task);
    signal_workers(self, WORK_SIGNAL);
    return accepted_if(queued);
}

static void destroy(void *handle) {
    pool *self = handle;
    signal_workers(self, STOP_SIGNAL);
    crew_join(&self->workers);
    shared_destroy(&self->queue);
    free(self);
}

static void *create(const lc_pool_config *config) {
    static pthread_once_t handlers = PTHREAD_ONCE_INIT;
    pthread_once(&handlers, install_handlers);
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    shared_init(&self->queue);
    sigset_t all;
    sigset_t earlier;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &earlier); /* for the workers to inherit */
    self = with_crew(self, &self->workers, config->workers, work, destroy);
    pthread_sigmask(SIG_SETMASK, &earlier, NULL);
    return self;
}

LC_POOL_ADAPTER(.name = "signalled-workers",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_FIFO, .create = create,
                .submit = submit, .destroy = destroy);
