#include "kit/finding.h"

#include <Poco/Event.h>
#include <Poco/TaskManager.h>

namespace {

const char *const defect = "a cancel just after start is lost";

struct Job : Poco::Task {
    explicit Job(Poco::Event &event) : Task("job"), cancel_was_called(event) {}

    void runTask() override {
        cancel_was_called.wait();
        if (!isCancelled()) {
            conclude(true, defect);
        }
    }

    Poco::Event &cancel_was_called;
};

} // namespace

int main() try {
    Poco::TaskManager tasks;
    Poco::Event cancel_was_called;
    for (int attempt = 0; attempt < 10000; attempt++) { // the cancel must beat the worker
        tasks.start(new Job(cancel_was_called));
        tasks.cancelAll();
        cancel_was_called.set();
        tasks.joinAll();
    }
    conclude(false, defect);
} catch (const std::exception &error) {
    conclude(false, error.what());
}
