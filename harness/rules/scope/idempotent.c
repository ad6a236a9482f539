#include "harness/rules/scope/fixture/fixture.h"

enum { MOST_CLOSERS = 3 };

static void close_it(void *fixture) { scope_close(fixture, 0); }

static void check_and_destroy(scope_fixture *fixture) {
    scope_check_released(fixture, "when every close had returned");
    scope_destroy(fixture);
    lc_exercised();
}

static void repeated(void) {
    scope_fixture *const fixture = scope_open();
    scope_acquire(fixture, lc_shape("resources", 1, SCOPE_MOST_RESOURCES));
    for (unsigned closes = lc_shape("closes", 2, 3); closes > 0; closes--) {
        close_it(fixture);
    }
    check_and_destroy(fixture);
}

static void concurrent(void) {
    scope_fixture *const fixture = scope_open();
    scope_acquire(fixture, lc_shape("resources", 1, SCOPE_MOST_RESOURCES));
    const unsigned count = lc_shape("closers", 2, MOST_CLOSERS);
    lc_actor *closers[MOST_CLOSERS];
    for (unsigned i = 0; i < count; i++) {
        closers[i] = lc_spawn("closer", close_it, fixture);
    }
    for (unsigned i = 0; i < count; i++) {
        lc_join(closers[i]);
    }
    check_and_destroy(fixture);
}

static const char *unless_close_repeats(void) {
    return lc_promises(LC_SCOPE_CLOSE_REPEATS) || lc_promises(LC_SCOPE_CLOSE_OVERLAPS)
               ? NULL
               : "the adapter promises neither LC_SCOPE_CLOSE_REPEATS nor LC_SCOPE_CLOSE_OVERLAPS";
}

LC_RULE(.id = "scope.idempotent", .level = LC_PROMISED,
        .statement = "Repeated or concurrent closes release each resource once.", .source = "Ops",
        .reason = "The owner and a canceller often both close. A second release frees memory "
                  "twice, or closes a descriptor that now belongs to someone else.",
        .mend = "Under a lock, take each cleanup off the list before running it.",
        .needs = {.unless = unless_close_repeats},
        .scenarios = {
            {"repeated", repeated, .effort = 10},
            {"concurrent", concurrent,
             .needs = {.promises = LC_SCOPE_CLOSE_OVERLAPS, .no_limits = LC_OWNER_THREAD_ONLY}}});
