/* Turns the failure that a search just met into a small script that reproduces it. */
#ifndef HARNESS_WORKER_SHRINK_H
#define HARNESS_WORKER_SHRINK_H

#include "harness/worker/session.h"

/* How a script is played: once under control, and until it fails on the OS scheduler. */
orders replay_orders(const script *played);

/*
 * True if `found` now holds a script that reproduced the failure in a fresh process. That traced
 * run is then the latest. `effort` is what shrinking may cost, in steps.
 */
bool isolate_failure(script *found, uint64_t effort);

#endif
