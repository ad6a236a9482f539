/*
 * @summary Tests the latch and stores the value in two steps, so a second setter gets in.
 * @breaks sync.first-value-wins
 * @sources reference/src
 */
#include "adapters/reference/kit/sync.h"

static void set_value(void *argument, void *value) {
    lcr_value_latch *const self = argument;
    if (lcr_latch_await(&self->latch, LCR_NO_WAIT) == LCR_TIMED_OUT) {
        self->value = value;
        lcr_latch_count_down(&self->latch);
    }
}

LC_SYNC_ADAPTER(.name = "broken/sync/unlocked-test-and-set", .create_latch = create_latch,
                .destroy_latch = destroy_latch, .set_value = set_value, .get_value = get_value);
