/* Cuts a generated history down to the calls that its failure needs. */
#ifndef HARNESS_WORKER_SHRINK_HISTORY_H
#define HARNESS_WORKER_SHRINK_HISTORY_H

#include "harness/worker/spec.h"

/* `found` must be the latest run. Afterwards it need not be, and its symptom may be a plainer one.
 */
void shrink_history(script *found, uint64_t effort);

#endif
