/*
 * @summary The error of one callback ends the thread that all timers share.
 * @breaks timer.survives-throw
 * @fault task-throws
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

bool kit_fire(kit_service *service, kit_entry *entry) { return kit_call(service, entry) == 0; }

LC_TIMER_ADAPTER(.name = "broken/timer/dies-of-a-throw", KIT_BASICS, .throws = LC_THROW_ERROR);
