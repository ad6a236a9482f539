/* Computes for 100,000 steps and then commits in two parts. With SPLIT it can stop between them. */
#include <lastcall/task.h>

#include <stdatomic.h>

static atomic_bool stop;
static unsigned table[1000];
static int parts;

static void *create(void) {
    parts = 0;
    return NULL;
}

static lc_task_result run(void *state) {
    (void)state;
    for (unsigned pass = 0; pass < 50; pass++) {
        if (stop) {
            return LC_TASK_CANCELLED;
        }
        for (size_t i = 0; i < sizeof table / sizeof table[0]; i++) {
            table[i] += pass;
        }
    }
    parts++;
#ifdef SPLIT
    if (stop) {
        return LC_TASK_CANCELLED;
    }
#endif
    parts++;
    return LC_TASK_DONE;
}

static lc_task_shown inspect(void *state) {
    (void)state;
    return parts == 1 ? LC_SHOWS_PART : parts == 0 ? LC_SHOWS_NOTHING : LC_SHOWS_ALL;
}

LC_TASK_ADAPTER(.name = "long-compute", .run = run, .flag = LC_FLAG(stop), .create = create,
                .inspect = inspect, .max_steps = 3000);
