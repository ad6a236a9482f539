#include <lcr/scope.h>
#include <lcr/thread.h>

#include <stdlib.h>

/* The entry of a cleanup that threw becomes the record of its error, so closing never allocates. */
typedef struct lcr_scope_entry {
    struct lcr_scope_entry *next;
    lcr_scope *scope;
    lcr_guest cleanup;
    void *resource;
    int error;
} entry;

void lcr_scope_init(lcr_scope *scope) {
    *scope = (lcr_scope){.closed = false};
    pthread_mutex_init(&scope->mutex, NULL);
}

void lcr_scope_destroy(lcr_scope *scope) {
    lcr_scope_close(scope, 0);
    while (scope->suppressed != NULL) {
        entry *const record = scope->suppressed;
        scope->suppressed = record->next;
        free(record);
    }
    pthread_mutex_destroy(&scope->mutex);
}

lcr_status lcr_scope_defer(lcr_scope *scope, lcr_guest cleanup, void *resource) {
    entry *const added = malloc(sizeof *added);
    lcr_status status = LCR_NO_MEMORY;
    if (added != NULL) {
        pthread_mutex_lock(&scope->mutex);
        status = scope->closed ? LCR_CLOSED : LCR_OK;
        if (status == LCR_OK) {
            *added = (entry){scope->pending, scope, cleanup, resource, 0};
            scope->pending = added;
        }
        pthread_mutex_unlock(&scope->mutex);
    }
    if (status != LCR_OK) {
        free(added);
        lcr_shield_begin();
        cleanup(resource);
        lcr_shield_end();
    }
    return status;
}

bool lcr_scope_hand_over(lcr_scope *scope, const void *resource) {
    pthread_mutex_lock(&scope->mutex);
    entry **link = &scope->pending;
    while (*link != NULL && (*link)->resource != resource) {
        link = &(*link)->next;
    }
    entry *const found = *link;
    const bool held = found != NULL;
    if (held) {
        *link = found->next;
    }
    pthread_mutex_unlock(&scope->mutex);
    free(found);
    return held;
}

static void run_cleanups(lcr_scope *scope);

static void after_cleanup(void *finished, int error) {
    entry *done = finished;
    lcr_scope *const scope = done->scope;
    if (error != 0) {
        pthread_mutex_lock(&scope->mutex);
        if (scope->error == 0) {
            scope->error = error;
        } else {
            done->error = error;
            done->next = scope->suppressed;
            scope->suppressed = done;
            done = NULL;
        }
        pthread_mutex_unlock(&scope->mutex);
    }
    free(done);
    if (error == LCR_EXITED) {
        run_cleanups(scope); /* the loop that called the cleanup is being unwound */
    }
}

/* Ends the shield and the close that lcr_scope_close began. */
static void run_cleanups(lcr_scope *scope) {
    pthread_mutex_lock(&scope->mutex);
    while (scope->pending != NULL) {
        entry *const next = scope->pending;
        scope->pending = next->next;
        pthread_mutex_unlock(&scope->mutex);
        lcr_guest_run(next->cleanup, next->resource, after_cleanup, next);
        pthread_mutex_lock(&scope->mutex);
    }
    scope->closer = NULL;
    lcr_cond_broadcast(&scope->finished);
    pthread_mutex_unlock(&scope->mutex);
    lcr_shield_end();
}

int lcr_scope_close(lcr_scope *scope, int error) {
    lcr_thread *const self = lcr_thread_self();
    pthread_mutex_lock(&scope->mutex);
    if (!scope->closed) {
        scope->closed = true;
        scope->closer = self;
        scope->error = error;
        pthread_mutex_unlock(&scope->mutex);
        lcr_shield_begin();
        run_cleanups(scope);
        pthread_mutex_lock(&scope->mutex);
    }
    /* A cleanup that closes its own scope must not wait for itself. */
    while (scope->closer != NULL && scope->closer != self) {
        lcr_cond_wait_uninterruptibly(&scope->finished, &scope->mutex, LCR_NEVER);
    }
    const int first = scope->error != 0 ? scope->error : error;
    pthread_mutex_unlock(&scope->mutex);
    return first;
}

static void close_after_body(void *scope, int error) { lcr_scope_close(scope, error); }

int lcr_scope_run(lcr_scope *scope, lcr_guest body, void *argument) {
    return lcr_scope_close(scope, lcr_guest_run(body, argument, close_after_body, scope));
}

size_t lcr_scope_suppressed(lcr_scope *scope, int *errors, size_t capacity) {
    pthread_mutex_lock(&scope->mutex);
    size_t count = 0;
    for (const entry *record = scope->suppressed; record != NULL; record = record->next) {
        count++;
    }
    size_t position = count;
    for (const entry *record = scope->suppressed; record != NULL; record = record->next) {
        if (--position < capacity) {
            errors[position] = record->error;
        }
    }
    pthread_mutex_unlock(&scope->mutex);
    return count;
}
