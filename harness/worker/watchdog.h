/* Notices an executor that has stopped reporting or passed a limit, and makes it say why or ends
 * it. */
#ifndef HARNESS_WORKER_WATCHDOG_H
#define HARNESS_WORKER_WATCHDOG_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Times are sums of ticks, so that a suspended machine does not look like a stalled target. */
typedef struct watchdog {
    pid_t executor;
    unsigned heartbeat;
    unsigned runs_begun;
    unsigned weighings;
    int64_t run_ms;
    int64_t unweighed_ms;
    int64_t silent_ms;
    int64_t asleep_ms;
    int64_t processor_time_at_beat;
    int64_t since_giving_up_ms; /* 0 until it has */
} watchdog;

watchdog watchdog_begin(pid_t executor);
int watchdog_tick_ms(void);
/* Call it after each tick. False once the executor must be killed. */
bool watchdog_check(watchdog *dog, int elapsed_ms);

#endif
