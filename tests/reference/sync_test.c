#include "tests/support/test.h"

#include <lcr/queue.h>
#include <lcr/sync.h>
#include <lcr/thread.h>

typedef struct call {
    void *object;
    lcr_status status;
    void *value;
    lcr_thread *thread;
} call;

/* Returns once the call has had a moment to block. */
static void begin(call *self, lcr_guest body, void *object) {
    *self = (call){.object = object};
    CHECK_EQUAL(lcr_thread_start(&self->thread, NULL, body, self), LCR_OK);
    CHECK_EQUAL(lcr_thread_join(self->thread, lcr_deadline_after(LCR_MILLISECOND)), LCR_TIMED_OUT);
}

static lcr_status end(call *self) {
    CHECK_EQUAL(lcr_thread_join(self->thread, LCR_NEVER), LCR_OK);
    lcr_thread_release(self->thread);
    return self->status;
}

static lcr_status interrupt(call *self) {
    lcr_thread_interrupt(self->thread);
    return end(self);
}

#define BLOCKING_BODY(name, expression) \
    static int name(void *argument) {   \
        call *const self = argument;    \
        self->status = expression;      \
        return 0;                       \
    }

BLOCKING_BODY(take_lock, lcr_lock_acquire(self->object, LCR_NEVER))
BLOCKING_BODY(take_permit, lcr_semaphore_acquire(self->object, LCR_NEVER))
BLOCKING_BODY(get_value, lcr_value_latch_get(self->object, LCR_NEVER, &self->value))
BLOCKING_BODY(put_item, lcr_queue_put(self->object, self, LCR_NEVER))
BLOCKING_BODY(take_item, lcr_queue_take(self->object, &self->value, LCR_NEVER))

TEST(a_lock_answers_interrupts_and_refuses_misuse) {
    lcr_lock lock;
    lcr_lock_init(&lock);
    CHECK_EQUAL(lcr_lock_release(&lock), LCR_INVALID);
    CHECK_EQUAL(lcr_lock_acquire(&lock, LCR_NO_WAIT), LCR_OK);
    CHECK_EQUAL(lcr_lock_acquire(&lock, LCR_NEVER), LCR_INVALID);
    call waiter;
    begin(&waiter, take_lock, &lock);
    CHECK_EQUAL(interrupt(&waiter), LCR_INTERRUPTED);
    CHECK_EQUAL(lcr_lock_release(&lock), LCR_OK);
    CHECK_EQUAL(lcr_lock_acquire(&lock, LCR_NO_WAIT), LCR_OK);
    CHECK_EQUAL(lcr_lock_release(&lock), LCR_OK);
    lcr_lock_destroy(&lock);
}

TEST(a_permit_that_races_an_interrupt_is_never_lost) {
    for (int round = 0; round < 20; round++) {
        lcr_semaphore semaphore;
        lcr_semaphore_init(&semaphore, 0);
        CHECK_EQUAL(lcr_semaphore_acquire(&semaphore, LCR_NO_WAIT), LCR_TIMED_OUT);
        call first, second;
        begin(&first, take_permit, &semaphore);
        begin(&second, take_permit, &semaphore);
        lcr_thread_interrupt(first.thread);
        lcr_semaphore_release(&semaphore);
        if (end(&first) == LCR_OK) {
            lcr_semaphore_release(&semaphore);
        }
        CHECK_EQUAL(end(&second), LCR_OK);
        CHECK_EQUAL(lcr_semaphore_available(&semaphore), 0);
        lcr_semaphore_destroy(&semaphore);
    }
}

TEST(a_latch_opens_at_zero_and_stays_open) {
    lcr_latch latch;
    lcr_latch_init(&latch, 2);
    lcr_latch_count_down(&latch);
    CHECK_EQUAL(lcr_latch_await(&latch, LCR_NO_WAIT), LCR_TIMED_OUT);
    lcr_latch_count_down(&latch);
    lcr_latch_count_down(&latch);
    CHECK_EQUAL(lcr_latch_await(&latch, LCR_NO_WAIT), LCR_OK);
    lcr_latch_destroy(&latch);
}

TEST(a_value_latch_keeps_its_first_value) {
    lcr_value_latch latch;
    lcr_value_latch_init(&latch);
    call waiter;
    int first, second;
    begin(&waiter, get_value, &latch);
    CHECK(lcr_value_latch_set(&latch, &first));
    CHECK(!lcr_value_latch_set(&latch, &second));
    CHECK_EQUAL(end(&waiter), LCR_OK);
    CHECK(waiter.value == &first);
    lcr_value_latch_destroy(&latch);
}

TEST(a_queue_refuses_impossible_capacities) {
    CHECK(lcr_queue_create(0) == NULL);
    CHECK(lcr_queue_create(SIZE_MAX / 2) == NULL);
}

TEST(an_unbounded_queue_keeps_its_order_as_it_wraps_and_grows) {
    static char items[300];
    lcr_queue *const queue = lcr_queue_create(LCR_UNBOUNDED);
    size_t taken = 0;
    void *item = NULL;
    for (size_t i = 0; i < sizeof items; i++) {
        CHECK_EQUAL(lcr_queue_put(queue, &items[i], LCR_NO_WAIT), LCR_OK);
        if (i % 3 == 0) {
            CHECK_EQUAL(lcr_queue_take(queue, &item, LCR_NO_WAIT), LCR_OK);
            CHECK(item == &items[taken++]);
        }
    }
    while (lcr_queue_take(queue, &item, LCR_NO_WAIT) == LCR_OK) {
        CHECK(item == &items[taken++]);
    }
    CHECK_EQUAL(taken, sizeof items);
    lcr_queue_destroy(queue);
}

TEST(an_interrupt_or_a_close_frees_producers_and_keeps_the_items) {
    lcr_queue *const queue = lcr_queue_create(1);
    CHECK_EQUAL(lcr_queue_put(queue, queue, LCR_NO_WAIT), LCR_OK);
    call producers[3];
    for (size_t i = 0; i < COUNT_OF(producers); i++) {
        begin(&producers[i], put_item, queue);
    }
    CHECK_EQUAL(interrupt(&producers[1]), LCR_INTERRUPTED);
    lcr_queue_close(queue);
    CHECK_EQUAL(end(&producers[0]), LCR_CLOSED);
    CHECK_EQUAL(end(&producers[2]), LCR_CLOSED);
    void *item = NULL;
    CHECK_EQUAL(lcr_queue_take(queue, &item, LCR_NEVER), LCR_OK);
    CHECK(item == queue);
    CHECK_EQUAL(lcr_queue_take(queue, &item, LCR_NEVER), LCR_CLOSED);
    lcr_queue_destroy(queue);
}

TEST(a_close_frees_every_consumer) {
    lcr_queue *const queue = lcr_queue_create(1);
    call first, second;
    begin(&first, take_item, queue);
    begin(&second, take_item, queue);
    lcr_queue_close(queue);
    CHECK_EQUAL(end(&first), LCR_CLOSED);
    CHECK_EQUAL(end(&second), LCR_CLOSED);
    lcr_queue_destroy(queue);
}
