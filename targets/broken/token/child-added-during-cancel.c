/*
 * @summary Reads the parent and then links the child, so a cancel in between misses it.
 * @breaks token.reaches-children
 */
#include <lastcall/token.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static pthread_mutex_t forest = PTHREAD_MUTEX_INITIALIZER;

typedef struct node {
    atomic_bool cancelled; /* written under forest */
    struct node *parent;
    struct node *next; /* guarded by forest */
} node;

static node *newest; /* guarded by forest */

static void *create_child(void *parent) {
    node *const self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->parent = parent;
        self->cancelled = parent != NULL && self->parent->cancelled;
        pthread_mutex_lock(&forest);
        self->next = newest;
        newest = self;
        pthread_mutex_unlock(&forest);
    }
    return self;
}

static void *create(void) { return create_child(NULL); }
static bool is_cancelled(void *token) { return ((node *)token)->cancelled; }

static void cancel(void *token, int reason) {
    (void)reason;
    pthread_mutex_lock(&forest);
    for (node *each = newest; each != NULL; each = each->next) {
        for (const node *above = each; above != NULL; above = above->parent) {
            if (above == token) {
                each->cancelled = true;
            }
        }
    }
    pthread_mutex_unlock(&forest);
}

static void destroy(void *token) {
    pthread_mutex_lock(&forest);
    node **link = &newest;
    while (*link != token) {
        link = &(*link)->next;
    }
    *link = (*link)->next;
    pthread_mutex_unlock(&forest);
    free(token);
}

LC_TOKEN_ADAPTER(.name = "broken/token/child-added-during-cancel", .create = create,
                 .cancel = cancel, .is_cancelled = is_cancelled, .destroy = destroy,
                 .create_child = create_child);
