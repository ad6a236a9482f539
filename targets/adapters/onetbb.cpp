/*
 * @summary oneTBB's task_group, in an arena of its own.
 * @pkg-config tbb
 * @package libtbb-dev
 */
#include <lastcall/pool.h>

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

namespace {

struct Pool {
    // One more place than workers, kept for a thread that submits or waits.
    explicit Pool(unsigned workers) : arena(static_cast<int>(workers) + 1, 1) {}

    tbb::task_arena arena;
    tbb::task_group group;
};

Pool &as_pool(void *handle) { return *static_cast<Pool *>(handle); }

void *create(const lc_pool_config *config) try {
    return new Pool(config->workers);
} catch (const std::exception &) {
    return nullptr;
}

lc_submit_result submit(void *handle, lc_task *task) try {
    Pool &pool = as_pool(handle);
    pool.arena.execute([&] { pool.group.run([task] { lc_task_run(task); }); });
    return LC_ACCEPTED;
} catch (const std::exception &) {
    return LC_REJECTED;
}

void wait_idle(void *handle) {
    Pool &pool = as_pool(handle);
    pool.arena.execute([&] { pool.group.wait(); });
}

void destroy(void *pool) {
    wait_idle(pool); // a group must be waited for before it goes
    delete &as_pool(pool);
}

void cancel_group(void *pool) { as_pool(pool).group.cancel(); }
bool interrupted() { return tbb::is_current_task_group_canceling(); }

} // namespace

// No `throws`: an exception cancels the whole group, by design.
LC_POOL_ADAPTER(.name = "onetbb", .promises = LC_DESTROY_DRAINS | LC_TASKS_MAY_SUBMIT,
                .limits = LC_KEEPS_IDLE_THREADS | LC_MAY_SERIALISE | LC_NEEDS_WAITER,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown_now = cancel_group, .interrupted = interrupted);
