/* A correct scope for one thread. Each twin replaces or adds one operation. */
#ifndef BROKEN_SCOPE_STACK_H
#define BROKEN_SCOPE_STACK_H

#include <lastcall/scope.h>

#include <stdlib.h>

enum { STACK_DEPTH = 16 };

typedef struct stack {
    struct {
        lc_scope_action cleanup;
        void *resource;
    } entries[STACK_DEPTH];
    size_t size;
    bool closed;
} stack;

static inline void *stack_create(void) { return calloc(1, sizeof(stack)); }

static inline bool stack_defer(void *scope, lc_scope_action cleanup, void *resource) {
    stack *const self = scope;
    if (self->size == STACK_DEPTH) {
        return false;
    }
    self->entries[self->size].cleanup = cleanup;
    self->entries[self->size++].resource = resource;
    return true;
}

static inline int stack_release(const stack *self, size_t index) {
    return self->entries[index].cleanup(self->entries[index].resource);
}

static inline int stack_close(void *scope, int error) {
    const stack *const self = scope;
    for (size_t i = self->size; i > 0; i--) {
        const int thrown = stack_release(self, i - 1);
        error = error != 0 ? error : thrown;
    }
    return error;
}

#define STACK_SCOPE .create = stack_create, .defer = stack_defer, .destroy = free

#endif
