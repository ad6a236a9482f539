/* A pipe carries one byte for each task. Closing it drains the pool: workers read on to its end. */
#include "kit/crew.h"
#include "kit/shared_list.h"

#include <errno.h>
#include <unistd.h>

enum { READ_END, WRITE_END };

typedef struct pool {
    crew workers;
    shared_list queue;
    int tickets[2];
} pool;

static void *work(void *handle) {
    pool *self = handle;
    for (;;) {
        char ticket;
        const ssize_t size = read(self->tickets[READ_END], &ticket, 1);
        if (size == 1) {
            lc_task_run(shared_take(&self->queue));
        } else if (size == 0 || errno != EINTR) {
            return NULL;
        }
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    if (!shared_append(&self->queue, task)) {
        return LC_REJECTED;
    }
    /* With its read end open, a blocking pipe has no other way to fail. */
    while (write(self->tickets[WRITE_END], "t", 1) != 1 && errno == EINTR) {
    }
    return LC_ACCEPTED;
}

static void destroy(void *handle) {
    pool *self = handle;
    close(self->tickets[WRITE_END]);
    crew_join(&self->workers);
    close(self->tickets[READ_END]);
    shared_destroy(&self->queue);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self || pipe(self->tickets) != 0) {
        free(self);
        return NULL;
    }
    shared_init(&self->queue);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "pipe", .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_FIFO,
                .create = create, .submit = submit, .destroy = destroy);
