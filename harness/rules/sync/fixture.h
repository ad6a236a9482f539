/* What the sync rules share. */
#ifndef HARNESS_RULES_SYNC_FIXTURE_H
#define HARNESS_RULES_SYNC_FIXTURE_H

#include "harness/rules/thread/caller.h"

#include <lastcall/sync.h>

static inline const lc_sync_adapter *sync_adapter(void) { return lc_adapter(); }

static inline caller *sync_hold(caller_call call, void *argument) {
    return caller_hold(CALLER_THREADS(sync_adapter()), call, argument);
}

#endif
