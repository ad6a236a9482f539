/* The reference scope as lastcall's operations. */
#ifndef ADAPTERS_REFERENCE_KIT_SCOPE_H
#define ADAPTERS_REFERENCE_KIT_SCOPE_H

#include <lastcall/scope.h>
#include <lcr/scope.h>

#include <stdlib.h>

static inline void *create(void) {
    lcr_scope *const scope = malloc(sizeof *scope);
    if (scope != NULL) {
        lcr_scope_init(scope);
    }
    return scope;
}

static inline bool defer(void *scope, lc_scope_action cleanup, void *resource) {
    return lcr_scope_defer(scope, cleanup, resource) == LCR_OK;
}

static inline int close_scope(void *scope, int error) { return lcr_scope_close(scope, error); }

static inline void destroy(void *scope) {
    lcr_scope_destroy(scope);
    free(scope);
}

#endif
