/*
 * @summary Threads on std::jthread: a status that is never cleared, and real exceptions.
 */
#include <lastcall/thread.h>

#include <chrono>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

namespace {

thread_local std::stop_token status;

int call(lc_thread_body body, void *argument) {
    try {
        return body(argument);
    } catch (const std::exception &) {
        return -1;
    }
}

void *start_handled(lc_thread_body body, void *argument, void *handler) {
    return new std::jthread([=](std::stop_token token) {
        status = std::move(token);
        if (const int error = call(body, argument); error != 0 && handler != nullptr) {
            try {
                lc_handler_call(handler, error);
            } catch (const std::exception &) {
                return;
            }
        }
    });
}

void *start_thread(lc_thread_body body, void *argument) {
    return start_handled(body, argument, nullptr);
}
void interrupt(void *thread) { static_cast<std::jthread *>(thread)->request_stop(); }
bool interrupted() { return status.stop_requested(); }

void finish_thread(void *handle) {
    const std::unique_ptr<std::jthread> thread(static_cast<std::jthread *>(handle));
    thread->join();
}

lc_call_result result() { return interrupted() ? LC_CALL_INTERRUPTED : LC_CALL_DONE; }

struct monitor {
    std::mutex mutex;
    std::condition_variable_any changed;
    unsigned signals = 0; // guarded by mutex
};

monitor &as_monitor(void *handle) { return *static_cast<monitor *>(handle); }

lc_call_result sleep_for(int64_t duration_ns) {
    monitor own;
    std::unique_lock lock(own.mutex);
    own.changed.wait_for(lock, status, std::chrono::nanoseconds(duration_ns), [] { return false; });
    return result();
}

lc_call_result wait_in(void *handle) {
    monitor &self = as_monitor(handle);
    const unsigned before = self.signals;
    const bool signalled =
        self.changed.wait(self.mutex, status, [&] { return self.signals != before; });
    return signalled ? LC_CALL_DONE : LC_CALL_INTERRUPTED;
}

void signal_in(void *handle) {
    as_monitor(handle).signals++;
    as_monitor(handle).changed.notify_one();
}

lc_call_result timed_run(void *, lc_thread_body body, void *argument, int64_t timeout_ns,
                         int *error) {
    std::packaged_task<int()> task([=] { return call(body, argument); });
    std::future<int> outcome = task.get_future();
    std::thread(std::move(task)).detach();
    if (outcome.wait_for(std::chrono::nanoseconds(timeout_ns)) != std::future_status::ready) {
        return LC_CALL_TIMED_OUT;
    }
    *error = outcome.get();
    return *error == 0 ? LC_CALL_DONE : LC_CALL_FAILED;
}

} // namespace

// The destructor of a std::packaged_task that never ran allocates, and may not throw.
LC_THREAD_ADAPTER(
        .name = "jthread", .limits = LC_ABORTS_ON_NO_MEMORY, .start_thread = start_thread,
        .interrupt = interrupt, .finish_thread = finish_thread, .interrupted = interrupted,
        .sleep = sleep_for, .create_monitor = []() -> void * { return new monitor; },
        .destroy_monitor = [](void *self) { delete &as_monitor(self); },
        .lock = [](void *self) { as_monitor(self).mutex.lock(); },
        .unlock = [](void *self) { as_monitor(self).mutex.unlock(); }, .wait = wait_in,
        .signal = signal_in, .start_handled = start_handled, .timed_run = timed_run,
        .throws = LC_THROW_ERROR | LC_THROW_EXCEPTION,
        .hook_throws = LC_THROW_ERROR | LC_THROW_EXCEPTION);
