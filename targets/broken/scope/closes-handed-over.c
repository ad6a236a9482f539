/*
 * @summary Lets go only of its newest resource, and closes any other that it gave the caller.
 * @breaks scope.owns-only-its-own
 */
#include "broken/scope/stack.h"

static void hand_over(void *scope, lc_scope_action cleanup, void *resource) {
    (void)cleanup;
    stack *const self = scope;
    if (self->size > 0 && self->entries[self->size - 1].resource == resource) {
        self->size--;
    }
}

LC_SCOPE_ADAPTER(.name = "broken/scope/closes-handed-over", STACK_SCOPE, .close = stack_close,
                 .hand_over = hand_over);
