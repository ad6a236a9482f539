#include "kit/finding.h"

#include <Poco/ErrorHandler.h>
#include <Poco/TaskManager.h>
#include <Poco/TaskNotification.h>

#include <cstdlib>
#include <new>
#include <unistd.h>

namespace {

struct Job : Poco::Task {
    Job() : Task("job") {}

    void runTask() override { wait_at_gate(nullptr); }
};

struct Silence : Poco::ErrorHandler {
    void exception(const std::exception & /*error*/) override {}
    using ErrorHandler::exception;
};

} // namespace

// Each worker is refused its first allocation of a notification's size.
[[gnu::noinline]] void *operator new(std::size_t size) {
    static thread_local bool was_refused = false;
    const bool refuses =
        gettid() != getpid() && !was_refused && size == sizeof(Poco::TaskStartedNotification);
    was_refused = was_refused || refuses;
    void *const memory = refuses ? nullptr : std::malloc(size);
    if (memory == nullptr) {
        throw std::bad_alloc();
    }
    return memory;
}

[[gnu::noinline]] void operator delete(void *memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void *memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

int main() try {
    Silence silence;
    Poco::ErrorHandler::set(&silence);
    open_gate();
    Poco::TaskManager tasks;
    tasks.start(new Job);
    tasks.joinAll();
    conclude(arrivals() == 0 && tasks.count() == 1, "a started task never runs, and stays listed");
} catch (const std::exception &error) {
    conclude(false, error.what());
}
