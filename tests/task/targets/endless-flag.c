/* A loop that only a flag ends. It looks at it once per batch, and flushes the batch on the way
 * out. */
#include <lastcall/task.h>

#include <stdatomic.h>
#include <unistd.h>

enum { BATCH = 4 };

static atomic_int stop;

static lc_task_result run(void *state) {
    (void)state;
    while (!atomic_load_explicit(&stop, memory_order_relaxed)) {
        for (int i = 0; i < BATCH; i++) {
            lc_task_effect("sending an item");
        }
        usleep(1000);
    }
    return LC_TASK_CANCELLED;
}

LC_TASK_ADAPTER(.name = "endless-flag", .run = run, .flag = LC_FLAG(stop), .max_effects = BATCH,
                .max_steps = 20, .max_delay_ns = 1000000);
