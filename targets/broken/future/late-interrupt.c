/*
 * @summary Looks the worker up, unlocks, and interrupts it when it may have moved on.
 * @breaks future.interrupt-stays-with-task
 * @sources reference/src broken/future/kit
 */
#include "broken/future/kit/kit.h"

void kit_interrupt_runner(kit_future *future) {
    pthread_mutex_lock(&future->mutex);
    lcr_thread *const runner = future->runner;
    pthread_mutex_unlock(&future->mutex);
    if (runner != NULL) {
        lcr_thread_interrupt(runner);
    }
}

KIT_ADAPTER("late-interrupt");
