/* Workers share one epoll set. One eventfd counts the tasks; another, never read, stops them all.
 */
#include "kit/crew.h"
#include "kit/shared_list.h"

#include <errno.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { POLLER, TICKETS, STOP, DESCRIPTORS };

typedef struct pool {
    crew workers;
    shared_list queue;
    int descriptors[DESCRIPTORS];
} pool;

static void *work(void *handle) {
    pool *self = handle;
    for (;;) {
        struct epoll_event events[2];
        const int ready = epoll_wait(self->descriptors[POLLER], events, 2, -1);
        for (int i = 0; i < ready; i++) {
            if (events[i].data.u32 == STOP) {
                return NULL;
            }
        }
        eventfd_t ticket;
        /* Fails with EAGAIN if another worker was quicker. */
        if (ready > 0 && eventfd_read(self->descriptors[TICKETS], &ticket) == 0) {
            lc_task_run(shared_take(&self->queue));
        }
    }
}

static void raise_event(const pool *self, unsigned which) {
    const uint64_t one = 1;
    while (write(self->descriptors[which], &one, sizeof one) < 0 && errno == EINTR) {
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    const bool queued = shared_append(&self->queue, task);
    if (queued) {
        raise_event(self, TICKETS);
    }
    return accepted_if(queued);
}

static void release(pool *self) {
    for (unsigned i = 0; i < DESCRIPTORS; i++) {
        if (self->descriptors[i] >= 0) {
            close(self->descriptors[i]);
        }
    }
    list_hand_back(&self->queue.tasks);
    shared_destroy(&self->queue);
    free(self);
}

static void destroy(void *handle) {
    pool *self = handle;
    raise_event(self, STOP);
    crew_join(&self->workers);
    release(self);
}

static bool watch(const pool *self, unsigned which) {
    struct epoll_event event = {.events = EPOLLIN, .data.u32 = which};
    return self->descriptors[POLLER] >= 0 && self->descriptors[which] >= 0 &&
           epoll_ctl(self->descriptors[POLLER], EPOLL_CTL_ADD, self->descriptors[which], &event) ==
               0;
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    shared_init(&self->queue);
    self->descriptors[POLLER] = epoll_create1(EPOLL_CLOEXEC);
    self->descriptors[TICKETS] = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE);
    self->descriptors[STOP] = eventfd(0, EFD_CLOEXEC);
    if (!watch(self, TICKETS) || !watch(self, STOP)) {
        release(self);
        return NULL;
    }
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "epoll",
                .promises = LC_DESTROY_JOINS | LC_RETURNS_DROPPED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy);
