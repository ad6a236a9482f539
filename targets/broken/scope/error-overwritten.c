/*
 * @summary A cleanup's error replaces the one that ended the work.
 * @breaks scope.keeps-first-error
 * @fault hook-throws
 */
#include "broken/scope/stack.h"

static int close_keeping_last(void *scope, int error) {
    const stack *const self = scope;
    for (size_t i = self->size; i > 0; i--) {
        const int thrown = stack_release(self, i - 1);
        error = thrown != 0 ? thrown : error;
    }
    return error;
}

LC_SCOPE_ADAPTER(.name = "broken/scope/error-overwritten", STACK_SCOPE, .close = close_keeping_last,
                 .hook_throws = LC_THROW_ERROR);
