/*
 * @summary Cancel waits for the running callback, also when that is its caller.
 * @breaks timer.callbacks-may-call
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

void kit_await_end(kit_service *service, const kit_entry *entry) {
    while (entry->runners > 0) {
        pthread_cond_wait(&service->changed, &service->lock);
    }
}

LC_TIMER_ADAPTER(.name = "broken/timer/waits-for-itself", .promises = LC_TIMER_CALLBACKS_MAY_CALL,
                 KIT_BASICS, .cancel = kit_cancel);
