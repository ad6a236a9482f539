/*
 * @summary Stop tells its threads to end, and does not wait for a running callback.
 * @breaks timer.stop-is-final
 * @sources broken/timer/kit
 */
#include "broken/timer/kit/kit.h"

/* The step that only begins a stop is passed off as the whole. */

LC_TIMER_ADAPTER(.name = "broken/timer/stop-only-signals", KIT_BASICS, .stop = kit_signal_stop);
