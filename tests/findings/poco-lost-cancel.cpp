#include "kit/finding.h"

#include <Poco/NObserver.h>
#include <Poco/TaskManager.h>
#include <Poco/TaskNotification.h>

namespace {

struct Job : Poco::Task {
    Job() : Task("job") {}
    void runTask() override { conclude(!isCancelled(), "a cancel just after start is lost"); }
};

// Holds the worker back, so that the cancel is sure to come before runTask.
struct Delay {
    void started(const Poco::AutoPtr<Poco::TaskStartedNotification> &) { wait_at_gate(nullptr); }
};

} // namespace

int main() {
    Delay delay;
    Poco::TaskManager tasks;
    tasks.addObserver(
        Poco::NObserver<Delay, Poco::TaskStartedNotification>(delay, &Delay::started));
    tasks.start(new Job);
    await_arrivals(1);
    tasks.cancelAll();
    open_gate();
    tasks.joinAll();
    conclude(false, "the task did not run");
}
