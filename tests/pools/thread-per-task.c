/* No queue and no idle workers: each task gets a new thread, or is refused if all seats are taken.
 */
#include <lastcall/pool.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct seat {
    pthread_t thread; /* the pool's lock */
    bool joinable;    /* the pool's lock */
    _Atomic(lc_task *) task;
} seat;

typedef struct pool {
    pthread_mutex_t lock;
    unsigned seat_count;
    seat seats[];
} pool;

static void *work(void *argument) {
    seat *own = argument;
    lc_task_run(own->task);
    own->task = NULL;
    return NULL;
}

static void vacate(seat *place) {
    if (place->joinable) {
        pthread_join(place->thread, NULL);
    }
}

static bool occupy(seat *place, lc_task *task) {
    vacate(place);
    place->task = task;
    place->joinable = pthread_create(&place->thread, NULL, work, place) == 0;
    if (!place->joinable) {
        place->task = NULL;
    }
    return place->joinable;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    unsigned i = 0;
    pthread_mutex_lock(&self->lock);
    while (i < self->seat_count && self->seats[i].task) {
        i++;
    }
    const bool started = i < self->seat_count && occupy(&self->seats[i], task);
    pthread_mutex_unlock(&self->lock);
    return started ? LC_ACCEPTED : LC_REJECTED;
}

static void destroy(void *handle) {
    pool *self = handle;
    for (unsigned i = 0; i < self->seat_count; i++) {
        vacate(&self->seats[i]);
    }
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self + config->workers * sizeof(seat));
    if (self) {
        pthread_mutex_init(&self->lock, NULL);
        self->seat_count = config->workers;
    }
    return self;
}

LC_POOL_ADAPTER(.name = "thread-per-task",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_BOUNDED, .create = create,
                .submit = submit, .destroy = destroy);
