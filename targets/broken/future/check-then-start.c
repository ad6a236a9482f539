/*
 * @summary Checks for a cancel, unlocks, and starts the task whatever came in between.
 * @breaks future.cancel-before-start
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

bool kit_begin(kit_future *future) {
    const bool wanted = future->stage == KIT_WAITING;
    pthread_mutex_unlock(&future->mutex);
    pthread_mutex_lock(&future->mutex);
    if (future->stage == KIT_WAITING) {
        future->stage = KIT_RUNNING;
    }
    return wanted;
}

KIT_ADAPTER("check-then-start");
