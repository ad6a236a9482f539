// std::async with a shared future: a thread for each task, real exceptions, and no cancel.
#include <lastcall/future.h>

#include <algorithm>
#include <future>

namespace {

using future = std::shared_future<void *>;

void *submit(void *, lc_future_task *task) {
    return new future(std::async(std::launch::async, [task] {
        void *result = nullptr;
        lc_future_task_call(task, &result);
        return result;
    }));
}

lc_call_result get(void *handle, lc_future_value *value) {
    try {
        value->result = future(*static_cast<future *>(handle)).get();
        return LC_CALL_DONE;
    } catch (const std::exception &) {
        return LC_CALL_FAILED;
    }
}

lc_call_result get_within(void *handle, int64_t timeout_ns, lc_future_value *value) {
    // wait_for adds the time to the clock unchecked.
    const std::chrono::nanoseconds timeout(std::clamp<int64_t>(timeout_ns, 0, INT64_MAX / 4));
    const bool ready =
        static_cast<future *>(handle)->wait_for(timeout) == std::future_status::ready;
    return ready ? get(handle, value) : LC_CALL_TIMED_OUT;
}

void *create(const lc_future_config *config) { return config->observer; }

void release(void *handle) { delete static_cast<future *>(handle); }

void destroy(void *) {}

} // namespace

LC_FUTURE_ADAPTER(.name = "std-async", .create = create, .submit = submit, .get = get,
                  .release = release, .destroy = destroy, .get_within = get_within,
                  .throws = LC_THROW_EXCEPTION);
