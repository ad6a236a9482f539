// Leaves the end to libc: hooks run in turn from atexit, late ones too, and leaving is
// pthread_exit.
#include <lastcall/runtime.h>

#include <cstdlib>
#include <mutex>
#include <vector>

#include <pthread.h>

namespace {

std::mutex mutex;
auto &hooks = *new std::vector<lc_exit_hook *>; // guarded by mutex, and never destroyed
bool finished = false;                          // guarded by mutex

void run_hooks() {
    std::unique_lock lock(mutex);
    while (!hooks.empty()) {
        lc_exit_hook *hook = hooks.back();
        hooks.pop_back();
        lock.unlock();
        try {
            lc_exit_hook_run(hook);
        } catch (const std::exception &) {
            // The next hook runs all the same.
        }
        lock.lock();
    }
    finished = true;
}

bool install(const lc_runtime_config *) { return std::atexit(run_hooks) == 0; }

bool add_hook(lc_exit_hook *hook, const char *) {
    const std::lock_guard lock(mutex);
    if (!finished) {
        hooks.push_back(hook);
    }
    return !finished;
}

bool add_service(lc_exit_hook *stop, const char *name, const char *) {
    return add_hook(stop, name);
}
void leave() { pthread_exit(nullptr); }

} // namespace

LC_RUNTIME_ADAPTER(.name = "runtime-atexit", .promises = LC_HOOKS_AT_EXIT | LC_HOOKS_ANY_TIME,
                   .install = install, .add_hook = add_hook, .halt = std::_Exit, .leave = leave,
                   .add_service = add_service, .throws = LC_THROW_ERROR | LC_THROW_EXCEPTION);
