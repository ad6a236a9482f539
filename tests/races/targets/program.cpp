/* A correct program for the race lanes under exec. An argument gives it a race. */
#include <atomic>
#include <future>
#include <mutex>
#include <thread>

namespace {

struct refusal {
    int code = 1;
    ~refusal() { code = 0; }
};

int hits;

/* The worker outlasts the handler, and so destroys the exception that the handler has read. */
bool passes_an_exception() {
    std::atomic<bool> is_handled{false};
    std::promise<void> promise;
    std::future<void> future = promise.get_future();
    std::thread worker([&is_handled, held = std::move(promise)]() mutable {
        held.set_exception(std::make_exception_ptr(refusal{}));
        while (!is_handled.load(std::memory_order_relaxed)) {
            std::this_thread::yield();
        }
    });
    bool is_right = false;
    try {
        future.get();
    } catch (const refusal &caught) {
        is_right = caught.code == 1;
    }
    is_handled.store(true, std::memory_order_relaxed);
    worker.join();
    return is_right;
}

} // namespace

int main(int count, char ** /*arguments*/) {
    std::mutex locks[2];
    std::thread other([&] {
        const std::lock_guard<std::mutex> guard(locks[count > 1]);
        hits++;
    });
    {
        const std::lock_guard<std::mutex> guard(locks[0]);
        hits += 2;
    }
    other.join();
    return passes_an_exception() ? 0 : 1;
}
