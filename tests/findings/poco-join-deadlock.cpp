#include "kit/finding.h"

#include <Poco/TaskManager.h>

#include <thread>

namespace {

struct Held : Poco::Task {
    Held() : Task("held") {}
    void runTask() override { wait_at_gate(nullptr); }
};

} // namespace

int main() {
    const char *const defect = "TaskManager::start deadlocks with joinAll on another thread";
    Poco::TaskManager tasks;
    tasks.start(new Held);
    std::thread joiner([&tasks] { tasks.joinAll(); });
    let_others_block();
    std::thread starter([&tasks] { tasks.start(new Held); });
    let_others_block();
    open_gate();
    hang_shows(defect);
    joiner.join();
    starter.join();
    conclude(false, defect);
}
