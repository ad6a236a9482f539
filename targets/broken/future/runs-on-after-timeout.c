/*
 * @summary Returns from a timed run without cancelling, so the work goes on.
 * @breaks future.cancels-leftovers
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

void kit_give_up(kit_future *future) { (void)future; }

KIT_ADAPTER("runs-on-after-timeout");
