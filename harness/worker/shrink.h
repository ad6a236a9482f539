/* Turns the failure that a search just met into a small script that reproduces it. */
#ifndef HARNESS_WORKER_SHRINK_H
#define HARNESS_WORKER_SHRINK_H

#include "harness/worker/session.h"

/* Plays it in a fresh process, traced. True if it failed alike; that run is then the latest. */
bool reproduces(const script *found);
/* Fills in a script of the latest run's failure that `reproduces`. False if there is none. */
bool isolate_failure(script *found);
/* The latest run must have played `found`. `effort` is what shrinking may cost, in steps. */
void shrink(script *found, uint64_t effort);

#endif
