#include "kit/finding.h"

#include <glib.h>

static void run(gpointer task, gpointer unused) {
    (void)unused;
    wait_at_gate(task);
}

int main(void) {
    GThreadPool *pool = g_thread_pool_new(run, NULL, 1, TRUE, NULL);
    let_others_block();
    g_thread_pool_set_max_threads(pool, 0, NULL);
    g_thread_pool_push(pool, "task", NULL);
    let_others_block();
    conclude(arrivals() == 1, "a task starts in a pool that is frozen at 0 threads");
}
