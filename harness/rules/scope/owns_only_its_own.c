#include "harness/rules/scope/fixture/fixture.h"

#include <errno.h>

static int any_ending(void) { return lc_variant("work", "succeeds|fails") == 1 ? EIO : 0; }

static void set_owned(scope_fixture *fixture, bool owned) {
    for (unsigned i = 0; i < fixture->count; i++) {
        fixture->resources[i].owned = owned;
    }
}

/* An inner scope works with what its caller's scope holds. */
static void borrowed(void) {
    scope_fixture *const outer = scope_open();
    scope_acquire(outer, lc_shape("borrowed", 1, 2));
    set_owned(outer, false);
    scope_fixture *const inner = scope_open();
    scope_acquire(inner, lc_shape("resources", 0, 2));
    scope_close(inner, any_ending());
    scope_check_released(inner, "when the inner close returned");
    scope_destroy(inner);

    set_owned(outer, true);
    scope_close(outer, 0);
    scope_check_released(outer, "when the outer close returned");
    scope_destroy(outer);
    lc_exercised();
}

static void handed_over(void) {
    scope_fixture *const fixture = scope_open();
    scope_acquire(fixture, lc_shape("resources", 1, SCOPE_MOST_RESOURCES));
    const unsigned newer = lc_shape("newer", 0, SCOPE_MOST_RESOURCES - 1);
    scope_resource *const given = &fixture->resources[fixture->count - 1 - newer % fixture->count];
    given->owned = false;
    scope_adapter()->hand_over(fixture->scope, scope_release, given);
    scope_close(fixture, any_ending());
    scope_check_released(fixture, "when close returned");
    scope_check_order(fixture);
    scope_destroy(fixture);
    lc_exercised();
}

LC_RULE(.id = "scope.owns-only-its-own", .level = LC_PROMISED,
        .statement = "Resources that a scope borrowed from its caller, or handed over, stay open.",
        .source = "Ops",
        .reason = "Their owner goes on using them, and a closed descriptor's number is soon "
                  "someone else's.",
        .mend = "Give each scope a list of its own, and unlink a resource when it is handed over.",
        .scenarios = {
            {"borrowed", borrowed, .needs = {.no_limits = LC_ONE_PER_PROCESS}, .effort = 25},
            {"handed-over", handed_over, .needs = {.operations = "hand_over"}, .effort = 25}});
