/*
 * @summary Marks the future as running without looking, which wipes out an earlier cancel.
 * @breaks future.cancel-before-start
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

bool kit_begin(kit_future *future) {
    future->stage = KIT_RUNNING;
    return true;
}

KIT_ADAPTER("start-forgets-cancel");
