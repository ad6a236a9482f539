/* Where each lock was last taken or destroyed, to name the cause of a hang or of a late use. */
#ifndef HARNESS_SCHED_WATCH_LOCK_SITES_H
#define HARNESS_SCHED_WATCH_LOCK_SITES_H

void note_lock_site(const void *object, const void *site);
/* NULL if it has been forgotten, which only makes a report vaguer. */
const void *lock_site_of(const void *object);

#endif
