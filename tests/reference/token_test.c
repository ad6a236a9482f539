#include "tests/support/test.h"

#include <lcr/queue.h>
#include <lcr/thread.h>
#include <lcr/token.h>

static lcr_token *child_of(lcr_token *parent) {
    lcr_token *const token = lcr_token_create(parent, LCR_NEVER);
    CHECK(token != NULL);
    return token;
}

TEST(the_first_reason_goes_down_the_tree_and_stays) {
    lcr_token *const root = child_of(NULL);
    lcr_token *const left = child_of(root);
    lcr_token *const right = child_of(root);
    lcr_token *const leaf = child_of(left);
    CHECK(!lcr_token_cancel(left, 0));
    CHECK(lcr_token_cancel(left, 1));
    CHECK(!lcr_token_cancel(left, 1));
    CHECK_EQUAL(lcr_token_reason(root), 0);
    CHECK_EQUAL(lcr_token_reason(right), 0);
    CHECK(lcr_token_cancel(root, 2));
    lcr_token *const late = child_of(root);
    CHECK_EQUAL(lcr_token_reason(leaf), 1);
    CHECK_EQUAL(lcr_token_reason(right), 2);
    CHECK_EQUAL(lcr_token_reason(late), 2);
    lcr_token *const parents_first[] = {root, left, right, late, leaf};
    for (size_t i = 0; i < COUNT_OF(parents_first); i++) {
        lcr_token_release(parents_first[i]);
    }
}

TEST(a_long_chain_needs_no_stack) {
    lcr_token *const root = child_of(NULL);
    lcr_token *leaf = lcr_token_retain(root);
    for (int i = 0; i < 200000; i++) {
        lcr_token *const next = lcr_token_create(leaf, LCR_NEVER);
        lcr_token_release(leaf);
        leaf = next;
    }
    lcr_token_cancel(root, 3);
    lcr_token_release(root);
    CHECK_EQUAL(lcr_token_reason(leaf), 3);
    lcr_token_release(leaf);
}

TEST(a_deadline_that_passed_unnoticed_still_came_first) {
    lcr_token *const root = child_of(NULL);
    lcr_token *const timed = lcr_token_create(root, LCR_NO_WAIT);
    lcr_token_cancel(root, 1);
    CHECK_EQUAL(lcr_token_reason(timed), LCR_REASON_DEADLINE);
    lcr_token_release(timed);
    lcr_token_release(root);
}

TEST(a_parents_deadline_ends_a_wait_under_its_child) {
    const lcr_deadline deadline = lcr_deadline_after(LCR_MILLISECOND);
    lcr_token *const parent = lcr_token_create(NULL, deadline);
    lcr_token *const child = child_of(parent);
    CHECK_EQUAL(lcr_token_deadline(child).ns, deadline.ns);
    lcr_token_bind(child);
    const lcr_status status = lcr_sleep_until(LCR_NEVER);
    lcr_token_bind(NULL);
    CHECK_EQUAL(status, LCR_CANCELLED);
    CHECK(lcr_deadline_passed(deadline));
    CHECK_EQUAL(lcr_token_reason(parent), LCR_REASON_DEADLINE);
    lcr_token_release(child);
    lcr_token_release(parent);
}

static int take_under(void *token) {
    lcr_queue *const queue = lcr_queue_create(1);
    void *item;
    lcr_token_bind(token);
    const bool cancelled = lcr_queue_take(queue, &item, LCR_NEVER) == LCR_CANCELLED;
    const bool lasts = lcr_checkpoint() == LCR_CANCELLED;
    const bool shielded = lcr_queue_put_uninterruptibly(queue, token, LCR_NEVER) == LCR_OK;
    lcr_queue_destroy(queue);
    return !(cancelled && lasts && shielded);
}

TEST(a_cancel_wakes_a_call_under_the_token) {
    lcr_token *const token = child_of(NULL);
    lcr_thread *thread = NULL;
    CHECK_EQUAL(lcr_thread_start(&thread, NULL, take_under, token), LCR_OK);
    CHECK_EQUAL(lcr_thread_join(thread, lcr_deadline_after(LCR_MILLISECOND)), LCR_TIMED_OUT);
    lcr_token_cancel(token, 1);
    CHECK_EQUAL(lcr_thread_join(thread, LCR_NEVER), LCR_OK);
    CHECK_EQUAL(lcr_thread_error(thread), 0);
    lcr_thread_release(thread);
    lcr_token_release(token);
}

static void count(void *calls) { ++*(int *)calls; }

TEST(a_waker_runs_at_the_cancel_or_at_once_and_not_after_unwatch) {
    lcr_token *const token = child_of(NULL);
    int calls[3] = {0};
    lcr_waker early = {count, &calls[0], NULL}, gone = {count, &calls[1], NULL},
              late = {count, &calls[2], NULL};
    lcr_token_watch(token, &gone);
    lcr_token_watch(token, &early);
    lcr_token_unwatch(token, &gone);
    lcr_token_cancel(token, 1);
    lcr_token_watch(token, &late);
    lcr_token_unwatch(token, &early);
    lcr_token_unwatch(token, &late);
    CHECK_EQUAL(calls[0], 1);
    CHECK_EQUAL(calls[1], 0);
    CHECK_EQUAL(calls[2], 1);
    lcr_token_release(token);
}
