/* A scope under test, and resources that record their release. */
#ifndef HARNESS_RULES_SCOPE_FIXTURE_H
#define HARNESS_RULES_SCOPE_FIXTURE_H

#include "harness/rules/scenario.h"

#include <lastcall/scope.h>

enum { SCOPE_MOST_RESOURCES = 4 };

typedef struct scope_fixture scope_fixture;

typedef struct scope_resource {
    scope_fixture *fixture;
    int number; /* from 1, oldest first */
    bool owned; /* whether this scope should release it */
    lc_counter releases;
    lc_counter place; /* in the order of releases, from 1 */
} scope_resource;

struct scope_fixture {
    void *scope;
    unsigned count;
    unsigned cleanup_throws; /* the form in which a cleanup acts out hook-throws, or 0 */
    lc_counter releases, throws, first_thrown;
    scope_resource resources[SCOPE_MOST_RESOURCES];
};

static inline const lc_scope_adapter *scope_adapter(void) { return lc_adapter(); }

/* Its `scope` is NULL only if a fault struck. */
scope_fixture *scope_open(void);
/* Defers more resources. False if a fault made that fail; the resource has then been dealt with. */
bool scope_acquire(scope_fixture *fixture, unsigned resources);
/* The cleanup of every resource. */
int scope_release(void *resource);
int scope_close(scope_fixture *fixture, int error);
/* Each resource that it owns has been released, by `when`. */
void scope_check_released(const scope_fixture *fixture, const char *when);
void scope_check_order(const scope_fixture *fixture);
void scope_destroy(scope_fixture *fixture);
/* The forms, without those that the adapter's limits rule out. */
unsigned scope_usable_forms(unsigned forms);
/* Runs `body` on a thread that may be ended if the form is LC_THROW_EXIT, and otherwise here. */
void scope_run_for(unsigned form, void (*body)(void *), void *argument);

#endif
