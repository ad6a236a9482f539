/*
 * @summary Schedules the next call before this one, so another thread can start it meanwhile.
 * @breaks timer.no-overlap
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

bool kit_fire(kit_service *service, kit_entry *entry) {
    if (entry->period_ns > 0) {
        entry->due_ns += entry->period_ns;
        kit_insert(service, entry);
    }
    kit_call(service, entry);
    return true;
}

LC_TIMER_ADAPTER(.name = "broken/timer/rearms-first", KIT_BASICS,
                 .schedule_periodic = kit_schedule_periodic);
