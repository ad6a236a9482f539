#include "harness/rules/scope/fixture.h"

static void create(void *fixture) { ((scope_fixture *)fixture)->scope = scope_adapter()->create(); }

scope_fixture *scope_open(void) {
    scope_fixture *const fixture = lc_new(sizeof *fixture);
    lc_try(create, fixture);
    LC_CHECK(fixture->scope != NULL || lc_fault_count("no-memory") > 0,
             "set-up succeeds when no fault is injected", "create returned NULL");
    return fixture;
}

int scope_release(void *resource) {
    scope_resource *const self = resource;
    scope_fixture *const fixture = self->fixture;
    LC_CHECK(lc_add(&self->releases, 1) == 1, "each resource is released once",
             "resource %d was released twice", self->number);
    LC_CHECK(self->owned, "a scope releases only what it owns",
             "resource %d was released, which is someone else's", self->number);
    lc_add(&self->place, lc_add(&fixture->releases, 1));
    lc_step();

    /* POSIX lets a thread call pthread_exit only once. */
    const unsigned form = fixture->cleanup_throws;
    const bool may_throw = form != 0 && (form != LC_THROW_EXIT || lc_count(&fixture->throws) == 0);
    if (!may_throw || !lc_fault("hook-throws", "cleanup")) {
        return 0;
    }
    if (lc_add(&fixture->throws, 1) == 1) {
        lc_add(&fixture->first_thrown, LC_THROWN + self->number);
    }
    return lc_throw(form) + self->number;
}

static void defer(void *resource) {
    scope_resource *const self = resource;
    self->owned = scope_adapter()->defer(self->fixture->scope, scope_release, self);
}

bool scope_acquire(scope_fixture *fixture, unsigned resources) {
    for (unsigned i = 0; i < resources; i++) {
        scope_resource *const resource = &fixture->resources[fixture->count++];
        resource->fixture = fixture;
        resource->number = (int)fixture->count;
        resource->owned = true;
        if (!lc_try(defer, resource) || !resource->owned) {
            LC_CHECK(lc_fault_count("no-memory") > 0, "set-up succeeds when no fault is injected",
                     "defer returned false");
            resource->owned = false;
            return false;
        }
        LC_CHECK(lc_count(&fixture->releases) == 0, "nothing is released before the close",
                 "a cleanup had run when resource %d was deferred", resource->number);
    }
    return true;
}

int scope_close(scope_fixture *fixture, int error) {
    lc_expect("close returns");
    const int first = scope_adapter()->close(fixture->scope, error);
    lc_expect(NULL);
    return first;
}

void scope_check_released(const scope_fixture *fixture, const char *when) {
    for (unsigned i = 0; i < fixture->count; i++) {
        const scope_resource *const resource = &fixture->resources[i];
        LC_CHECK(!resource->owned || lc_count(&resource->releases) > 0,
                 "closing a scope releases all its resources, there and then",
                 "resource %d of %u was still held %s", resource->number, fixture->count, when);
    }
}

void scope_check_order(const scope_fixture *fixture) {
    const scope_resource *older = NULL;
    for (unsigned i = 0; i < fixture->count; i++) {
        const scope_resource *const resource = &fixture->resources[i];
        if (resource->owned) {
            LC_CHECK(older == NULL || lc_count(&resource->place) < lc_count(&older->place),
                     "resources are released newest first", "resource %d went before resource %d",
                     older->number, resource->number);
            older = resource;
        }
    }
}

void scope_destroy(scope_fixture *fixture) {
    lc_expect("destroy returns");
    scope_adapter()->destroy(fixture->scope);
    lc_expect(NULL);
}

unsigned scope_usable_forms(unsigned forms) {
    return lc_limited(LC_OWNER_THREAD_ONLY) ? forms & ~LC_THROW_EXIT : forms;
}

void scope_run_for(unsigned form, void (*body)(void *), void *argument) {
    if (form == LC_THROW_EXIT) {
        lc_join(lc_spawn("owner", body, argument));
    } else {
        body(argument);
    }
}
