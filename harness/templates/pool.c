/*
 * An adapter for a thread pool. Audit it with: lastcall run FILE
 *
 * The small pool in the first half stands in for yours. Delete it, include your pool's header, make
 * the functions of the second half call your pool, and name its sources in the command:
 *
 *     lastcall run FILE src/pool.c -- -Iinclude
 */
#include <lastcall/pool.h>

#include <pthread.h>
#include <stdlib.h>

/* ---- A stand-in for your pool ---- */

typedef struct job {
    struct job *next;
    void (*function)(void *);
    void *argument;
} job;

typedef struct my_pool {
    pthread_mutex_t lock; /* guards first, last and stopping */
    pthread_cond_t changed;
    job *first;
    job *last;
    bool stopping;
    unsigned started;
    pthread_t threads[];
} my_pool;

static job *my_pool_take(my_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    while (!pool->first && !pool->stopping) {
        pthread_cond_wait(&pool->changed, &pool->lock);
    }
    job *taken = pool->first;
    if (taken) {
        pool->first = taken->next;
    }
    pthread_mutex_unlock(&pool->lock);
    return taken;
}

static void *my_pool_work(void *pool) {
    for (job *taken = my_pool_take(pool); taken; taken = my_pool_take(pool)) {
        taken->function(taken->argument);
        free(taken);
    }
    return NULL;
}

static void my_pool_free(my_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->started; i++) {
        pthread_join(pool->threads[i], NULL);
    }
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

static my_pool *my_pool_new(unsigned workers) {
    my_pool *pool = calloc(1, sizeof *pool + workers * sizeof *pool->threads);
    if (!pool) {
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    for (; pool->started < workers; pool->started++) {
        if (pthread_create(&pool->threads[pool->started], NULL, my_pool_work, pool) != 0) {
            my_pool_free(pool);
            return NULL;
        }
    }
    return pool;
}

static bool my_pool_add(my_pool *pool, void (*function)(void *), void *argument) {
    job *added = malloc(sizeof *added);
    if (!added) {
        return false;
    }
    *added = (job){.function = function, .argument = argument};
    pthread_mutex_lock(&pool->lock);
    *(pool->first ? &pool->last->next : &pool->first) = added;
    pool->last = added;
    pthread_cond_signal(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    return true;
}

/* ---- The adapter. Call the pool as its users do: add no lock or retry of your own. ---- */

/* If your queue has a bound, pass on config->capacity too, and promise LC_BOUNDED. */
static void *create(const lc_pool_config *config) { return my_pool_new(config->workers); }

static lc_submit_result submit(void *pool, lc_task *task) {
    return my_pool_add(pool, lc_task_run, task) ? LC_ACCEPTED : LC_REJECTED;
}

static void destroy(void *pool) { my_pool_free(pool); }

/*
 * Promise what your pool's documentation says, and no more. Each operation that you add, such as
 * .wait_idle, .shutdown, .collect or .submit_ranked, switches more rules on: see <lastcall/pool.h>.
 * So do promises such as LC_HANDS_OFF, LC_TASKS_MAY_DESTROY and LC_SURVIVES_FORK. State what the
 * documentation rules out as well, as in:
 *
 *     .limits = LC_OWN_SIZE, .forbids = "resize during resize, wait_idle from others"
 */
LC_POOL_ADAPTER(.name = "my-pool",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_FIFO | LC_TASKS_MAY_SUBMIT |
                            LC_SURVIVES_EXIT,
                .create = create, .submit = submit, .destroy = destroy);
