#include "harness/sched/watch/lock_sites.h"

#include "base/random.h"

#include <stdatomic.h>
#include <stddef.h>

enum { SLOTS = 2048 };

typedef struct lock_site {
    const void *_Atomic object;
    const void *_Atomic site;
} lock_site;

static lock_site sites[SLOTS];

static lock_site *slot_of(const void *object) {
    return &sites[hash_mix(0, (uintptr_t)object) % SLOTS];
}

void note_lock_site(const void *object, const void *site) {
    lock_site *const slot = slot_of(object);
    atomic_store_explicit(&slot->object, object, memory_order_relaxed);
    atomic_store_explicit(&slot->site, site, memory_order_relaxed);
}

const void *lock_site_of(const void *object) {
    const lock_site *const slot = slot_of(object);
    return slot->object == object ? slot->site : NULL;
}
