/* Tasks travel through a socket with no lock at all, and wait_idle polls under a read lock. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "kit/crew.h"

#include <errno.h>
#include <lastcall/pool.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SUBMITTERS_END, WORKERS_END, POLL_US = 1000 };

typedef struct pool {
    crew workers;
    int ends[2];
    atomic_ulong offered;
    pthread_rwlock_t lock;
    unsigned long settled; /* lock */
} pool;

static void settle_one(pool *self) {
    pthread_rwlock_wrlock(&self->lock);
    self->settled++;
    pthread_rwlock_unlock(&self->lock);
}

static void *work(void *handle) {
    pool *self = handle;
    void *task = NULL;
    while (TEMP_FAILURE_RETRY(recv(self->ends[WORKERS_END], &task, sizeof task, 0)) > 0) {
        lc_task_run(task);
        settle_one(self);
    }
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    const void *message = task;
    self->offered++;
    if (TEMP_FAILURE_RETRY(send(self->ends[SUBMITTERS_END], &message, sizeof message, 0)) < 0) {
        settle_one(self);
        return LC_REJECTED;
    }
    return LC_ACCEPTED;
}

static bool is_idle(pool *self) {
    pthread_rwlock_rdlock(&self->lock);
    const bool idle = self->settled == self->offered;
    pthread_rwlock_unlock(&self->lock);
    return idle;
}

static void wait_idle(void *handle) {
    while (!is_idle(handle)) {
        usleep(POLL_US);
    }
}

static void destroy(void *handle) {
    pool *self = handle;
    shutdown(self->ends[SUBMITTERS_END], SHUT_WR);
    crew_join(&self->workers);
    close(self->ends[SUBMITTERS_END]);
    close(self->ends[WORKERS_END]);
    pthread_rwlock_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    if (!self || socketpair(AF_UNIX, SOCK_SEQPACKET, 0, self->ends) != 0) {
        free(self);
        return NULL;
    }
    pthread_rwlock_init(&self->lock, NULL);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "socket-pair", .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_FIFO,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
