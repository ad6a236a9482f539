/*
 * @summary GLib's GThreadPool, on threads that all pools share.
 * @pkg-config glib-2.0
 * @package libglib2.0-dev
 */
#include <glib.h>
#include <lastcall/pool.h>

typedef struct pool {
    GThreadPool *threads;
    gint workers; /* what resume goes back to */
} pool;

static void run(gpointer task, gpointer unused) {
    (void)unused;
    lc_task_run(task);
}

static void *create(const lc_pool_config *config) {
    pool *self = g_new(pool, 1);
    self->workers = (gint)config->workers;
    self->threads = g_thread_pool_new_full(run, NULL, lc_task_returned, self->workers, FALSE, NULL);
    return self;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    const pool *self = handle;
    g_autoptr(GError) error = NULL;
    if (g_thread_pool_push(self->threads, task, &error)) {
        return LC_ACCEPTED;
    }
    return error ? LC_UNSURE : LC_REJECTED; /* without a new thread, the task is still queued */
}

static bool resize(void *handle, unsigned workers) {
    pool *self = handle;
    g_atomic_int_set(&self->workers, (gint)workers);
    return g_thread_pool_set_max_threads(self->threads, (gint)workers, NULL);
}

static void freeze(void *handle) {
    const pool *self = handle;
    g_thread_pool_set_max_threads(self->threads, 0, NULL);
}

static void thaw(void *handle) {
    pool *self = handle;
    g_thread_pool_set_max_threads(self->threads, g_atomic_int_get(&self->workers), NULL);
}

static void free_pool(pool *self, gboolean immediate, gboolean wait) {
    g_thread_pool_free(self->threads, immediate, wait);
    g_free(self);
}

static void destroy(void *handle) {
    pool *self = handle;
    if (g_thread_pool_get_max_threads(self->threads) == 0) {
        thaw(self); /* a precondition of the graceful free */
    }
    free_pool(self, FALSE, TRUE);
}

static void destroy_now(void *handle) { free_pool(handle, TRUE, TRUE); }
static void abandon(void *handle) { free_pool(handle, TRUE, FALSE); }

LC_POOL_ADAPTER(.name = "glib",
                .promises = LC_DESTROY_DRAINS | LC_RETURNS_DROPPED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .limits = LC_ABORTS_ON_NO_MEMORY | LC_KEEPS_IDLE_THREADS, .create = create,
                .submit = submit, .destroy = destroy, .resize = resize, .destroy_now = destroy_now,
                .abandon = abandon, .pause = freeze, .resume = thaw);
