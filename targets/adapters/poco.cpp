/*
 * @summary POCO's TaskManager on a ThreadPool, which has no queue.
 * @flags -lPocoFoundation
 * @package libpoco-dev
 * @requires /usr/include/Poco/ThreadPool.h
 */
#include <lastcall/pool.h>

#include <Poco/NObserver.h>
#include <Poco/TaskManager.h>
#include <Poco/TaskNotification.h>
#include <Poco/ThreadPool.h>

namespace {

thread_local const Poco::Task *running_here;

struct Job : Poco::Task {
    explicit Job(lc_task *given) : Task(""), task(given) {}

    void runTask() override {
        running_here = this;
        lc_task_run(task);
    }

    lc_task *const task;
};

struct Pool {
    explicit Pool(const lc_pool_config &config)
        : least(static_cast<int>(config.workers)), hooks(config.hooks), threads(least, least) {
        if (hooks) {
            observe<Poco::TaskStartedNotification, LC_HOOK_BEFORE>();
            observe<Poco::TaskFinishedNotification, LC_HOOK_AFTER>();
            observe<Poco::TaskFailedNotification, LC_HOOK_UNCAUGHT>();
        }
    }

    template <class Event, unsigned hook>
    void observe() {
        tasks.addObserver(Poco::NObserver<Pool, Event>(*this, &Pool::notify<Event, hook>));
    }

    template <class Event, unsigned hook>
    void notify(const Poco::AutoPtr<Event> &event) {
        lc_hook_call(hooks, hook, static_cast<Job *>(event->task())->task);
    }

    const int least;
    lc_hooks *const hooks;
    Poco::ThreadPool threads;
    Poco::TaskManager tasks{threads};
};

Pool &as_pool(void *handle) { return *static_cast<Pool *>(handle); }

void *create(const lc_pool_config *config) try {
    return new Pool(*config);
} catch (const std::exception &) {
    return nullptr;
}

lc_submit_result submit(void *pool, lc_task *task) try {
    as_pool(pool).tasks.start(new Job(task));
    return LC_ACCEPTED;
} catch (const std::exception &) {
    return LC_REJECTED;
}

lc_cancel_result cancel(void *pool, lc_task *task) {
    for (Poco::AutoPtr<Poco::Task> &job : as_pool(pool).tasks.taskList()) {
        if (static_cast<Job &>(*job).task == task) {
            job->cancel();
            return LC_CANCEL_ASKED;
        }
    }
    return LC_CANCEL_REFUSED;
}

bool resize(void *handle, unsigned workers) {
    Pool &pool = as_pool(handle);
    const int wanted = static_cast<int>(workers);
    if (wanted >= pool.least) {
        pool.threads.addCapacity(wanted - pool.threads.capacity());
    }
    return wanted >= pool.least;
}

void wait_idle(void *pool) { as_pool(pool).tasks.joinAll(); }
void cancel_all(void *pool) { as_pool(pool).tasks.cancelAll(); }
bool interrupted() { return running_here->isCancelled(); }

void destroy(void *pool) {
    wait_idle(pool); // running tasks use the manager
    delete &as_pool(pool);
}

} // namespace

// No LC_DESTROY_JOINS: it gives up on a thread that takes over 10 s to stop.
LC_POOL_ADAPTER(.name = "poco", .promises = LC_DESTROY_DRAINS | LC_BOUNDED, .create = create,
                .submit = submit, .destroy = destroy, .wait_idle = wait_idle, .resize = resize,
                .shutdown_now = cancel_all, .cancel = cancel, .interrupted = interrupted,
                .throws = LC_THROW_EXCEPTION,
                .hooks = LC_HOOK_BEFORE | LC_HOOK_AFTER | LC_HOOK_UNCAUGHT,
                .when_full = LC_FULL_ABORTS);
