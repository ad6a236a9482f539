/*
 * @summary Only interrupts, so a task that is blocked on a socket stays blocked.
 * @breaks future.custom-cancel
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

void kit_stop_task(kit_future *future) { kit_interrupt_runner(future); }

KIT_ADAPTER("ignores-cancel-action");
