#include "tests/support/test.h"

#include <lcr/scope.h>
#include <lcr/thread.h>

#include <string.h>

static lcr_scope scope;
static char released[8];

/* A resource is a text: its name, then how its cleanup behaves. */
static int release(void *resource) {
    const char *const text = resource;
    released[strlen(released)] = text[0];
    switch (text[1]) {
    case 'x':
        pthread_exit(NULL);
    case 'c':
        return lcr_scope_close(&scope, 0);
    case 's':
        return (int)lcr_sleep(1);
    default:
        return text[1] - '0';
    }
}

static void open_with(char *oldest, char *middle, char *newest) {
    memset(released, 0, sizeof released);
    lcr_scope_init(&scope);
    CHECK_EQUAL(lcr_scope_defer(&scope, release, oldest), LCR_OK);
    CHECK_EQUAL(lcr_scope_defer(&scope, release, middle), LCR_OK);
    CHECK_EQUAL(lcr_scope_defer(&scope, release, newest), LCR_OK);
}

TEST(the_first_error_wins_and_the_rest_are_kept_in_order) {
    open_with("a1", "b0", "c3");
    CHECK_EQUAL(lcr_scope_close(&scope, 9), 9);
    CHECK_EQUAL(lcr_scope_close(&scope, 0), 9);
    CHECK_TEXT(released, "cba");
    int errors[2] = {0};
    CHECK_EQUAL(lcr_scope_suppressed(&scope, errors, 1), 2);
    CHECK_EQUAL(errors[0], 3);
    CHECK_EQUAL(errors[1], 0);
    lcr_scope_destroy(&scope);
}

TEST(what_is_handed_over_stays_and_what_comes_late_goes_at_once) {
    char kept[] = "b0";
    open_with("a0", kept, "c0");
    CHECK(lcr_scope_hand_over(&scope, kept));
    CHECK(!lcr_scope_hand_over(&scope, kept));
    CHECK_EQUAL(lcr_scope_close(&scope, 0), 0);
    CHECK_EQUAL(lcr_scope_defer(&scope, release, "d0"), LCR_CLOSED);
    CHECK_TEXT(released, "cad");
    lcr_scope_destroy(&scope);
}

TEST(cleanups_may_block_and_close_despite_an_interrupt) {
    open_with("as", "bc", "cs");
    lcr_interrupt_restore();
    CHECK_EQUAL(lcr_scope_close(&scope, 0), 0);
    CHECK_EQUAL(lcr_checkpoint(), LCR_INTERRUPTED);
    CHECK_TEXT(released, "cba");
    lcr_scope_destroy(&scope);
}

static int run_scope(void *body) { return lcr_scope_run(&scope, release, body); }

TEST(a_body_that_ends_its_thread_still_releases) {
    open_with("a0", "b0", "c0");
    CHECK_EQUAL(lcr_guest_contain(run_scope, "-x"), LCR_EXITED);
    CHECK_TEXT(released, "-cba");
    lcr_scope_destroy(&scope);
}

TEST(a_cleanup_that_ends_its_thread_stops_no_other) {
    open_with("a1", "bx", "c0");
    CHECK_EQUAL(lcr_guest_contain(run_scope, "-0"), LCR_EXITED);
    CHECK_TEXT(released, "-cba");
    CHECK_EQUAL(lcr_scope_close(&scope, 0), LCR_EXITED);
    CHECK_EQUAL(lcr_scope_suppressed(&scope, NULL, 0), 1);
    lcr_scope_destroy(&scope);
}
