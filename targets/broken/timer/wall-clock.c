/*
 * @summary Keeps its deadlines on the wall clock.
 * @breaks timer.ignores-wall-clock
 * @fault clock-jump
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

clockid_t kit_clock(void) { return CLOCK_REALTIME; }

LC_TIMER_ADAPTER(.name = "broken/timer/wall-clock", .promises = LC_TIMER_MONOTONIC, KIT_BASICS);
