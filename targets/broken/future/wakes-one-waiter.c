/*
 * @summary Signals where it must broadcast, so a second waiter sleeps on.
 * @breaks future.settles-once
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

void kit_wake_waiters(kit_future *future) { lcr_cond_signal(&future->settled); }

KIT_ADAPTER("wakes-one-waiter");
