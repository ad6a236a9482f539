/*
 * @summary Cancels the task of a timed run quietly, which stops it only if it is queued.
 * @breaks future.cancels-leftovers
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

void kit_give_up(kit_future *future) { kit_cancel(future); }

KIT_ADAPTER("leftover-not-interrupted");
