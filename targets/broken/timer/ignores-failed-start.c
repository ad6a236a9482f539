/*
 * @summary Accepts timers although no thread could be started to run them.
 * @breaks timer.survives-shortage
 * @fault no-thread
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

bool kit_start_thread(kit_service *service) {
    service->thread_count +=
        pthread_create(&service->threads[service->thread_count], NULL, kit_keep_time, service) == 0;
    return true;
}

LC_TIMER_ADAPTER(.name = "broken/timer/ignores-failed-start", KIT_BASICS);
