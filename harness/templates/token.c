/*
 * A token adapter for lastcall, around a small example. Put your own tokens in its place, then:
 *
 *     lastcall run this_file.c your_tokens.c
 *
 * <lastcall/token.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/token.h>

#include <pthread.h>
#include <stdlib.h>

typedef struct entry {
    struct entry *next;
    struct token *token;
    lc_token_callback *callback; /* NULL once it has run */
} entry;

/* Callbacks run under this lock, so a removal waits for them, and they may not call back. */
static pthread_mutex_t entries_mutex = PTHREAD_MUTEX_INITIALIZER;
static entry *entries;

typedef struct token {
    struct token *parent;
    pthread_mutex_t mutex;
    int reason; /* guarded by mutex; 0 until it is cancelled */
} token;

static void *create_child(void *parent) {
    token *const self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->parent = parent;
        pthread_mutex_init(&self->mutex, NULL);
    }
    return self;
}

static void *create(void) { return create_child(NULL); }

static void destroy(void *handle) {
    pthread_mutex_destroy(&((token *)handle)->mutex);
    free(handle);
}

/* Gives the token this reason unless it has one, and returns the one that it has then. */
static int settle(token *self, int reason) {
    pthread_mutex_lock(&self->mutex);
    if (self->reason == 0) {
        self->reason = reason;
    }
    reason = self->reason;
    pthread_mutex_unlock(&self->mutex);
    return reason;
}

/* A child asks its parent, so there is no list of children for a cancel to miss. */
static int reason_of(void *handle) {
    token *const self = handle;
    return settle(self, self->parent != NULL ? reason_of(self->parent) : 0);
}

static bool is_cancelled(void *handle) { return reason_of(handle) != 0; }

static void run_due_callbacks(void) {
    pthread_mutex_lock(&entries_mutex);
    for (entry *each = entries; each != NULL; each = each->next) {
        if (each->callback != NULL && is_cancelled(each->token)) {
            lc_token_callback_run(each->callback);
            each->callback = NULL;
        }
    }
    pthread_mutex_unlock(&entries_mutex);
}

static void cancel(void *handle, int reason) {
    if (!is_cancelled(handle)) {
        settle(handle, reason);
    }
    run_due_callbacks();
}

static void *add_callback(void *handle, lc_token_callback *callback) {
    entry *const added = malloc(sizeof *added);
    if (added == NULL) {
        abort();
    }
    pthread_mutex_lock(&entries_mutex);
    *added = (entry){entries, handle, callback};
    entries = added;
    pthread_mutex_unlock(&entries_mutex);
    run_due_callbacks();
    return added;
}

static void remove_callback(void *handle, void *added) {
    (void)handle;
    pthread_mutex_lock(&entries_mutex);
    entry **place = &entries;
    while (*place != added) {
        place = &(*place)->next;
    }
    *place = (*place)->next;
    pthread_mutex_unlock(&entries_mutex);
    free(added);
}

LC_TOKEN_ADAPTER(.name = "my-tokens", .promises = LC_TOKEN_REMOVAL_WAITS,
                 .limits = LC_ABORTS_ON_NO_MEMORY, .create = create, .cancel = cancel,
                 .is_cancelled = is_cancelled, .destroy = destroy, .reason = reason_of,
                 .create_child = create_child, .add_callback = add_callback,
                 .remove_callback = remove_callback);
