/*
 * @summary Cancel says that a timer is over when a thread has already taken it.
 * @breaks timer.cancel-is-final
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

void kit_await_end(kit_service *service, const kit_entry *entry) {
    (void)service;
    (void)entry;
}

LC_TIMER_ADAPTER(.name = "broken/timer/cancel-does-not-wait", KIT_BASICS, .cancel = kit_cancel);
