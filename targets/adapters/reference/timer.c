/*
 * @summary The reference library's timers.
 * @sources reference/src
 */
#include <lastcall/timer.h>

#include <lcr/timer.h>

_Static_assert(sizeof(lcr_timer) <= LC_TIMER_DATA_SIZE, "it lives in the timer's data");

static void *create(const lc_timer_config *config) {
    (void)config;
    lcr_timers *timers = NULL;
    lcr_timers_create(&timers);
    return timers;
}

static bool schedule_periodic(void *timers, lc_timer *timer, int64_t delay_ns, int64_t period_ns) {
    lcr_timer *const own = lc_timer_data(timer);
    *own = (lcr_timer){.run = lc_timer_call,
                       .argument = timer,
                       .due = lcr_deadline_after(delay_ns),
                       .period_ns = period_ns};
    return lcr_timer_start(timers, own) == LCR_OK;
}

static bool schedule(void *timers, lc_timer *timer, int64_t delay_ns) {
    return schedule_periodic(timers, timer, delay_ns, 0);
}

static lc_timer_cancel_result cancel(void *timers, lc_timer *timer) {
    lcr_timer_cancel(timers, lc_timer_data(timer));
    return LC_TIMER_OVER;
}

static void stop(void *timers) { lcr_timers_stop(timers); }
static void destroy(void *timers) { lcr_timers_destroy(timers); }

LC_TIMER_ADAPTER(.name = "reference/timer",
                 .promises = LC_TIMER_MONOTONIC | LC_TIMER_CALLBACKS_MAY_CALL, .create = create,
                 .schedule = schedule, .destroy = destroy, .schedule_periodic = schedule_periodic,
                 .cancel = cancel, .stop = stop, .throws = LC_THROW_ERROR);
