// C++20 throughout: jthread and stop_token, a semaphore for each worker, a latch and atomic waits.
// Create lets its exceptions out, and destroy drops the backlog.
#include <lastcall/pool.h>

#include <atomic>
#include <deque>
#include <latch>
#include <list>
#include <mutex>
#include <semaphore>
#include <thread>

namespace {

class Pool {
  public:
    explicit Pool(unsigned workers) : started_(workers), bells_(workers) {
        for (Bell &bell : bells_) {
            workers_.emplace_back([this, &bell](const std::stop_token &stop) { work(stop, bell); });
        }
        started_.wait();
    }

    void post(lc_task *task) {
        {
            const std::scoped_lock lock(mutex_);
            tasks_.push_back(task);
            unfinished_++;
        }
        for (Bell &bell : bells_) {
            bell.ring();
        }
    }

    void wait_idle() const {
        for (int left = unfinished_; left > 0; left = unfinished_) {
            unfinished_.wait(left);
        }
    }

  private:
    // One waiter each: libstdc++ 12 can lose a wakeup when several share a semaphore.
    class Bell {
      public:
        void ring() {
            if (!rung_.exchange(true)) {
                signal_.release();
            }
        }

        void wait() {
            signal_.acquire();
            rung_.exchange(false);
        }

      private:
        std::atomic<bool> rung_ = false;
        std::binary_semaphore signal_{0};
    };

    lc_task *take() {
        const std::scoped_lock lock(mutex_);
        if (tasks_.empty()) {
            return nullptr;
        }
        lc_task *task = tasks_.front();
        tasks_.pop_front();
        return task;
    }

    void work(const std::stop_token &stop, Bell &bell) {
        const std::stop_callback wake(stop, [&bell] { bell.ring(); });
        started_.count_down();
        while (!stop.stop_requested()) {
            if (lc_task *task = take()) {
                lc_task_run(task);
                if (--unfinished_ == 0) {
                    unfinished_.notify_all();
                }
            } else {
                bell.wait();
            }
        }
    }

    std::latch started_;
    std::deque<Bell> bells_;
    std::mutex mutex_;
    std::list<lc_task *> tasks_; // mutex_
    std::atomic<int> unfinished_ = 0;
    std::list<std::jthread> workers_; // last, so that they are joined before the rest goes
};

void *create(const lc_pool_config *config) { return new Pool(config->workers); }
void destroy(void *pool) { delete static_cast<Pool *>(pool); }
void wait_idle(void *pool) { static_cast<Pool *>(pool)->wait_idle(); }

lc_submit_result submit(void *pool, lc_task *task) {
    static_cast<Pool *>(pool)->post(task);
    return LC_ACCEPTED;
}

} // namespace

LC_POOL_ADAPTER(.name = "jthread", .promises = LC_DESTROY_JOINS | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
