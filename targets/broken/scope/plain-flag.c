/*
 * @summary Guards close with a plain flag, which two threads can both find clear.
 * @breaks scope.idempotent
 */
#include "broken/scope/stack.h"

static int close_once(void *scope, int error) {
    stack *const self = scope;
    if (self->closed) {
        return error;
    }
    self->closed = true;
    return stack_close(self, error);
}

LC_SCOPE_ADAPTER(.name = "broken/scope/plain-flag", .promises = LC_SCOPE_CLOSE_OVERLAPS,
                 STACK_SCOPE, .close = close_once);
