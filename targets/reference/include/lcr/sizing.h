/* Choosing the number of workers. */
#ifndef LCR_SIZING_H
#define LCR_SIZING_H

#include <lcr/status.h>

LCR_BEGIN_DECLS

/* The processors that the calling thread may run on; at least 1. */
unsigned lcr_processors(void);

/*
 * processors * utilisation * (1 + wait_per_compute), rounded, and at least 1. `utilisation` is the
 * share of the processors to keep busy: above 0, at most 1. `wait_per_compute` is a task's time
 * spent blocked over its time spent computing. Returns 0 if an argument is out of range.
 */
unsigned lcr_pool_size(unsigned processors, double utilisation, double wait_per_compute);

LCR_END_DECLS

#endif
