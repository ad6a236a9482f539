// Cooperative cancellation with jthread. A cancel only asks and then waits for the task, a task
// that is cancelled early starts with the request pending, and the outcome can be taken once.
#include <lastcall/future.h>

#include <functional>
#include <future>
#include <optional>
#include <thread>

namespace {

thread_local std::stop_token current_token;

struct future {
    std::future<lc_future_value> outcome;
    std::promise<void> end;
    std::shared_future<void> ended = end.get_future();
    std::jthread thread;
    std::optional<std::stop_callback<std::function<void()>>> action;
};

void *submit(void *, lc_future_task *task) {
    auto *const self = new future;
    std::promise<lc_future_value> promise;
    self->outcome = promise.get_future();
    self->thread =
        std::jthread([self, task, kept = std::move(promise)](std::stop_token token) mutable {
            current_token = std::move(token);
            lc_future_value value{};
            value.error = lc_future_task_call(task, &value.result);
            kept.set_value(value);
            self->end.set_value();
        });
    return self;
}

void *submit_with_action(void *executor, lc_future_task *task) {
    auto *const self = static_cast<future *>(submit(executor, task));
    self->action.emplace(self->thread.get_stop_token(), [task] { lc_future_task_cancel(task); });
    return self;
}

lc_call_result get(void *handle, lc_future_value *value) {
    *value = static_cast<future *>(handle)->outcome.get();
    return value->error == 0 ? LC_CALL_DONE : LC_CALL_FAILED;
}

lc_future_cancel_result cancel_interrupting(void *handle) {
    auto *const self = static_cast<future *>(handle);
    self->thread.request_stop();
    self->ended.wait();
    return LC_FUTURE_ASKED;
}

bool interrupted() { return current_token.stop_requested(); }

void release(void *handle) { delete static_cast<future *>(handle); }

// The thread's destructor asks the task to stop and waits for it.
lc_call_result timed_run(void *executor, lc_future_task *task, int64_t timeout_ns,
                         lc_future_value *value) {
    const std::unique_ptr<future> self(static_cast<future *>(submit(executor, task)));
    const auto status = self->ended.wait_for(std::chrono::nanoseconds(timeout_ns));
    return status == std::future_status::ready ? get(self.get(), value) : LC_CALL_TIMED_OUT;
}

void *create(const lc_future_config *config) { return config->observer; }

void destroy(void *) {}

} // namespace

LC_FUTURE_ADAPTER(.name = "stop-token", .limits = LC_FUTURE_ONE_GET, .create = create,
                  .submit = submit, .get = get, .release = release, .destroy = destroy,
                  .cancel_interrupting = cancel_interrupting, .interrupted = interrupted,
                  .submit_with_action = submit_with_action, .timed_run = timed_run,
                  .throws = LC_THROW_ERROR, .hook_throws = LC_THROW_ERROR);
