#include "kit/finding.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <unistd.h>

int main() try {
    const char *const defect = "a worker that cannot start the next one ends the process";
    const int workers = 8;
    const tbb::global_control also_on_one_core(tbb::global_control::max_allowed_parallelism,
                                               workers + 1);
    allow_thread_starts(2); // all that the caller starts by itself
    crash_shows(defect);
    tbb::task_arena arena(workers, 0);
    arena.enqueue([] { wait_at_gate(nullptr); });
    sleep(10);
    conclude(false, defect);
} catch (const std::exception &error) {
    conclude(false, error.what());
}
