/* What the race lanes need inside a program's process. In other lanes these do nothing. */
#ifndef HARNESS_PRELOAD_RACES_H
#define HARNESS_PRELOAD_RACES_H

#include "harness/worker/session.h"

/* Whether this is only one of the programs that start valgrind. */
bool precedes_detector(const shared_state *shared);
void races_begin(shared_state *shared);
/* Before a thread starts. */
void races_note_thread(void);
/* Code without hooks has ordered something, so a race may be none. */
void races_note_unseen(const char *name);
void races_finish(void);

#endif
