/*
 * @summary Looks at the token and then links the callback, so a cancel in between never runs it.
 * @breaks token.stop-callbacks
 * @sources reference/src
 */
#include "adapters/reference/kit/token.h"

#include <stdlib.h>

typedef struct entry {
    lcr_stop_callback link;
    lc_token_callback *callback;
    bool is_linked;
} entry;

static void run_if_linked(void *argument) {
    const entry *const self = argument;
    if (self->is_linked) {
        lc_token_callback_run(self->callback);
    }
}

static void *add_callback(void *token, lc_token_callback *callback) {
    entry *const self = is_cancelled(token) ? NULL : malloc(sizeof *self);
    if (self == NULL) {
        lc_token_callback_run(callback);
        return NULL;
    }
    *self = (entry){{.run = run_if_linked, .argument = self}, callback, false};
    lcr_token_add_callback(token, &self->link);
    self->is_linked = true;
    return self;
}

static void remove_callback(void *token, void *handle) {
    (void)token;
    lcr_token_remove_callback(&((entry *)handle)->link);
    free(handle);
}

LC_TOKEN_ADAPTER(.name = "broken/token/callback-misses-cancel", REFERENCE_TOKEN,
                 .add_callback = add_callback, .remove_callback = remove_callback);
