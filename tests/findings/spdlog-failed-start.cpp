#include "kit/finding.h"

#include <spdlog/async.h>

int main() {
    const char *const defect = "thread_pool terminates when its second thread cannot start";
    allow_thread_starts(1);
    crash_shows(defect);
    try {
        spdlog::init_thread_pool(8, 2);
    } catch (const std::exception &) {
        conclude(false, defect);
    }
    conclude(false, "the thread start did not fail");
}
