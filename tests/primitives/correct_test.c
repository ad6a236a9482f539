/* No rule may accuse a correct primitive for being unlike the reference. */
#include "tests/support/lastcall.h"

static void check_passes(const char *file, const char *rules, size_t passes) {
    const outcome run = AUDIT("run", text_of("%s/tests/primitives/%s", SOURCE_DIR, file),
                              "--strict", "--schedules", "60");
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", rules, "pass"), passes);
}

TEST(a_status_that_is_never_cleared) { check_passes("jthread.cpp", "thread.*", 7); }
TEST(threads_that_poll) { check_passes("polling-thread.c", "thread.*", 5); }
TEST(unfair_synchronisers) { check_passes("polling-sync.c", "sync.*", 5); }
TEST(a_ring_for_one_producer_and_one_consumer) { check_passes("lock-free-ring.c", "queue.*", 4); }
TEST(a_queue_with_no_order_or_bound) { check_passes("unbounded-stack.cpp", "queue.*", 2); }
TEST(tokens_that_hear_late) { check_passes("watched-context.c", "token.*", 4); }
TEST(scopes_that_share_a_stack) { check_passes("exit-stack.cpp", "scope.*", 4); }
