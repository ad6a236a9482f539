#include "harness/rules/scope/fixture/fixture.h"

#include <errno.h>

typedef struct closing {
    scope_fixture *fixture;
    unsigned resources;
    unsigned form;
    int work_error;
} closing;

static void check_errors(const closing *self, int result) {
    const scope_fixture *const fixture = self->fixture;
    const int throws = lc_count(&fixture->throws);
    if (self->work_error != 0) {
        LC_CHECK(result == self->work_error, "a failing cleanup does not hide the work's error",
                 "close returned %d for %d", result, self->work_error);
    } else if (throws > 0 && lc_promises(LC_SCOPE_REPORTS_CLEANUP)) {
        const int first = lc_count(&fixture->first_thrown);
        LC_CHECK(self->form == LC_THROW_ERROR ? result == first : result != 0,
                 "close returns the first error of a cleanup", "it returned %d for %d", result,
                 first);
    }
    if (scope_adapter()->suppressed != NULL && throws > 0) {
        /* Where close does not return a cleanup's error, the first may be recorded with the rest.
         */
        const size_t least = (size_t)throws - (self->work_error == 0);
        const size_t most = lc_promises(LC_SCOPE_REPORTS_CLEANUP) ? least : (size_t)throws;
        const size_t recorded = scope_adapter()->suppressed(fixture->scope);
        LC_CHECK(recorded >= least && recorded <= most, "each error after the first is recorded",
                 "%zu were recorded, of %zu", recorded, least);
    }
}

static void open_and_close(void *argument) {
    closing *const self = argument;
    self->fixture = scope_open();
    self->fixture->cleanup_throws = self->form;
    scope_acquire(self->fixture, self->resources);
    check_errors(self, scope_close(self->fixture, self->work_error));
}

static void cleanup_throws(void) {
    closing *const self = lc_new(sizeof *self);
    self->resources = lc_shape("resources", 1, SCOPE_MOST_RESOURCES);
    self->work_error = lc_variant("work", "succeeds|fails") == 1 ? EIO : 0;
    self->form = lc_throw_form(scope_usable_forms(scope_adapter()->hook_throws));
    scope_run_for(self->form, open_and_close, self);
    scope_check_released(self->fixture, "after the cleanup of another had thrown");
    scope_check_order(self->fixture);
    lc_exercised();
    scope_destroy(self->fixture);
}

static const char *unless_cleanups_throw(void) {
    return scope_usable_forms(scope_adapter()->hook_throws) != 0
               ? NULL
               : "the adapter lists no form of throw in `hook_throws`";
}

LC_RULE(.id = "scope.keeps-first-error", .level = LC_PROMISED,
        .statement = "A failing cleanup neither hides the first error nor stops the other "
                     "cleanups, and is recorded.",
        .source = "Ops",
        .reason = "Cleanups fail most often after something else has. Their errors would replace "
                  "the one that explains it all.",
        .mend = "Keep the first non-zero error, list the later ones, and always go on to the next "
                "cleanup.",
        .needs = {.unless = unless_cleanups_throw},
        .scenarios = {
            {"cleanup-throws", cleanup_throws, .faults = "hook-throws", .needs_fault = true}});
