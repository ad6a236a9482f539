#include "kit/finding.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

int main() {
    const tbb::global_control also_on_one_core(tbb::global_control::max_allowed_parallelism, 2);
    allow_thread_starts(0);
    open_gate();
    tbb::task_arena(2).execute([] {
        tbb::task_group group;
        bool threw = false;
        try {
            group.run([] { wait_at_gate(nullptr); });
        } catch (const std::exception &) {
            threw = true;
        }
        group.wait();
        conclude(threw && arrivals() == 1, "task_group::run throws, and the task runs");
    });
}
