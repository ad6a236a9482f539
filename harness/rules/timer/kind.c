#include "harness/rules/timer/fixture/fixture.h"

static const lc_operation operations[] = {
    LC_REQUIRED(lc_timer_adapter, create),
    LC_REQUIRED(lc_timer_adapter, schedule),
    LC_REQUIRED(lc_timer_adapter, destroy),
    LC_OPTIONAL(lc_timer_adapter, schedule_periodic),
    LC_OPTIONAL(lc_timer_adapter, cancel),
    LC_OPTIONAL(lc_timer_adapter, stop),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_TIMER_MONOTONIC), LC_FLAG_NAME(LC_TIMER_CALLBACKS_MAY_CALL), {0}};

static const lc_flag_name limits[] = {LC_FLAG_NAME(LC_TIMER_MAY_OVERLAP), {0}};

static const char *validate(void) {
    return timer_adapter()->resolution_ns < 0 || timer_adapter()->resolution_ns > 10 * LC_SECONDS
               ? ".resolution_ns is negative or above ten seconds: give the service's tick, or 0"
               : NULL;
}

static const lc_symptom symptoms[] = {
    {.name = "timer does not fire",
     .summary = "A timer that is due fires late, or never",
     .rule = TIMER_FIRES,
     .shown_by = TIMER_WHEN_DUE},
    {0},
};

LC_KIND(.name = "timer", .summary = "services that run callbacks later, once or periodically",
        .adapter_size = sizeof(lc_timer_adapter), .operations = operations, .promises = promises,
        .limits = limits, .validate = validate,
        .contract = {offsetof(lc_timer_adapter, forbids), "stop", "schedule from others"},
        .symptoms = symptoms);
