/*
 * @summary Gives up on the interrupt when the task's cancel action fails.
 * @breaks future.custom-cancel
 * @fault hook-throws
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

void kit_stop_task(kit_future *future) {
    if (future->has_action && lc_future_task_cancel(future->task) != 0) {
        return;
    }
    kit_interrupt_runner(future);
}

KIT_ADAPTER("failed-action-skips-interrupt");
