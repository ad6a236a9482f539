/*
 * @summary Wakes its threads only for the first timer, so an earlier one waits for a later one.
 * @breaks timer.fires
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

void kit_announce(kit_service *service, const kit_entry *entry) {
    if (service->first == entry && !entry->next) {
        pthread_cond_broadcast(&service->changed);
    }
}

LC_TIMER_ADAPTER(.name = "broken/timer/sleeps-through-earlier", KIT_BASICS);
