/*
 * @summary Clears stale interrupts outside the lock, and with them that of a stop.
 * @breaks pool.abrupt-stop
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_run(kit_worker *worker) {
    kit_clear_interrupt(); /* the mistake */
    lc_task_run(worker->task);
}

LC_POOL_ADAPTER(.name = "erases-stop-interrupt", KIT_BASICS, .shutdown_now = kit_shutdown_now,
                .interrupted = kit_interrupted);
