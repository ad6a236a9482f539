/*
 * @summary Asio's thread_pool, header-only.
 * @package libasio-dev
 * @requires /usr/include/asio/thread_pool.hpp
 */
#include <lastcall/pool.h>

#include <utility> // Asio 1.22 uses std::exchange without it

#include <asio/post.hpp>
#include <asio/thread_pool.hpp>

namespace {

asio::thread_pool &as_pool(void *handle) { return *static_cast<asio::thread_pool *>(handle); }

void *create(const lc_pool_config *config) try {
    return new asio::thread_pool(config->workers);
} catch (const std::exception &) {
    return nullptr;
}

lc_submit_result submit(void *pool, lc_task *task) try {
    asio::post(as_pool(pool), [task] { lc_task_run(task); });
    return LC_ACCEPTED;
} catch (const std::exception &) {
    return LC_REJECTED;
}

void stop(void *pool) { as_pool(pool).stop(); }
void destroy_now(void *pool) { delete &as_pool(pool); }

void destroy(void *pool) {
    as_pool(pool).join();
    destroy_now(pool);
}

} // namespace

LC_POOL_ADAPTER(.name = "asio",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .shutdown_now = stop,
                .destroy_now = destroy_now);
