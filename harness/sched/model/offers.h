/* Shows the target's calls to the faults. */
#ifndef HARNESS_SCHED_MODEL_OFFERS_H
#define HARNESS_SCHED_MODEL_OFFERS_H

#include "harness/sched/turns/thread.h"

void offers_add_thread(const thread *added);
/* Whether any fault is armed. */
bool offers_are_wanted(void);
/* Changes each time that faults are lifted. */
unsigned fault_spell(void);
/* Whether a fault makes this blocking call fail with EINTR. */
bool offer_interruption(call_kind kind, const char *name, const void *site);
/* Lets a fault make the next timeout pass, though this thread could go on. */
void offer_early_timeout(const thread *self);

#endif
