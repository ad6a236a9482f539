/*
 * A scope adapter for lastcall, around a small example. Put your own scope in its place, then:
 *
 *     lastcall run this_file.c your_scope.c
 *
 * <lastcall/scope.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/scope.h>

#include <stdlib.h>

typedef struct entry {
    struct entry *older;
    lc_scope_action cleanup;
    void *resource;
} entry;

typedef struct scope {
    entry *newest;
} scope;

static void *create(void) { return calloc(1, sizeof(scope)); }

static bool defer(void *handle, lc_scope_action cleanup, void *resource) {
    scope *const self = handle;
    entry *const added = malloc(sizeof *added);
    if (added == NULL) {
        return false;
    }
    *added = (entry){self->newest, cleanup, resource};
    self->newest = added;
    return true;
}

static int close_scope(void *handle, int error) {
    scope *const self = handle;
    while (self->newest != NULL) {
        const entry next = *self->newest;
        free(self->newest);
        self->newest = next.older;
        const int thrown = next.cleanup(next.resource);
        if (error == 0) {
            error = thrown;
        }
    }
    return error;
}

LC_SCOPE_ADAPTER(.name = "my-scope", .promises = LC_SCOPE_CLOSE_REPEATS | LC_SCOPE_REPORTS_CLEANUP,
                 .create = create, .defer = defer, .close = close_scope, .destroy = free,
                 .hook_throws = LC_THROW_ERROR);
