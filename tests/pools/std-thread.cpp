// The usual C++ pool: std::thread, condition_variable and std::function. Errors are exceptions,
// submit blocks while the queue is full, and a shutdown frees the blocked submitters.
#include <lastcall/pool.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace {

class Pool {
  public:
    explicit Pool(const lc_pool_config &config) : capacity_(config.capacity) {
        try {
            while (workers_.size() < config.workers) {
                workers_.emplace_back([this] { work(); });
            }
        } catch (...) {
            join();
            throw;
        }
    }

    ~Pool() { join(); }

    bool post(std::function<void()> job) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return stopping_ || jobs_.size() < capacity_; });
        if (stopping_) {
            return false;
        }
        jobs_.push_back(std::move(job));
        has_work_.notify_one();
        return true;
    }

    void wait_idle() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return idle(); });
    }

    void shutdown() {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
        has_work_.notify_all();
        changed_.notify_all();
    }

    bool await(std::chrono::nanoseconds timeout) {
        // wait_for adds the timeout to the clock, which must not overflow.
        constexpr std::chrono::nanoseconds century = std::chrono::years(100);
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, std::clamp(timeout, timeout.zero(), century),
                                 [this] { return stopping_ && idle(); });
    }

  private:
    bool idle() const { return jobs_.empty() && running_ == 0; }

    void work() {
        std::unique_lock lock(mutex_);
        for (;;) {
            has_work_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
            if (jobs_.empty()) {
                return;
            }
            const std::function<void()> job = std::move(jobs_.front());
            jobs_.pop_front();
            running_++;
            changed_.notify_all();
            lock.unlock();
            job();
            lock.lock();
            running_--;
            changed_.notify_all();
        }
    }

    void join() {
        shutdown();
        for (std::thread &worker : workers_) {
            worker.join();
        }
    }

    const size_t capacity_;
    std::vector<std::thread> workers_;
    std::mutex mutex_;
    std::condition_variable has_work_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> jobs_; // mutex_
    unsigned running_ = 0;                   // mutex_
    bool stopping_ = false;                  // mutex_
};

Pool &as_pool(void *handle) { return *static_cast<Pool *>(handle); }

void *create(const lc_pool_config *config) try {
    return new Pool(*config);
} catch (const std::exception &) {
    return nullptr;
}

lc_submit_result submit(void *pool, lc_task *task) try {
    return as_pool(pool).post([task] { lc_task_run(task); }) ? LC_ACCEPTED : LC_REJECTED;
} catch (const std::bad_alloc &) {
    return LC_REJECTED;
}

void destroy(void *pool) { delete &as_pool(pool); }
void wait_idle(void *pool) { as_pool(pool).wait_idle(); }
void begin_stop(void *pool) { as_pool(pool).shutdown(); }

bool await_termination(void *pool, int64_t timeout_ns) {
    return as_pool(pool).await(std::chrono::nanoseconds(timeout_ns));
}

} // namespace

LC_POOL_ADAPTER(.name = "std-thread",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_BOUNDED | LC_FIFO,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown = begin_stop, .await_termination = await_termination);
