/*
 * @summary A queue that is last in, first out, has no bound, and drops its items at the close.
 */
#include <lastcall/queue.h>

#include <condition_variable>
#include <mutex>
#include <vector>

namespace {

struct stack {
    std::mutex mutex;
    std::condition_variable changed;
    std::vector<void *> items; // guarded by mutex
    bool closed = false;       // guarded by mutex
};

lc_call_result put(void *queue, void *item) {
    stack &self = *static_cast<stack *>(queue);
    std::unique_lock lock(self.mutex);
    if (self.closed) {
        return LC_CALL_CLOSED;
    }
    self.items.push_back(item);
    lock.unlock();
    self.changed.notify_one();
    return LC_CALL_DONE;
}

lc_call_result take(void *queue, void **item) {
    stack &self = *static_cast<stack *>(queue);
    std::unique_lock lock(self.mutex);
    self.changed.wait(lock, [&] { return self.closed || !self.items.empty(); });
    if (self.closed) {
        return LC_CALL_CLOSED;
    }
    *item = self.items.back();
    self.items.pop_back();
    return LC_CALL_DONE;
}

void close_queue(void *queue) {
    stack &self = *static_cast<stack *>(queue);
    const std::lock_guard lock(self.mutex);
    self.closed = true;
    self.changed.notify_all();
}

} // namespace

LC_QUEUE_ADAPTER(
        .name = "unbounded-stack", .create = [](size_t) -> void * { return new stack; }, .put = put,
        .take = take, .destroy = [](void *queue) { delete static_cast<stack *>(queue); },
        .close = close_queue);
