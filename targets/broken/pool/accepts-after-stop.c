/*
 * @summary Promises to reject tasks after a stop, and never looks at its state.
 * @breaks pool.submit-races-stop
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) {
    (void)pool;
    return true; /* the mistake */
}

LC_POOL_ADAPTER(.name = "accepts-after-stop", .promises = LC_REJECTS_AFTER_SHUTDOWN, KIT_BASICS,
                .shutdown = kit_shutdown);
