#include "kit/finding.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <thread>

int main() try {
    const char *const defect = "after a failed thread start, a second caller of execute hangs";
    const tbb::global_control also_on_one_core(tbb::global_control::max_allowed_parallelism, 2);
    tbb::task_arena arena(2, 1);
    tbb::task_group group;
    std::thread second([&] {
        wait_at_gate(nullptr);
        arena.execute([] {});
    });
    allow_thread_starts(0);
    arena.execute([&] {
        try {
            group.run([] {});
            conclude(false, "no thread start failed");
        } catch (const std::exception &) {
            hang_shows(defect);
            open_gate();
            second.join();
        }
        conclude(false, defect);
    });
} catch (const std::exception &error) {
    conclude(false, error.what());
}
