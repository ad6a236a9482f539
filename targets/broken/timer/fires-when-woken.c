/*
 * @summary Takes the end of its wait for the time of the first timer, whatever ended it.
 * @breaks timer.never-early
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

bool kit_await_due(kit_service *service) {
    const struct timespec until = kit_timespec(service->first->due_ns);
    pthread_cond_clockwait(&service->changed, &service->lock, kit_clock(), &until);
    return !service->is_stopped;
}

LC_TIMER_ADAPTER(.name = "broken/timer/fires-when-woken", KIT_BASICS);
