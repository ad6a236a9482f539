#include "harness/rules/scope/fixture/fixture.h"

#include <errno.h>

static void check_and_destroy(scope_fixture *fixture, const char *when) {
    scope_check_released(fixture, when);
    scope_check_order(fixture);
    lc_exercised();
    scope_destroy(fixture);
}

static void closed(void) {
    static const int errors[] = {0, EIO, ECANCELED, ETIMEDOUT};
    const int error = errors[lc_variant("ending", "success|error|cancel|timeout")];
    scope_fixture *const fixture = scope_open();
    scope_acquire(fixture, lc_shape("resources", 1, SCOPE_MOST_RESOURCES));
    const int result = scope_close(fixture, error);
    LC_CHECK(result == error, "close passes on how the work ended", "it returned %d for %d", result,
             error);
    check_and_destroy(fixture, "when close returned");
}

typedef struct work {
    scope_fixture *fixture;
    unsigned resources;
    unsigned throw_form;
} work;

static int acquire_and_end(void *argument) {
    const work *const self = argument;
    scope_acquire(self->fixture, self->resources);
    return self->throw_form != 0 ? lc_throw(self->throw_form) : 0;
}

static void run_work(void *argument) {
    work *const self = argument;
    self->fixture = scope_open();
    const int result = scope_adapter()->run(self->fixture->scope, acquire_and_end, self);
    LC_CHECK((result != 0) == (self->throw_form != 0), "run passes on how its body ended",
             "it returned %d after the body %s", result,
             self->throw_form != 0 ? "threw" : "succeeded");
}

static void body_ends(void) {
    const unsigned forms = scope_usable_forms(scope_adapter()->throws);
    work *const body = lc_new(sizeof *body);
    body->resources = lc_shape("resources", 1, SCOPE_MOST_RESOURCES);
    if (forms != 0 && lc_variant("body", "succeeds|throws") == 1) {
        body->throw_form = lc_throw_form(forms);
    }
    scope_run_for(body->throw_form, run_work, body);
    check_and_destroy(body->fixture, body->throw_form == LC_THROW_EXIT
                                         ? "after the body had ended its thread"
                                         : "when run returned");
}

static void half_set_up(void) {
    scope_fixture *const fixture = scope_open();
    if (fixture->scope != NULL) {
        const bool complete = scope_acquire(fixture, SCOPE_MOST_RESOURCES);
        scope_close(fixture, complete ? 0 : ENOMEM);
        check_and_destroy(fixture, "when close returned");
    }
}

static void out_of_turn(void) {
    scope_fixture *const fixture = scope_open();
    scope_acquire(fixture, lc_shape("resources", 1, SCOPE_MOST_RESOURCES - 1));
    if (lc_variant("close", "never comes|comes before a defer") == 1) {
        scope_close(fixture, 0);
        scope_resource *const late = &fixture->resources[fixture->count++];
        *late = (scope_resource){.fixture = fixture, .number = (int)fixture->count, .owned = true};
        scope_adapter()->defer(fixture->scope, scope_release, late);
        if (scope_adapter()->hand_over != NULL) {
            scope_adapter()->hand_over(fixture->scope, scope_release, late);
        }
    }
    scope_destroy(fixture);
    scope_check_released(fixture, "when destroy returned");
    lc_exercised();
}

LC_RULE(.id = "scope.every-exit", .level = LC_PROMISED,
        .statement = "Success, error, cancel, timeout, thread exit and a half-done set-up all "
                     "release every resource, newest first, at the close and not later.",
        .source = "JCiP 7.4.3",
        .reason = "What is left to a finalizer is held for an unknown time, and cancellation takes "
                  "just the paths that tests do not.",
        .mend = "Record each resource as it is acquired, release in close, and call close from a "
                "pthread cleanup handler too.",
        .scenarios = {
            {"closed", closed, .effort = 25},
            {"body-ends", body_ends, .needs = {.operations = "run"}, .effort = 25},
            {"half-set-up", half_set_up, .faults = "no-memory", .needs_fault = true, .effort = 25},
            {"out-of-turn", out_of_turn, .needs = {.promises = LC_SCOPE_LOSES_NOTHING},
             .effort = 2}});
