/*
 * @summary The first worker publishes a table through a relaxed flag, which orders nothing.
 * @breaks process.no-race
 * @lane tsan
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

enum { TABLE_EMPTY, TABLE_FILLING, TABLE_READY };

typedef struct caching_pool {
    kit_pool base;
    atomic_int table_state;
    volatile int table;
} caching_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(caching_pool)); }

void kit_run(kit_worker *worker) {
    caching_pool *pool = (caching_pool *)worker->pool;
    lc_task_run(worker->task);
    int state = TABLE_EMPTY;
    if (atomic_compare_exchange_strong(&pool->table_state, &state, TABLE_FILLING)) {
        pool->table = 1;
        atomic_store_explicit(&pool->table_state, TABLE_READY,
                              memory_order_relaxed); /* the mistake */
    } else if (state == TABLE_READY && pool->table != 1) {
        abort();
    }
}

LC_POOL_ADAPTER(.name = "relaxed-ready-flag", KIT_BASICS);
