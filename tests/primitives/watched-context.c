/*
 * @summary Tokens that each have a thread, which passes on the parent's cancel or the deadline
 * late.
 */
#include "polling.h"

#include <lastcall/token.h>

enum { EXPIRED = 100, FROM_PARENT };

typedef struct context {
    struct context *parent;
    int64_t deadline;
    atomic_int reason;
    void *watcher;
} context;

static bool is_cancelled(void *token) { return ((context *)token)->reason != 0; }

static void cancel(void *token, int reason) {
    int none = 0;
    atomic_compare_exchange_strong(&((context *)token)->reason, &none, reason);
}

static bool catch_up(void *token) {
    context *const self = token;
    if (self->parent != NULL && is_cancelled(self->parent)) {
        cancel(self, FROM_PARENT);
    } else if (now() >= self->deadline) {
        cancel(self, EXPIRED);
    }
    return is_cancelled(self);
}

static int watch(void *token) { return poll_until(catch_up, token, -1); }

static void *create_until(context *parent, int64_t deadline) {
    context *const self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->parent = parent;
        self->deadline =
            parent != NULL && parent->deadline < deadline ? parent->deadline : deadline;
        self->watcher = start_thread(watch, self);
        if (self->watcher != NULL) {
            return self;
        }
    }
    free(self);
    return NULL;
}

static void *create_child(void *parent) { return create_until(parent, INT64_MAX); }
static void *create(void) { return create_child(NULL); }
static void *create_timed(void *parent, int64_t timeout_ns) {
    return create_until(parent, now() + timeout_ns);
}
static int reason_of(void *token) { return ((context *)token)->reason; }

static void destroy(void *token) {
    interrupt(((context *)token)->watcher);
    finish_thread(((context *)token)->watcher);
    free(token);
}

static int64_t remaining(void *token) {
    const int64_t left = ((context *)token)->deadline - now();
    return left > 0 ? left : 0;
}

static lc_call_result sleep_under(void *token, int64_t duration_ns) {
    const lc_call_result result = poll_until(is_cancelled, token, duration_ns);
    if (result == LC_CALL_DONE) {
        return LC_CALL_CANCELLED;
    }
    return result == LC_CALL_TIMED_OUT ? LC_CALL_DONE : result;
}

static lc_call_result checkpoint(void *token) { return sleep_under(token, 0); }

LC_TOKEN_ADAPTER(.name = "watched-context", .create = create, .cancel = cancel,
                 .is_cancelled = is_cancelled, .destroy = destroy, .reason = reason_of,
                 .create_child = create_child, .create_timed = create_timed, .remaining = remaining,
                 .checkpoint = checkpoint, .sleep = sleep_under, POLLED_THREADS);
